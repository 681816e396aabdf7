//! What a document's result means for each of its codes, and for the store.

use std::collections::HashMap;

use markirovka_core::{
    CodeOutcome, CodeState, ConsignmentCode, PackageCode, ReportState, ReportStatus, Result,
    Standing, Step,
};
use markirovka_store::internal::{DocumentRow, Ledger, Settlement, StoredState};

use super::{
    DEEPEST, DocumentState,
    document::Document,
    filing::{Filer, Inspection},
};

/// For each refused item: its own refusal, then those of the codes inside it.
pub(super) type Refusals = HashMap<PackageCode, Vec<CodeOutcome>>;

/// A stored document, and the result that it gets. With none it stays open.
pub(super) struct Closing<'a> {
    pub(super) row: &'a DocumentRow,
    pub(super) state: Option<DocumentState>,
}

/// The items of `document` that `status` does not accept, whether or not it names them.
pub(super) fn refusals(document: &Document, status: &ReportStatus) -> Refusals {
    let named: HashMap<_, _> =
        status.codes.iter().map(|outcome| (&outcome.code, outcome)).collect();
    let general = match status.errors.as_slice() {
        [] => "the service did not accept the whole document".to_owned(),
        errors => errors.join("; "),
    };
    let items = document.items();
    let mut refusals = Refusals::new();
    for (item, inside) in items.iter().zip(insides(document, items.len())) {
        let own = named.get(item);
        let faulty = inside.iter().filter_map(|code| named.get(*code)).filter(|it| !it.accepted);
        let faulty: Vec<_> = faulty.map(|outcome| (*outcome).clone()).collect();
        // A service may name only a package, or only what is in it.
        let is_named_good = |code: &&PackageCode| named.get(*code).is_some_and(|it| it.accepted);
        let is_accepted = match (status.state, own) {
            (ReportState::Rejected, _) => false,
            (_, Some(outcome)) => outcome.accepted && faulty.is_empty(),
            (ReportState::Accepted, None) => faulty.is_empty(),
            (_, None) => !inside.is_empty() && inside.iter().all(is_named_good),
        };
        if is_accepted {
            continue;
        }
        let reason = match (own.filter(|outcome| !outcome.accepted), faulty.first()) {
            (Some(outcome), _) => outcome.reason.clone().unwrap_or_else(|| general.clone()),
            (None, Some(first)) => format!("it holds {}, which was refused", first.code),
            (None, None) => general.clone(),
        };
        let own = CodeOutcome::new(item.clone(), false, Some(reason));
        refusals.insert(item.clone(), [own].into_iter().chain(faulty).collect());
    }
    refusals
}

/// For each of the document's `count` items, in order, the codes inside it.
fn insides(document: &Document, count: usize) -> Vec<Vec<&PackageCode>> {
    match document {
        Document::Statement(it) => it.trees().map(|mut tree| tree.split_off(1)).collect(),
        Document::Report(_) if document.step() == Step::Applied => vec![Vec::new(); count],
        Document::Report(_) => {
            document.packages().iter().map(|packed| packed.contents.iter().collect()).collect()
        }
    }
}

impl Filer<'_> {
    /// Stores how the items of `document` stand. One that is only ready, or is left out of
    /// `standings`, stays as it was.
    pub(super) async fn store_result(
        &self,
        ledger: Ledger<'_>,
        closing: Option<Closing<'_>>,
        document: &Document,
        standings: &HashMap<PackageCode, Standing>,
    ) -> Result<()> {
        let step = document.step();
        let items = document.items();
        // Where no report of applied codes is taken, packing shows that they are on goods.
        let packing_applies = document
            .group()
            .is_some_and(|group| !self.service.group_capabilities(group, None).has(Step::Applied));
        let mut outcomes = Vec::new();
        let mut settlement = Settlement::default();
        let mut only_packed = Vec::new();
        for (item, inside) in items.iter().zip(insides(document, items.len())) {
            let (state, reason) = match (standings.get(item), step) {
                (Some(Standing::Barred(reason)), Step::Applied) => {
                    (Some(StoredState::Refused), Some(reason))
                }
                (Some(Standing::Barred(reason)), _) => (None, Some(reason)),
                (Some(Standing::Waiting(_)), Step::Imported | Step::Produced) => {
                    (Some(StoredState::Waiting), None)
                }
                (Some(Standing::Waiting(_)), _) => (None, None),
                (Some(Standing::Done), _) => (state_after(step), None),
                _ => continue,
            };
            let codes = || [item].into_iter().chain(inside.iter().copied());
            if closing.is_some() {
                let outcome = |code: &PackageCode| {
                    CodeOutcome::new(code.clone(), reason.is_none(), reason.cloned())
                };
                outcomes.extend(codes().map(outcome));
            }
            if let Some(state) = state {
                settlement.states.entry(state).or_default().extend(codes());
            }
            if standings.get(item) == Some(&Standing::Done) {
                if matches!(step, Step::Aggregated | Step::Unpacked) {
                    settlement.emptied.push(item);
                }
                if step == Step::Aggregated {
                    settlement.parents.extend(inside.iter().map(|code| (*code, Some(item))));
                    only_packed
                        .extend(inside.iter().filter(|_| packing_applies).map(|it| (*it).clone()));
                }
                if step == Step::Unpacked {
                    settlement.parents.push((item, None));
                }
            }
        }
        if !only_packed.is_empty() {
            let further: HashMap<_, _> = ledger.states(&only_packed).await?.into_iter().collect();
            let fresh = only_packed.iter().filter(|code| !further.contains_key(*code));
            settlement.states.insert(StoredState::Applied, fresh.collect());
        }
        let mut around = Vec::new();
        if step == Step::Unpacked {
            around = packages_around(ledger, &settlement.emptied).await?;
        }
        settlement.emptied.extend(&around);
        if let Some(withdrawn) = settlement.states.get_mut(&StoredState::Withdrawn)
            && matches!(document, Document::Statement(it) if it.write_off)
        {
            keep_fit_codes(ledger, withdrawn).await?;
        }
        settlement.outcomes = &outcomes;
        let state = closing.as_ref().and_then(|closing| closing.state.clone());
        settlement.result = state.as_ref().map(DocumentState::as_str);
        let is_empty = settlement.states.is_empty() && settlement.emptied.is_empty();
        if closing.is_none() && is_empty {
            return Ok(());
        }
        ledger.settle(closing.map(|closing| closing.row.id), &settlement).await
    }

    /// Stores the customs code of each item, as the service tells it, or else the one that the
    /// document `made`.
    pub(super) async fn note_customs_codes(
        &mut self,
        ledger: Ledger<'_>,
        document: &Document,
        inspection: &Inspection,
        made: &[ConsignmentCode],
    ) -> Result<()> {
        if document.step() != Step::Customs {
            return Ok(());
        }
        let items = document.items();
        let only = made.first().filter(|_| made.len() == 1);
        let mut pairs = Vec::new();
        for (item, inside) in items.iter().zip(insides(document, items.len())) {
            let told = inspection.facts.get(item).and_then(|facts| facts.customs_code.as_ref());
            if let Some(customs_code) = told.or(only) {
                pairs.extend([item].into_iter().chain(inside).map(|code| (code, customs_code)));
            }
        }
        let known = &mut self.summary.customs_codes;
        for customs_code in made.iter().chain(pairs.iter().map(|(_, customs_code)| *customs_code)) {
            if !known.contains(customs_code) {
                known.push(customs_code.clone());
            }
        }
        ledger.set_customs_codes(&pairs).await
    }
}

/// The packages that hold any of `packages`, at any depth. They come apart with them.
async fn packages_around(
    ledger: Ledger<'_>,
    packages: &[&PackageCode],
) -> Result<Vec<PackageCode>> {
    let mut around = Vec::new();
    let mut level: Vec<_> = packages.iter().copied().cloned().collect();
    for _ in 0..DEEPEST {
        let parents = ledger.parents(&level.iter().collect::<Vec<_>>()).await?;
        level = parents.into_values().collect();
        around.extend(level.iter().cloned());
    }
    Ok(around)
}

/// A spoiled label that is written off stays spoiled, since it was never on goods.
async fn keep_fit_codes(ledger: Ledger<'_>, codes: &mut Vec<&PackageCode>) -> Result<()> {
    let asked: Vec<_> = codes.iter().copied().cloned().collect();
    let states: HashMap<_, _> = ledger.states(&asked).await?.into_iter().collect();
    codes.retain(|code| !states.get(*code).is_some_and(|state| state.is_unfit()));
    Ok(())
}

fn state_after(step: Step) -> Option<StoredState> {
    match step {
        Step::Applied => Some(StoredState::Applied),
        Step::Produced | Step::Imported | Step::Returned => Some(StoredState::InCirculation),
        Step::Exported | Step::Withdrawn => Some(StoredState::Withdrawn),
        _ => None,
    }
}

/// The state to store for a code that the service has in `state`, where it was `stored`.
pub(super) fn stored_state(state: &CodeState, stored: Option<StoredState>) -> Option<StoredState> {
    let was_on_goods = stored.is_some_and(StoredState::is_on_goods);
    match state {
        CodeState::Applied => Some(StoredState::Applied),
        CodeState::InCirculation => Some(StoredState::InCirculation),
        CodeState::Withdrawn => Some(StoredState::Withdrawn),
        CodeState::WrittenOff if was_on_goods => Some(StoredState::Withdrawn),
        CodeState::WrittenOff if matches!(stored, None | Some(StoredState::Refused)) => {
            Some(StoredState::Lapsed)
        }
        _ => None,
    }
}
