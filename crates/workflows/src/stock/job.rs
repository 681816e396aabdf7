use futures::{StreamExt, TryStreamExt, stream, stream::BoxStream};
use markirovka_core::{Error, ErrorKind, Gtin, MarkingCode, Result};
use markirovka_store::{
    Store,
    internal::{JobRow, StoredCode},
};

use super::{Stock, check_name};

/// Codes in one read from the store.
const PAGE: i64 = 5_000;

/// The codes that were given to one print job. They are never given to another.
#[derive(Debug, Clone)]
pub struct Job {
    store: Store,
    name: String,
    row: JobRow,
    is_reprint: bool,
}

impl Stock {
    /// Gives the `count` oldest unused codes of `gtin` to the job `name`, all or none.
    ///
    /// The same job again gets the same codes in the same order, as a reprint. Too few in stock is
    /// `OutOfStock`, and the same name with another GTIN or count is a `Conflict`.
    pub async fn take(&self, name: &str, gtin: Gtin, count: u32) -> Result<Job> {
        check_name("a job's name", name)?;
        if count == 0 {
            return Err(Error::invalid("a job needs at least one code"));
        }
        let (row, is_reprint) = self.store.ledger().take(name, gtin, count).await?;
        if (row.gtin, row.count()) != (gtin, count.into()) {
            let message = format!(
                "the job \"{name}\" already has {} codes of {}; use a new name",
                row.count(),
                row.gtin
            );
            return Err(Error::new(ErrorKind::Conflict, message));
        }
        Ok(Job { store: self.store.clone(), name: name.to_owned(), row, is_reprint })
    }

    /// The job `name`, if codes were ever taken for it.
    pub async fn job(&self, name: &str) -> Result<Option<Job>> {
        check_name("a job's name", name)?;
        let job =
            |row| Job { store: self.store.clone(), name: name.to_owned(), row, is_reprint: true };
        Ok(self.store.ledger().job(name).await?.map(job))
    }

    /// The code that [`take`](Self::take) would give first, without taking it. It lets a label's
    /// size be checked before any code is spent.
    pub async fn peek(&self, gtin: Gtin) -> Result<Option<MarkingCode>> {
        self.store.ledger().peek(gtin).await
    }
}

impl Job {
    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The product.
    pub fn gtin(&self) -> Gtin {
        self.row.gtin
    }

    /// The product group that its codes were ordered in.
    pub fn group(&self) -> &str {
        &self.row.group
    }

    /// How many codes it has.
    pub fn count(&self) -> u64 {
        self.row.count()
    }

    /// Whether its codes had been handed out before this call.
    pub fn is_reprint(&self) -> bool {
        self.is_reprint
    }

    /// Its codes, always in the same order.
    pub fn codes(&self) -> BoxStream<'_, Result<MarkingCode>> {
        self.stored_codes().map_ok(|stored| stored.code).boxed()
    }

    pub(super) fn stored_codes(&self) -> BoxStream<'_, Result<StoredCode>> {
        let pages = self.row.ranges.iter().flat_map(|&(line, first, size)| {
            let end = first + size;
            (first..end)
                .step_by(PAGE as usize)
                .map(move |start| (line, start, PAGE.min(end - start)))
        });
        stream::iter(pages.collect::<Vec<_>>())
            .then(move |(line, start, size)| async move {
                self.store.ledger().codes(line, start, size).await
            })
            .map_ok(|codes| stream::iter(codes).map(Ok))
            .try_flatten()
            .boxed()
    }
}
