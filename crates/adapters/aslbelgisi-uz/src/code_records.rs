//! One code as the service's two look-ups describe it, in neutral terms.

use markirovka_core::{
    CodeFacts, CodeState, ConsignmentCode, DocumentId, Ownership, PackageCode, Packing, Step,
};

use crate::api::{
    CodeDetails, CodeEvent, CodeStatus, DocumentType, PackageData, PackageType, PublicCode,
};

/// A code's neutral facts, with what the adapter's own documents need beside them.
#[derive(Clone)]
pub(crate) struct Record {
    pub(crate) facts: CodeFacts,
    /// Whether the details were shown, as they are to the code's issuer and to its owner.
    pub(crate) is_detailed: bool,
    pub(crate) is_package: bool,
    /// Whether all that lies directly inside is consumer units.
    pub(crate) holds_only_units: bool,
    pub(crate) product_id: Option<String>,
    pub(crate) issuer_tin: Option<String>,
    pub(crate) owner_tin: Option<String>,
    pub(crate) owner_id: Option<u64>,
}

impl Record {
    /// A code of which at most the ownership is known.
    pub(crate) fn bare(code: PackageCode, ownership: Ownership) -> Self {
        Self {
            is_detailed: false,
            is_package: code.marked().is_none(),
            holds_only_units: false,
            product_id: None,
            issuer_tin: None,
            owner_tin: None,
            owner_id: None,
            facts: CodeFacts::new(code, ownership, None),
        }
    }

    /// The public look-up names no owner, so the code starts as someone else's.
    pub(crate) fn from_public(code: PackageCode, public: PublicCode) -> Self {
        let mut record = Self::bare(code, Ownership::Foreign);
        record.facts.state = Some(code_state(&public.status));
        record.facts.special_state = public.extended_status.map(|status| status.to_string());
        record.is_package |= public.package_type.is_some_and(|kind| kind != PackageType::Unit);
        record.product_id = public.product_id;
        record.issuer_tin = public.issuer_short_info.and_then(|issuer| issuer.issuer_tin);
        record
    }

    pub(crate) fn from_details(code: PackageCode, details: CodeDetails) -> Self {
        let mut record = Self::bare(code, Ownership::Own);
        record.is_detailed = true;
        record.facts.state = Some(code_state(&details.code_data.status));
        record.facts.special_state = details.code_data.extended_status.map(|it| it.to_string());
        record.facts.history = history(details.code_history);
        record.product_id = details.product_data.and_then(|product| product.product_id);
        if let Some(issuer) = details.marking_data.and_then(|marking| marking.issuer_info) {
            record.issuer_tin = issuer.issuer_tin;
        }
        if let Some(owner) = details.turnover_data.and_then(|turnover| turnover.owner_info) {
            record.owner_tin = owner.owner_tin;
            record.owner_id = owner.owner_id;
        }
        if let Some(package) = &details.package_data {
            record.read_parent(package);
            record.read_contents(package);
        }
        record
    }

    /// Whether its owner is no longer the participant that ordered it.
    pub(crate) fn has_changed_hands(&self) -> bool {
        matches!((&self.issuer_tin, &self.owner_tin), (Some(issuer), Some(owner)) if issuer != owner)
    }

    fn read_parent(&mut self, package: &PackageData) {
        let Some(parent) = &package.parent_code else {
            self.facts.packing = Packing::Loose;
            return;
        };
        if let Some(customs_code) = parent.customs() {
            self.facts.packing = Packing::Loose;
            self.facts.customs_code = Some(ConsignmentCode::new(customs_code.to_string()));
        } else if let Some(parent) = parent.package() {
            self.facts.packing = Packing::Inside(parent);
        }
    }

    fn read_contents(&mut self, package: &PackageData) {
        let children = &package.children;
        self.is_package |= !children.is_empty()
            || package.package_type.as_ref().is_some_and(|kind| *kind != PackageType::Unit);
        let is_all_told = match package.actually_packed {
            Some(count) => count as usize == children.len(),
            None => !children.is_empty() || package.empty_package == Some(true),
        };
        if !self.is_package || !is_all_told {
            return;
        }
        self.facts.contents = children.iter().map(|child| child.code.package()).collect();
        self.holds_only_units =
            children.iter().all(|child| child.package_type == Some(PackageType::Unit));
        // The service has no status for it: a box exists only by what was once packed into it.
        if children.is_empty() && self.facts.code.marked().is_none() {
            self.facts.state = Some(CodeState::Unpacked);
        }
    }
}

fn code_state(status: &CodeStatus) -> CodeState {
    match status {
        CodeStatus::Received => CodeState::Issued,
        CodeStatus::Applied => CodeState::Applied,
        CodeStatus::Introduced => CodeState::InCirculation,
        CodeStatus::Withdrawn => CodeState::Withdrawn,
        CodeStatus::WrittenOff => CodeState::WrittenOff,
        CodeStatus::Unknown(word) => CodeState::Unknown(word.clone()),
    }
}

/// One document can leave several events on a code, and is named once.
fn history(mut events: Vec<CodeEvent>) -> Vec<(Step, DocumentId)> {
    if events.iter().all(|event| event.event_date.is_some()) {
        events.sort_by_key(|event| event.event_date);
    }
    let mut documents = Vec::new();
    for event in events {
        let step = event.document_type.as_ref().and_then(step_of);
        let (Some(step), Some(id)) = (step, event.event_source_id) else { continue };
        let document = (step, DocumentId::new(id));
        if event.code_state_changed != Some(false) && !documents.contains(&document) {
            documents.push(document);
        }
    }
    documents
}

/// The step that a kind of document takes.
pub(crate) fn step_of(kind: &DocumentType) -> Option<Step> {
    match kind {
        DocumentType::Utilisation => Some(Step::Applied),
        DocumentType::Aggregation | DocumentType::Typographic => Some(Step::Aggregated),
        DocumentType::CustomsCodeRegistration => Some(Step::Customs),
        DocumentType::Import => Some(Step::Imported),
        DocumentType::Withdrawal | DocumentType::SalesReceipt => Some(Step::Withdrawn),
        DocumentType::RefundReceipt => Some(Step::Returned),
        // The manual's dictionary lacks these two, so their exact words are not known.
        DocumentType::Unknown(word) if word.contains("DISAGGREGATION") => Some(Step::Unpacked),
        DocumentType::Unknown(word) if word.contains("TRANSFER") => Some(Step::Transferred),
        _ => None,
    }
}
