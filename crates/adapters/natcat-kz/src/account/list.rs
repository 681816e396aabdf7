//! The whole list of the account's requests.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
    time::Duration,
};

use markirovka_core::{Error, ErrorKind, Result, text::fold};

use crate::{
    Natcat,
    api::{RequestId, RequestSummary},
    config::{PAGE_SIZE, SYSTEM},
    operations,
};

/// How many times the list is read before a gap in it is an error.
const READINGS: usize = 4;

/// Every request of the account, oldest first.
#[derive(Debug)]
pub(crate) struct RequestList {
    rows: BTreeMap<RequestId, RequestSummary>,
    /// The completed requests by their Russian name. A card's edits bear the name of its first.
    completed_by_name: BTreeMap<String, Vec<RequestId>>,
}

impl RequestList {
    fn new(rows: BTreeMap<RequestId, RequestSummary>) -> Self {
        let mut completed_by_name = BTreeMap::<_, Vec<_>>::new();
        for row in rows.values().filter(|row| row.is_completed()) {
            completed_by_name.entry(name_of(row)).or_default().push(row.id);
        }
        Self { rows, completed_by_name }
    }

    pub(crate) fn rows(&self) -> impl Iterator<Item = &RequestSummary> {
        self.rows.values()
    }

    pub(crate) fn row(&self, id: RequestId) -> Option<&RequestSummary> {
        self.rows.get(&id)
    }

    /// The completed requests that bear the name of `row`, oldest first.
    pub(crate) fn namesakes(&self, row: &RequestSummary) -> Vec<&RequestSummary> {
        let ids = self.completed_by_name.get(&name_of(row)).into_iter().flatten();
        ids.filter_map(|id| self.row(*id)).collect()
    }

    pub(super) fn latest_completed(&self, count: usize) -> BTreeSet<RequestId> {
        let mut completed: Vec<_> = self.rows().filter(|row| row.is_completed()).collect();
        completed.sort_by_key(|row| Reverse((row.changed_at(), row.id)));
        completed.iter().take(count).map(|row| row.id).collect()
    }
}

fn name_of(row: &RequestSummary) -> String {
    fold(row.names.name_ru.as_deref().unwrap_or_default())
}

impl Natcat {
    pub(crate) async fn request_list(&self, max_age: Duration) -> Result<Arc<RequestList>> {
        let load = async { Ok(Arc::new(self.read_request_list().await?)) };
        self.cache.list.get_or_load((), max_age, load).await
    }

    /// Rows may move between pages while they are read. A request that slipped through would be
    /// made again, so the rows are counted, and read again until none is missing.
    async fn read_request_list(&self) -> Result<RequestList> {
        let mut rows = BTreeMap::new();
        for _ in 0..READINGS {
            let mut totals = Vec::new();
            let mut next = Some(1);
            while let Some(number) = next {
                let page = self.request_page(None, number, PAGE_SIZE).await?;
                next = page.next(number);
                totals.push(page.total_elements);
                rows.extend(page.content.into_iter().map(|row| (row.id, row)));
            }
            let is_steady = totals.iter().min() == totals.iter().max();
            let has_all = totals.iter().all(|total| rows.len() as u64 >= *total);
            // Nothing can slip out of a single page, whatever total it states.
            let is_one_page = totals.len() == 1 && !rows.is_empty();
            if is_one_page || (is_steady && has_all) {
                return Ok(RequestList::new(rows));
            }
        }
        let message =
            "the list of requests has fewer rows than it counts, or keeps changing; try again";
        Err(Error::new(ErrorKind::Unavailable, message)
            .with_origin(SYSTEM, operations::REQUESTS.name))
    }
}
