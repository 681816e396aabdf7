//! Neutral look-ups of units and packages.

use std::collections::{BTreeSet, HashMap};

use markirovka_core::{
    CodeFacts, CodeInfo, CodeState, ConsignmentCode, Error, ErrorKind, IdentificationCode,
    Ownership, PackageCode, Packing, Result,
};

use crate::{
    Protocol,
    api::{CodeId, PrivateCodes},
    code_records::{Record, Records},
    config::limits,
};

pub(crate) async fn inspect(
    protocol: &Protocol,
    codes: &[IdentificationCode],
) -> Result<Vec<CodeInfo>> {
    let asked: Vec<PackageCode> = codes.iter().cloned().map(Into::into).collect();
    let records = protocol.detailed_records(&asked).await?;
    let info = |(code, asked): (&IdentificationCode, _)| match records.get(asked) {
        Some(Record { facts, .. }) => {
            CodeInfo::new(code.clone(), facts.ownership, facts.state.clone())
        }
        None => CodeInfo::new(code.clone(), Ownership::Unknown, None),
    };
    Ok(codes.iter().zip(&asked).map(info).collect())
}

pub(crate) async fn look_up(protocol: &Protocol, codes: &[PackageCode]) -> Result<Vec<CodeFacts>> {
    let mut records = protocol.records(codes).await?;
    // Only the outermost package names the customs code, so read the packages above.
    for _ in 0..limits::PACKAGE_LEVELS {
        let parents = records.values().filter(|it| may_be_imported(&it.facts)).filter_map(parent);
        let unread: BTreeSet<_> = parents.filter(|code| !records.contains_key(*code)).collect();
        let unread: Vec<_> = unread.into_iter().cloned().collect();
        records.extend(protocol.records(&unread).await?);
    }
    let facts = |code: &PackageCode| match records.get(code) {
        Some(record) => {
            let mut facts = record.facts.clone();
            facts.customs_code = customs_code(record, &records);
            facts
        }
        None => CodeFacts::unknown(code.clone()),
    };
    Ok(codes.iter().map(facts).collect())
}

fn may_be_imported(facts: &CodeFacts) -> bool {
    facts.state == Some(CodeState::Applied) || facts.special_state.is_some()
}

fn parent(record: &Record) -> Option<&PackageCode> {
    match &record.facts.packing {
        Packing::Inside(parent) => Some(parent),
        _ => None,
    }
}

fn customs_code(record: &Record, records: &Records) -> Option<ConsignmentCode> {
    std::iter::successors(Some(record), |record| records.get(parent(record)?))
        .take(limits::PACKAGE_LEVELS + 1)
        .find_map(|record| record.facts.customs_code.clone())
}

/// A short code cannot exist, and would make the service refuse its whole batch.
fn by_id(codes: &[PackageCode], shortest: usize) -> (Vec<CodeId>, HashMap<CodeId, &PackageCode>) {
    let mut ids = Vec::new();
    let mut asked = HashMap::new();
    for code in codes {
        let id = CodeId::from(code.clone());
        if id.as_str().len() >= shortest && asked.insert(id.clone(), code).is_none() {
            ids.push(id);
        }
    }
    (ids, asked)
}

impl Protocol {
    /// The codes' details, or their public facts if the API key lacks the role for details.
    pub async fn records(&self, codes: &[PackageCode]) -> Result<Records> {
        match self.detailed_records(codes).await {
            Err(error)
                if error.kind() == ErrorKind::Forbidden && self.access.api_key().is_some() =>
            {
                self.public_records(codes, error).await
            }
            outcome => outcome,
        }
    }

    async fn detailed_records(&self, codes: &[PackageCode]) -> Result<Records> {
        let mut records = Records::new();
        // A code's details are large, so only a round of requests is held at a time.
        for round in codes.chunks(limits::LOOKUP_CODES * self.pipeline.concurrency()) {
            self.read_round(round, &mut records).await?;
        }
        Ok(records)
    }

    async fn read_round(&self, codes: &[PackageCode], records: &mut Records) -> Result<()> {
        let (ids, asked) = by_id(codes, self.installation.shortest_code);
        let asked_for = |id: &CodeId| asked.get(id).map(|code| (*code).clone());
        let PrivateCodes { results, mut forbidden_codes, mut public } =
            self.private_codes(&ids).await?;
        for details in results {
            let Some(code) = asked_for(&details.code_data.code) else { continue };
            let mut record = Record::from_details(code.clone(), details);
            if !self.owns(&record).await? {
                record.facts.ownership = Ownership::Foreign;
            }
            records.insert(code, record);
        }
        forbidden_codes.retain(|id| asked.contains_key(id));
        for code in forbidden_codes.iter().filter_map(asked_for) {
            records.insert(code.clone(), Record::bare(code, Ownership::Foreign));
        }
        let names_forbidden_codes = self.installation.names_forbidden_codes;
        // A redirect may then mean only that the user lacks the role for details.
        let may_be_own = !names_forbidden_codes && !public.is_empty();
        if !names_forbidden_codes && public.is_empty() {
            let is_left_out = |id: &CodeId| {
                asked.get(id).and_then(|code| records.get(*code)).is_none_or(|it| !it.is_detailed)
            };
            forbidden_codes = ids.into_iter().filter(is_left_out).collect();
        }
        if public.len() < forbidden_codes.len() {
            public = self.public_codes(&forbidden_codes).await?;
        }
        for facts in public {
            let Some(code) = asked_for(&facts.code) else { continue };
            let mut record = Record::from_public(code.clone(), facts);
            if may_be_own && self.has_handled(&record).await? {
                record.facts.ownership = Ownership::Own;
            }
            records.insert(code, record);
        }
        Ok(())
    }

    /// Details are shown to a code's owner, and also to its issuer after the goods are sold.
    async fn owns(&self, record: &Record) -> Result<bool> {
        let Some(owner) = &record.owner_tin else { return Ok(true) };
        if let Some(tin) = self.known_tin() {
            return Ok(tin == owner);
        }
        if record.issuer_tin.as_ref() == Some(owner) {
            return Ok(true);
        }
        let is_owner = match self.is_own_tin(owner).await? {
            Some(is_owner) => is_owner,
            None => !self.has_ordered(record).await?,
        };
        if !is_owner && let Some(issuer) = &record.issuer_tin {
            self.identity.tin.get_or_init(|| issuer.clone());
        }
        Ok(is_owner)
    }

    async fn has_ordered(&self, record: &Record) -> Result<bool> {
        match &record.order {
            Some(order) => self.is_own_order(order).await,
            None => Ok(false),
        }
    }

    /// Whether public facts show that the account issued the code, or filed a document about it.
    async fn has_handled(&self, record: &Record) -> Result<bool> {
        if let Some(issuer) = &record.issuer_tin
            && self.is_own_tin(issuer).await? == Some(true)
        {
            return Ok(true);
        }
        // A public history holds only the account's own documents.
        for sender in &record.senders {
            if self.is_own_tin(sender).await? != Some(false) {
                return Ok(true);
            }
        }
        self.has_ordered(record).await
    }

    /// Public facts name only the issuer. A code that the account has handled counts as its own.
    /// Of another they cannot tell whether the account has bought it, so `refusal` stands.
    async fn public_records(&self, codes: &[PackageCode], refusal: Error) -> Result<Records> {
        let (ids, asked) = by_id(codes, self.installation.shortest_code);
        let mut records = Records::new();
        for facts in self.public_codes(&ids).await? {
            let Some(&code) = asked.get(&facts.code) else { continue };
            let mut record = Record::from_public(code.clone(), facts);
            if !self.has_handled(&record).await? {
                return Err(refusal);
            }
            record.facts.ownership = Ownership::Own;
            records.insert(code.clone(), record);
        }
        Ok(records)
    }
}
