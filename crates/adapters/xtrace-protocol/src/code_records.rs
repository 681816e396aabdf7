//! One code as the service's two look-ups describe it, in neutral terms.

use std::collections::HashMap;

use markirovka_core::{
    CodeFacts, CodeState, ConsignmentCode, DocumentId, OrderId, Ownership, PackageCode, Packing,
    Step,
};

use crate::api::{
    CodeDetails, CodeEvent, CodeStatus, DocumentType, EventType, PackageData, PackageType,
    PublicCode, WithdrawalReason,
};

/// The records of several codes. Those that the service does not know are left out.
pub type Records = HashMap<PackageCode, Record>;

/// A code's neutral facts, with what the adapters' own documents need beside them.
#[derive(Debug, Clone)]
pub struct Record {
    /// The neutral facts.
    pub facts: CodeFacts,
    /// Whether the details were shown, as they are to the code's issuer and to its owner.
    pub is_detailed: bool,
    /// Whether it is anything but a consumer unit.
    pub is_package: bool,
    /// Whether all that lies directly inside is consumer units.
    pub holds_only_units: bool,
    /// The id of its product's card.
    pub product_id: Option<String>,
    /// The taxpayer number of the participant that ordered it.
    pub issuer_tin: Option<String>,
    /// The taxpayer number of its owner.
    pub owner_tin: Option<String>,
    /// The service's id of its owner.
    pub owner_id: Option<u64>,
    /// The order that its history begins with.
    pub(crate) order: Option<OrderId>,
    /// The taxpayer numbers of those who sent the documents in its history.
    pub(crate) senders: Vec<String>,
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
            order: None,
            senders: Vec::new(),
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
        record.read_history(public.code_history);
        record
    }

    pub(crate) fn from_details(code: PackageCode, details: CodeDetails) -> Self {
        let mut record = Self::bare(code, Ownership::Own);
        record.is_detailed = true;
        record.facts.state = Some(code_state(&details.code_data.status));
        record.facts.special_state = details.code_data.extended_status.map(|it| it.to_string());
        record.read_history(details.code_history);
        record.product_id = details.product_data.and_then(|product| product.product_id);
        if let Some(issuer) = details.marking_data.and_then(|marking| marking.issuer_info) {
            record.issuer_tin = issuer.issuer_tin;
        }
        let mut withdrawal_reason = None;
        if let Some(turnover) = details.turnover_data {
            withdrawal_reason = turnover.withdrawal_reason;
            record.facts.withdrawal_reason = withdrawal_reason.as_ref().map(ToString::to_string);
            if let Some(owner) = turnover.owner_info {
                record.owner_tin = owner.owner_tin;
                record.owner_id = owner.owner_id;
            }
        }
        if let Some(package) = &details.package_data {
            record.read_parent(package);
            record.read_contents(package);
            if record.facts.code.marked().is_none() {
                record.read_state_of_box(package, withdrawal_reason);
            }
        }
        record
    }

    /// Whether its owner is no longer the participant that ordered it.
    pub fn has_changed_hands(&self) -> bool {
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
    }

    /// A box stands for its goods, so it has come only as far as the last of them. The service has
    /// no status for one that was taken apart.
    fn read_state_of_box(&mut self, package: &PackageData, reason: Option<WithdrawalReason>) {
        let is_empty = self.facts.contents.as_ref().is_some_and(Vec::is_empty);
        let has_left =
            matches!(self.facts.state, Some(CodeState::Withdrawn | CodeState::WrittenOff));
        let is_unpacked = match reason {
            Some(WithdrawalReason::AutoDisaggregated | WithdrawalReason::ManualDisaggregated) => {
                is_empty || has_left
            }
            Some(_) => is_empty && !has_left,
            None => is_empty,
        };
        if is_unpacked {
            self.facts.state = Some(CodeState::Unpacked);
            self.facts.contents = Some(Vec::new());
        } else if self.holds_only_units
            && let Some(Some(status)) = package.children.iter().map(|it| it.status.as_ref()).min()
        {
            self.facts.state = Some(code_state(status));
        }
    }

    fn read_history(&mut self, events: Vec<CodeEvent>) {
        let issue = events.iter().find(|event| event.event_type == Some(EventType::Usage));
        self.order = issue.and_then(|event| event.event_source_id.clone()).map(OrderId::new);
        self.senders = events.iter().filter_map(|event| event.sender_tin.clone()).collect();
        self.senders.dedup();
        self.facts.history = history(events);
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
        let step = match event.event_type {
            // The dictionary of a history's documents has no word for a return.
            Some(EventType::Return) => Some(Step::Returned),
            _ => event.document_type.as_ref().and_then(step_of),
        };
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
        DocumentType::Withdrawal | DocumentType::WriteOffNotice | DocumentType::SalesReceipt => {
            Some(Step::Withdrawn)
        }
        DocumentType::ReturnToTurnover | DocumentType::RefundReceipt => Some(Step::Returned),
        // ASL BELGISI's dictionary lacks these two, so its exact words are not known.
        _ if kind.as_str().contains("DISAGGREGATION") => Some(Step::Unpacked),
        _ if kind.as_str().contains("TRANSFER") => Some(Step::Transferred),
        _ => None,
    }
}
