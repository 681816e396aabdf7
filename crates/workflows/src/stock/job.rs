use std::{collections::BTreeMap, ops::RangeInclusive};

use chrono::{DateTime, Utc};
use futures::{StreamExt, TryStreamExt, stream, stream::BoxStream};
use markirovka_core::{Error, ErrorKind, Gtin, MarkingCode, PackageCode, Result, text::count};
use markirovka_store::{
    Store,
    internal::{JobRow, Range, StoredCode, Taken},
};

use super::{CodeKind, PAGE, Selection, Stock, check_name, choice::has_lapsed};

/// The codes that were given to one print job, or a [part](Self::part) of them. They are never
/// given to another job.
#[derive(Debug, Clone)]
pub struct Job {
    store: Store,
    name: String,
    gtin: Gtin,
    kind: CodeKind,
    expires_at: Option<DateTime<Utc>>,
    pub(super) ranges: Vec<Range>,
    first_number: u64,
    is_reprint: bool,
}

impl Stock {
    /// Gives the `count` oldest unused codes of `gtin` to the job `name`, all or none. Codes that
    /// have lapsed are skipped.
    ///
    /// The same job again gets the same codes in the same order, as a reprint. Too few in stock is
    /// `OutOfStock`, and the same name with another GTIN or count is a `Conflict`. If the codes would
    /// be of several [kinds](CodeKind), or several systems have `gtin` in stock, the error is `Config`
    /// and lists the choices for [`take_from`](Self::take_from).
    pub async fn take(&self, name: &str, gtin: Gtin, count: u32) -> Result<Job> {
        self.take_from(&Selection::default(), name, gtin, count).await
    }

    /// As [`take`](Self::take), from the codes that `selection` allows.
    pub async fn take_from(
        &self,
        selection: &Selection,
        name: &str,
        gtin: Gtin,
        wanted: u32,
    ) -> Result<Job> {
        check_name("a job's name", name)?;
        if wanted == 0 {
            return Err(Error::invalid("a job needs at least one code"));
        }
        let choose = |unused: &[_]| selection.choose(unused, gtin, wanted);
        let (row, is_reprint) = match self.store.ledger().take(name, gtin, choose).await? {
            Taken::Now(row) => (row, false),
            Taken::Before(row) => (row, true),
        };
        let is_allowed = row.ranges.iter().all(|(_, line)| selection.allows(line));
        let job = Job::new(self, name, &row, is_reprint);
        if job.gtin != gtin || job.count() != u64::from(wanted) || !is_allowed {
            let message = format!(
                "the job \"{name}\" already has {} of {} ({}); use a new name",
                count(job.count(), "code", "codes"),
                job.gtin,
                job.kind,
            );
            return Err(Error::new(ErrorKind::Conflict, message));
        }
        Ok(job)
    }

    /// The job `name`, if codes were ever taken for it.
    pub async fn job(&self, name: &str) -> Result<Option<Job>> {
        check_name("a job's name", name)?;
        Ok(self.store.ledger().job(name).await?.map(|row| Job::new(self, name, &row, true)))
    }

    /// The code that [`take`](Self::take) would give first, without taking it.
    pub async fn peek(&self, gtin: Gtin) -> Result<Option<MarkingCode>> {
        let ledger = self.store.ledger();
        let unused = ledger.unused(gtin).await?;
        let Some(line) = unused.iter().find(|line| !has_lapsed(line, Utc::now())) else {
            return Ok(None);
        };
        let first = Range { line: line.id, start: line.taken, size: 1 };
        Ok(ledger.codes(first).await?.pop().map(|stored| stored.code))
    }

    /// One code of each layout that [`take_from`](Self::take_from) would give, without
    /// taking any. It lets a label be checked before a code is spent, and fails as taking would.
    pub async fn samples(
        &self,
        selection: &Selection,
        gtin: Gtin,
        count: u32,
    ) -> Result<Vec<MarkingCode>> {
        let ranges = selection.choose(&self.store.ledger().unused(gtin).await?, gtin, count)?;
        one_of_each_layout(&self.store, &ranges).await
    }
}

impl Job {
    fn new(stock: &Stock, name: &str, row: &JobRow, is_reprint: bool) -> Self {
        Self {
            store: stock.store.clone(),
            name: name.to_owned(),
            gtin: row.first_line.gtin,
            kind: CodeKind::of(&row.first_line),
            expires_at: row.ranges.iter().filter_map(|(_, line)| line.expires_at).min(),
            ranges: row.ranges.iter().map(|(range, _)| *range).collect(),
            first_number: 1,
            is_reprint,
        }
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The product.
    pub fn gtin(&self) -> Gtin {
        self.gtin
    }

    /// The product group that its codes were ordered in.
    pub fn group(&self) -> &str {
        &self.kind.group
    }

    /// What its codes were ordered as.
    pub fn kind(&self) -> &CodeKind {
        &self.kind
    }

    /// When the first of its codes lapse, unless they are reported by then.
    pub fn expires_at(&self) -> Option<DateTime<Utc>> {
        self.expires_at
    }

    /// How many codes it has.
    pub fn count(&self) -> u64 {
        self.ranges.iter().map(|range| range.size.unsigned_abs()).sum()
    }

    /// The running number of its first code in the whole job, counted from 1.
    pub fn first_number(&self) -> u64 {
        self.first_number
    }

    /// Whether its codes had been handed out before this call.
    pub fn is_reprint(&self) -> bool {
        self.is_reprint
    }

    /// How many of its codes are known to be on goods, so that printing them again would double them.
    pub async fn on_goods(&self) -> Result<u64> {
        Ok(self.store.ledger().state_counts(&self.ranges).await?.on_goods())
    }

    /// How many of its codes are spoiled, discarded or lapsed. No report names them, so their labels
    /// must not go on goods.
    pub async fn unfit(&self) -> Result<u64> {
        Ok(self.store.ledger().state_counts(&self.ranges).await?.unfit())
    }

    /// The codes with these running `numbers`, counted from 1, to print or report on their own.
    pub fn part(&self, numbers: RangeInclusive<u64>) -> Result<Self> {
        let (first, last) = numbers.into_inner();
        let end = self.first_number + self.count() - 1;
        if first < self.first_number || first > last || last > end {
            return Err(Error::invalid(format!(
                "the job \"{}\" has the codes {} to {end}, not {first} to {last}",
                self.name, self.first_number
            )));
        }
        let mut skip = (first - self.first_number) as i64;
        let mut wanted = (last - first + 1) as i64;
        let mut ranges = Vec::new();
        for range in &self.ranges {
            let skipped = skip.min(range.size);
            let size = (range.size - skipped).min(wanted);
            if size > 0 {
                ranges.push(Range { line: range.line, start: range.start + skipped, size });
            }
            skip -= skipped;
            wanted -= size;
        }
        Ok(Self { ranges, first_number: first, ..self.clone() })
    }

    /// One of its codes of each layout.
    pub async fn samples(&self) -> Result<Vec<MarkingCode>> {
        one_of_each_layout(&self.store, &self.ranges).await
    }

    /// Its codes, always in the same order.
    pub fn codes(&self) -> BoxStream<'_, Result<MarkingCode>> {
        self.stored_codes().map_ok(|stored| stored.code).boxed()
    }

    pub(super) fn stored_codes(&self) -> BoxStream<'_, Result<StoredCode>> {
        stream::iter(self.ranges.iter().flat_map(pages).collect::<Vec<_>>())
            .then(move |page| async move { self.store.ledger().codes(page).await })
            .map_ok(|codes| stream::iter(codes).map(Ok))
            .try_flatten()
            .boxed()
    }
}

/// `range` in pieces that are read at a time.
pub(super) fn pages(range: &Range) -> Vec<Range> {
    let end = range.start + range.size;
    let page = |start| Range { line: range.line, start, size: (end - start).min(PAGE as i64) };
    (range.start..end).step_by(PAGE).map(page).collect()
}

pub(super) fn unit(code: &MarkingCode) -> PackageCode {
    code.identification().into()
}

/// Codes that were added by hand may be of several layouts in one line, so all are looked at.
async fn one_of_each_layout(store: &Store, ranges: &[Range]) -> Result<Vec<MarkingCode>> {
    let mut samples = BTreeMap::new();
    for page in ranges.iter().flat_map(pages) {
        for StoredCode { code, .. } in store.ledger().codes(page).await? {
            let lengths: Vec<_> = code.as_str().split('\u{1d}').map(str::len).collect();
            samples.entry(lengths).or_insert(code);
        }
    }
    Ok(samples.into_values().collect())
}
