//! GTINs for the rows that have none. An issued GTIN is used up for good, so each is stored before it
//! is given to a row, and given to a row before a card is made.

use std::collections::{HashMap, HashSet};

use chrono::{DateTime, Utc};
use markirovka_core::{
    Error, ErrorKind, Field, Gtin, ListedGtin, Problem, ProductList, Result, text::count,
};
use markirovka_store::Store;
use serde::{Deserialize, Serialize};

use super::{
    Mode, Outcome, Publisher, Target,
    identity::{Holder, Identity, Match, recognise},
    input::{Input, Listed},
    run::Run,
};
use crate::{fit::Places, waiting::Awaited};

/// How many replies may be lost in a row before a run gives up.
const LOST_REPLIES: u32 = 3;

/// A row that has no GTIN.
struct Row {
    /// Under a provisional GTIN until it has a real one.
    listed: Listed,
    holder: Holder,
    places: Places,
    is_declared_new: bool,
}

/// A request for GTINs whose reply has not been stored. This is a stored format.
#[derive(Serialize, Deserialize)]
struct Request {
    /// What the catalog listed before it. Whatever else it lists later came from the request.
    listed_before: Vec<Gtin>,
    count: usize,
    sent_at: DateTime<Utc>,
}

/// The products of `list` under their GTINs. Those that cannot get one are refused in `refused`.
pub(super) async fn list_products(
    publisher: &Publisher,
    list: &dyn ProductList,
    mode: Mode,
    outcome: &mut Outcome,
    refused: &mut Vec<Problem>,
) -> Result<Vec<Listed>> {
    let mut products = Vec::new();
    let mut rows = Vec::new();
    for (index, gtin) in list.gtins().into_iter().enumerate() {
        match gtin {
            ListedGtin::Known(gtin) => products.push(Listed { index, gtin, is_provisional: false }),
            _ => rows.push(Row::new(list, index, gtin == ListedGtin::New)?),
        }
    }
    if rows.is_empty() {
        return Ok(products);
    }
    if !publisher.issue_gtins {
        let message = "the GTIN is missing; --issue-gtins gets one from the catalog";
        refused.extend(rows.iter().map(|row| row.problem(message)));
        return Ok(products);
    }
    let issues = |target: &&Target| target.sink.feed_capabilities().gtins_at_once > 0;
    let issuer = publisher.targets.iter().find(issues).ok_or_else(|| {
        Error::config("rows have no GTIN, and none of the targets issues GTINs (--issue-gtins)")
    })?;
    let lock = match mode {
        Mode::Plan => None,
        _ => Some(publisher.waiter.lock(&publisher.store, issuer.system(), "issue gtins").await?),
    };
    let store = lock.as_ref().map_or(&publisher.store, |lock| lock.store());

    let rows = without_twins(rows, refused);
    let in_sheet = products.iter().map(|listed| listed.gtin).collect();
    let mut rows = with_earlier_gtins(store, list, rows, &in_sheet, mode, refused).await?;
    let lacking = rows.iter().filter(|row| row.listed.is_provisional).count();
    if lacking > 0 && mode == Mode::Plan {
        let rows = count(lacking, "row", "rows");
        let message = format!("{} would issue a GTIN for {rows}", issuer.system());
        outcome.warnings.push(Problem::warning(message));
    } else if lacking > 0 {
        let issue = Issue { publisher, issuer, store };
        if let Err(error) = issue.for_valid_rows(list, &mut rows).await {
            outcome.failures.push(error);
            rows.retain(|row| !row.listed.is_provisional);
        }
    }
    for row in rows {
        if let (false, Some(number)) = (row.listed.is_provisional, row.places.row) {
            outcome.issued.push((number, row.listed.gtin));
        }
        products.push(row.listed);
    }
    products.sort_by_key(|listed| listed.index);
    Ok(products)
}

impl Row {
    fn new(list: &dyn ProductList, index: usize, is_declared_new: bool) -> Result<Self> {
        // GS1 keeps the prefix 952 for examples, so no real product has such a number.
        let gtin = Gtin::with_check_digit(&format!("952{index:09}"))?;
        let description = list.description(index, gtin);
        let file = list.file_name().map(Into::into);
        Ok(Self {
            listed: Listed { index, gtin, is_provisional: true },
            holder: Holder { identity: Identity::of(&description), file },
            places: Places::of(&description),
            is_declared_new,
        })
    }

    fn problem(&self, message: impl Into<String>) -> Problem {
        self.places.locate(Problem::error(message).field(Field::Gtin))
    }

    fn give(&mut self, gtin: Gtin) {
        self.listed.gtin = gtin;
        self.listed.is_provisional = false;
    }
}

/// Refuses the rows that could not be recognised on the next run.
fn without_twins(mut rows: Vec<Row>, refused: &mut Vec<Problem>) -> Vec<Row> {
    let mut numbers = HashMap::<_, Vec<_>>::new();
    for row in &rows {
        numbers.entry(row.holder.identity.clone()).or_default().push(row.places.row);
    }
    rows.retain(|row| {
        let twins = numbers.get(&row.holder.identity).map_or(&[][..], Vec::as_slice);
        let message = if row.holder.identity.is_blank() {
            "a row needs a name or an article to be given a GTIN".to_owned()
        } else if twins.len() > 1 {
            let other = twins.iter().flatten().find(|number| Some(**number) != row.places.row);
            let other = other.map_or("another row".to_owned(), |number| format!("row {number}"));
            format!(
                "it cannot be told apart from {other}, so neither gets a GTIN: they have the same \
                 name, brand, article, size and colour"
            )
        } else {
            return true;
        };
        refused.push(row.problem(message));
        false
    });
    rows
}

/// Gives rows the GTINs that they got on earlier runs, and refuses those where that is in doubt.
async fn with_earlier_gtins(
    store: &Store,
    list: &dyn ProductList,
    rows: Vec<Row>,
    in_sheet: &HashSet<Gtin>,
    mode: Mode,
    refused: &mut Vec<Problem>,
) -> Result<Vec<Row>> {
    let holders: Vec<(Gtin, Holder)> = store.issued_gtins().given().await?;
    let identities: Vec<_> = rows.iter().map(|row| &row.holder.identity).collect();
    let matches = recognise(&identities, &holders, list.file_name(), in_sheet);
    let holders: HashMap<_, _> = holders.into_iter().collect();

    let mut kept = Vec::new();
    for (mut row, found) in rows.into_iter().zip(matches) {
        match found {
            Match::Same(gtin) if !row.is_declared_new => row.give(gtin),
            Match::Same(gtin)
                if holders.get(&gtin).is_some_and(|it| it.identity == row.holder.identity) =>
            {
                row.give(gtin);
            }
            Match::Doubtful(gtin) if !row.is_declared_new => {
                refused.push(row.problem(format!(
                    "this may be an edit of the row that got {gtin}: write that GTIN in the gtin \
                     column if it is the same product, or the word new if it is not"
                )));
                continue;
            }
            _ => {}
        }
        kept.push(row);
    }
    if mode != Mode::Plan {
        let is_news =
            |row: &&Row| holders.get(&row.listed.gtin).is_some_and(|old| *old != row.holder);
        let moved: Vec<_> =
            kept.iter().filter(is_news).map(|row| (row.listed.gtin, &row.holder)).collect();
        store.issued_gtins().give(&moved).await?;
    }
    Ok(kept)
}

struct Issue<'a> {
    publisher: &'a Publisher,
    issuer: &'a Target,
    store: &'a Store,
}

impl Issue<'_> {
    /// A row that the catalog would refuse gets no GTIN, since mending it may change who it is.
    async fn for_valid_rows(&self, list: &dyn ProductList, rows: &mut [Row]) -> Result<()> {
        let lacking = rows.iter().map(|row| row.listed).filter(|listed| listed.is_provisional);
        let input = Input::new(list, lacking.collect());
        let mut plan = Run::new(self.publisher, self.issuer, &input, Mode::Plan).carry_out().await;
        if let Some(error) = plan.failure.take() {
            return Err(error);
        }
        let valid = plan.into_lines().filter(|(_, line)| !line.has_failed());
        let valid: HashSet<_> = valid.map(|(index, _)| index).collect();
        let takers: Vec<_> =
            rows.iter_mut().filter(|row| valid.contains(&row.listed.index)).collect();

        // What was issued before a failure is still given out.
        let stocked = self.stock_up(takers.len()).await;
        let spares = self.store.issued_gtins().spare(self.issuer.system()).await?;
        let gifts: Vec<_> =
            spares.iter().zip(&takers).map(|(gtin, row)| (*gtin, &row.holder)).collect();
        self.store.issued_gtins().give(&gifts).await?;
        for (gtin, row) in spares.into_iter().zip(takers) {
            row.give(gtin);
        }
        stocked
    }

    /// Has GTINs issued until the store holds `needed` spare ones.
    async fn stock_up(&self, needed: usize) -> Result<()> {
        let sink = &self.issuer.sink;
        let system = self.issuer.system();
        let note = format!("issuing gtins in {system}");
        let mut lost_replies = 0;
        loop {
            if let Some(request) = self.store.notes().get(&note).await? {
                let found = self.find_lost(&request).await?;
                self.store.issued_gtins().add_spare(system, &found, &note).await?;
            }
            let spare = self.store.issued_gtins().spare(system).await?.len();
            if spare >= needed {
                return Ok(());
            }
            let count = (needed - spare).min(sink.feed_capabilities().gtins_at_once);
            let listed_before = sink.issued_gtins().await?;
            let request = Request { listed_before, count, sent_at: Utc::now() };
            self.store.notes().set(&note, &request).await?;
            match sink.issue_gtins(count).await {
                Ok(gtins) => {
                    self.store.issued_gtins().add_spare(system, &gtins, &note).await?;
                    if self.store.issued_gtins().spare(system).await?.len() == spare {
                        let message = format!("{system} was asked for GTINs, and gave no new one");
                        return Err(Error::new(ErrorKind::Decode, message));
                    }
                }
                Err(error) if error.kind() == ErrorKind::OutcomeUnknown => {
                    lost_replies += 1;
                    if lost_replies >= LOST_REPLIES {
                        return Err(error);
                    }
                }
                Err(error) => {
                    self.store.notes().remove(&note).await?;
                    return Err(error);
                }
            }
        }
    }

    /// The GTINs that a request with no reply brought, after it has had time to show.
    async fn find_lost(&self, request: &Request) -> Result<Vec<Gtin>> {
        let sink = &self.issuer.sink;
        let waiter = &self.publisher.waiter;
        let before: HashSet<_> = request.listed_before.iter().collect();
        let mut left = waiter.unsettled_for(sink.feed_capabilities().settle_time, request.sent_at);
        let mut pauses = waiter.pauses(left);
        loop {
            let mut found = sink.issued_gtins().await?;
            found.retain(|gtin| !before.contains(gtin));
            if found.len() >= request.count || left.is_zero() {
                // A colleague may have had GTINs issued too, and made cards of them.
                let taken = if found.is_empty() { Vec::new() } else { sink.cards(&found).await? };
                found.retain(|gtin| taken.iter().all(|card| card.gtin != *gtin));
                found.truncate(request.count);
                return Ok(found);
            }
            let detail = count(request.count, "GTIN", "GTINs");
            let awaited = Awaited {
                system: self.issuer.system(),
                subject: "a request with no reply",
                detail: &detail,
            };
            left = left.saturating_sub(waiter.wait(awaited, pauses.next().min(left)).await?);
        }
    }
}
