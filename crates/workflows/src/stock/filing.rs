//! Sending a document once. The state of its codes is the truth, and a search is only a hint.

use std::collections::{HashMap, HashSet};

use chrono::Utc;
use markirovka_core::{
    Circulation, CodeCapabilities, CodeFacts, CodeOrders, CodeOutcome, DocumentId, Error,
    ErrorKind, PackageCode, Result, Signer, Standing, Step,
};
use markirovka_store::internal::{DocumentRow, Ledger, NewDocument};

use super::{
    PAGE, ReportSummary, SENDS, Stock,
    document::{Document, is_on_goods, is_packed},
    latest_send_time,
};

/// What the service tells of a document's items.
#[derive(Debug, Default)]
pub(super) struct Inspection {
    /// An item is left out if the service does not tell how it stands.
    pub(super) standings: HashMap<PackageCode, Standing>,
    pub(super) facts: HashMap<PackageCode, CodeFacts>,
    /// The credentials may not read codes at all.
    pub(super) is_forbidden: bool,
}

impl Inspection {
    /// Whether the service shows that a document with `item` has been carried out, or taken up.
    pub(super) fn shows(&self, item: &PackageCode) -> bool {
        matches!(self.standings.get(item), Some(Standing::Done | Standing::Waiting(_)))
    }
}

/// What this call has learned of one item from a document.
#[derive(Debug, Clone)]
pub(super) enum Fate {
    Accepted,
    Waiting(String),
    /// The item's own refusal, and those of the codes inside it.
    Refused(Vec<CodeOutcome>),
}

/// Files the documents of one call.
pub(super) struct Filer<'a> {
    pub(super) stock: &'a Stock,
    pub(super) service: &'a dyn CodeOrders,
    pub(super) circulation: Option<&'a dyn Circulation>,
    pub(super) limits: CodeCapabilities,
    signer: Option<&'a dyn Signer>,
    /// For items of settled documents, until their turn comes.
    pub(super) fates: HashMap<PackageCode, Fate>,
    /// The documents that this call has followed to their end, though they may stay open.
    pub(super) followed: HashSet<i64>,
    /// The step that the caller asked for, if an adapter may file others to prepare it.
    pub(super) asked: Option<Step>,
    /// The job whose goods the caller asked about.
    pub(super) job: Option<&'a str>,
    pub(super) summary: ReportSummary,
}

impl<'a> Filer<'a> {
    pub(super) fn new(
        stock: &'a Stock,
        service: &'a dyn CodeOrders,
        circulation: Option<&'a dyn Circulation>,
        signer: Option<&'a dyn Signer>,
    ) -> Self {
        Self {
            stock,
            service,
            circulation,
            limits: service.code_capabilities(),
            signer,
            fates: HashMap::new(),
            followed: HashSet::new(),
            asked: None,
            job: None,
            summary: ReportSummary::default(),
        }
    }

    /// Sends whatever of `document` is not yet true, and waits for the result.
    ///
    /// The lock is held while a document is checked and sent, and not while its result is awaited.
    /// So a document that is stuck holds back only those that share codes with it.
    pub(super) async fn file(&mut self, subject: &str, mut document: Document) -> Result<()> {
        let system = self.limits.system;
        let name = format!("report {system} {subject}");
        let mut sends = 0;
        loop {
            self.take_fates(&mut document);
            if document.items().is_empty() {
                return Ok(());
            }
            let lock = self.stock.waiter.lock(&self.stock.store, system, &name).await?;
            let ledger = lock.store().ledger();
            if let Some((mut row, earlier)) = self.open_document(subject, &document).await? {
                if row.document.is_none() {
                    let lost_at = latest_send_time(row.sent_at);
                    self.recover(ledger, &mut row, &earlier, lost_at).await?;
                }
                drop(lock);
                self.follow(&row, &earlier).await?;
                continue;
            }

            self.leave_out_what_is_so(ledger, &mut document).await?;
            let size = document.weights().iter().sum::<u64>() as usize;
            if size == 0 {
                return Ok(());
            }
            let (step, made_in, job) = (document.step(), document.made_in(), self.job);
            let new = NewDocument { system, subject, step, body: &document, size, made_in, job };
            let mut row = ledger.open_document(new).await?;
            sends += 1;
            match self.send(&document).await {
                Ok(id) => {
                    // Not fenced: the id is worth keeping even if the lock has been lost.
                    self.stock.store.ledger().set_filed(row.id, &id).await?;
                    row.document = Some(id);
                }
                Err(error) if error.kind() == ErrorKind::OutcomeUnknown => {
                    let has_arrived = self.recover(ledger, &mut row, &document, Utc::now()).await?;
                    if !has_arrived && sends >= SENDS {
                        return Err(error);
                    }
                }
                Err(error) => return ledger.forget_document(row.id).await.and(Err(error)),
            }
            drop(lock);
            self.follow(&row, &document).await?;
        }
    }

    async fn send(&self, document: &Document) -> Result<DocumentId> {
        match document {
            Document::Report(report) => self.service.report(report, self.signer).await,
            Document::Statement(statement) => {
                self.circulation()?.file(statement, self.signer).await
            }
        }
    }

    pub(super) fn circulation(&self) -> Result<&'a dyn Circulation> {
        let message = || format!("{} takes no statements about goods", self.limits.system);
        self.circulation.ok_or_else(|| Error::unsupported(message()))
    }

    /// An earlier document on `subject` that has no result, and shares codes with `document`.
    async fn open_document(
        &self,
        subject: &str,
        document: &Document,
    ) -> Result<Option<(DocumentRow, Document)>> {
        let ledger = self.stock.store.ledger();
        let mut rows = ledger.open_documents(self.limits.system).await?;
        rows.retain(|row| row.subject == subject && !self.followed.contains(&row.id));
        if rows.is_empty() {
            return Ok(None);
        }
        let codes = document.all_codes();
        for row in rows {
            if let Some(earlier) = Document::load(ledger, &row).await?
                && !earlier.all_codes().is_disjoint(&codes)
            {
                return Ok(Some((row, earlier)));
            }
        }
        Ok(None)
    }

    /// Moves the items whose fate this call knows from `document` into the summary.
    fn take_fates(&mut self, document: &mut Document) {
        if self.fates.is_empty() {
            return;
        }
        let counts = !self.only_prepares(document);
        let mut known = HashSet::new();
        for (item, weight) in document.items().into_iter().zip(document.weights()) {
            match self.fates.remove(&item) {
                None => continue,
                Some(Fate::Accepted) if counts => self.summary.accepted += weight,
                Some(Fate::Accepted) => {}
                Some(Fate::Waiting(party)) => self.note_waiting(party, weight),
                Some(Fate::Refused(outcomes)) => self.summary.refused.extend(outcomes),
            }
            known.insert(item);
        }
        document.retain(|item| !known.contains(item));
    }

    /// Such a document's codes are counted with the one that it prepares.
    fn only_prepares(&self, document: &Document) -> bool {
        self.asked.is_some_and(|asked| asked != document.step())
    }

    fn note_waiting(&mut self, party: String, weight: u64) {
        self.summary.waiting += weight;
        self.summary.waiting_for = Some(party);
    }

    /// Drops the items that need no document, or would fail, and stores what the service told.
    async fn leave_out_what_is_so(
        &mut self,
        ledger: Ledger<'_>,
        document: &mut Document,
    ) -> Result<()> {
        let mut inspection = self.inspect(document).await?;
        self.fill_from_store(document, &mut inspection).await?;
        self.store_result(ledger, None, document, &inspection.standings).await?;
        self.note_customs_codes(ledger, document, &inspection, &[]).await?;
        for (item, weight) in document.items().into_iter().zip(document.weights()) {
            match inspection.standings.get(&item) {
                Some(Standing::Done) if self.only_prepares(document) => {}
                Some(Standing::Done) => self.summary.already_reported += weight,
                Some(Standing::Waiting(party)) => self.note_waiting(party.clone(), weight),
                Some(Standing::Barred(reason)) => {
                    self.summary.refused.push(CodeOutcome::new(item, false, Some(reason.clone())));
                }
                _ => {}
            }
        }
        document
            .retain(|item| matches!(inspection.standings.get(item), None | Some(Standing::Ready)));
        Ok(())
    }

    /// Where the service does not tell, the store's own record stands in.
    async fn fill_from_store(
        &self,
        document: &Document,
        inspection: &mut Inspection,
    ) -> Result<()> {
        let ledger = self.stock.store.ledger();
        let mut untold = document.items();
        untold.retain(|item| !inspection.standings.contains_key(item));
        if untold.is_empty() {
            return Ok(());
        }
        let mut done = HashSet::new();
        match document.step() {
            Step::Applied => {
                let states = ledger.states(&untold).await?.into_iter();
                done.extend(states.filter(|(_, state)| state.is_on_goods()).map(|(code, _)| code));
            }
            Step::Aggregated => {
                let stored = ledger.contents(&untold.iter().collect::<Vec<_>>()).await?;
                for packed in document.packages() {
                    let wanted: HashSet<_> = packed.contents.iter().collect();
                    let known = stored.get(&packed.package).into_iter().flatten();
                    if known.collect::<HashSet<_>>() == wanted {
                        done.insert(packed.package.clone());
                    }
                }
            }
            step => {
                let covers =
                    |last| last == step || (step, last) == (Step::Transferred, Step::Customs);
                let steps = ledger.last_steps(self.limits.system, &untold).await?.into_iter();
                done.extend(steps.filter(|(_, last)| covers(*last)).map(|(code, _)| code));
            }
        }
        for item in untold.into_iter().filter(|item| done.contains(item)) {
            inspection.standings.insert(item, Standing::Done);
        }
        Ok(())
    }

    /// Asks the service how each item of `document` stands.
    pub(super) async fn inspect(&self, document: &Document) -> Result<Inspection> {
        let mut asked = document.items();
        asked.extend(document.packages().iter().flat_map(|packed| packed.contents.iter().cloned()));
        let mut inspection = Inspection::default();
        for page in asked.chunks(PAGE) {
            let Some(facts) = self.look_up(page, document.group()).await? else {
                return Ok(Inspection { is_forbidden: true, ..Inspection::default() });
            };
            inspection.facts.extend(facts.into_iter().map(|facts| (facts.code.clone(), facts)));
        }
        let by_truth = |is_so| if is_so { Standing::Done } else { Standing::Ready };
        for packed in document.packages() {
            if let Some(is_so) = is_packed(packed, &inspection.facts) {
                inspection.standings.insert(packed.package.clone(), by_truth(is_so));
            }
        }
        for (code, facts) in &inspection.facts {
            let standing = match document {
                Document::Statement(statement) => self.circulation()?.standing(statement, facts),
                // For a report, the service has the last word on what it will take.
                Document::Report(_) if document.step() == Step::Applied => {
                    by_truth(is_on_goods(facts))
                }
                Document::Report(_) => continue,
            };
            inspection.standings.insert(code.clone(), standing);
        }
        Ok(inspection)
    }

    /// `None` if the credentials may not read codes.
    pub(super) async fn look_up(
        &self,
        codes: &[PackageCode],
        group: Option<&str>,
    ) -> Result<Option<Vec<CodeFacts>>> {
        match self.service.look_up(codes, group).await {
            Ok(facts) => Ok(Some(facts)),
            Err(error) if error.kind() == ErrorKind::Forbidden => Ok(None),
            Err(error) if error.kind() == ErrorKind::Unsupported => Ok(Some(Vec::new())),
            Err(error) => Err(error),
        }
    }
}
