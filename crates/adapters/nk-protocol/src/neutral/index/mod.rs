//! Lists every card of an account, in few requests.
//!
//! The list by date gives 1,000 cards a request, but may refuse a period that holds too many. Then
//! [`plan`] cuts time into periods that fit. Where none can, `etagslist` reaches all cards at 100 a
//! request. Either list is read by offset while cards come, go and move, which [`walk`] allows for.

mod plan;
mod walk;

use std::collections::VecDeque;

use chrono::DateTime;
use markirovka_core::{Cursor, Entry, Error, ErrorKind, IndexPage, Listing, Result};
use serde::{Deserialize, Serialize};

use self::walk::{Page, Walk};
use super::Fork;
use crate::{
    Protocol,
    error::missing,
    model::{CardList, ETagList},
    operations, or_none,
};

/// The bounds of "all time", in seconds: 2000 and 2100. What is sent ends now.
const FIRST_SECOND: i64 = crate::protocol::EARLIEST;
const LAST_SECOND: i64 = 4_102_444_800;

const ROWS_IN_A_PAGE: u64 = 1000;
const ETAGS_IN_A_PAGE: u64 = 100;
/// How often the cards that changed meanwhile are listed again before giving up.
const MOST_PASSES: u32 = 20;

/// What a cursor holds. This is a stored format: a new field needs a default.
#[derive(Debug, Default, Serialize, Deserialize)]
struct Position {
    /// The first second of each period that is left. Each runs up to the next, and the last for
    /// ever. With none, the listing goes by `etagslist`.
    periods: VecDeque<i64>,
    walk: Walk,
    passes: u32,
    total: Option<u64>,
}

/// One of the two lists.
#[derive(Debug, Clone, Copy)]
enum List {
    /// From the first second to the last, both included.
    ByDate(i64, i64),
    ETags,
}

/// For `ProductSource::index`.
pub async fn index(fork: &dyn Fork, listing: &Listing) -> Result<IndexPage> {
    let protocol = fork.protocol();
    let mut position = match &listing.cursor {
        Some(cursor) => serde_json::from_str(cursor.as_str()).map_err(|cause| {
            Error::invalid("the cursor is not one of this catalog's").with_source(cause)
        })?,
        None => Position::first(protocol, listing),
    };
    let entries = match position.step(fork).await {
        Err(error) if has_too_many_cards(&error) && !position.periods.is_empty() => {
            let from = position.periods.front().copied().unwrap_or(FIRST_SECOND);
            let (periods, total) = plan::periods(fork, from).await?;
            let total = position.total.or(total);
            position = Position { periods, total, passes: position.passes, walk: Walk::default() };
            position.count_pass()?;
            position.step(fork).await?
        }
        entries => entries?,
    };
    let total = position.total;
    let next = position.next()?.map(|next| serde_json::json!(next).to_string());
    let mut page = IndexPage::new(entries, next.map(Cursor::new));
    page.total = total;
    Ok(page)
}

fn has_too_many_cards(error: &Error) -> bool {
    error.status() == Some(413)
}

impl Position {
    fn first(protocol: &Protocol, listing: &Listing) -> Self {
        let overlap = protocol.dialect.list.overlap.num_seconds();
        let from = match listing.changed_since {
            Some(since) => Some((since.timestamp() - overlap).clamp(FIRST_SECOND, LAST_SECOND)),
            None => (!listing.versions).then_some(FIRST_SECOND),
        };
        Self { periods: from.into_iter().collect(), ..Self::default() }
    }

    async fn step(&mut self, fork: &dyn Fork) -> Result<Vec<Entry>> {
        let list = match (self.periods.front(), self.periods.get(1)) {
            (Some(from), next) => {
                List::ByDate(*from, next.map_or(LAST_SECOND, |it| it.saturating_sub(1)))
            }
            (None, _) => List::ETags,
        };
        let entries = self.walk.step(fork, list).await?;
        self.total.get_or_insert(self.walk.total);
        Ok(entries)
    }

    fn next(mut self) -> Result<Option<Self>> {
        if !self.walk.is_done() {
            return Ok(Some(self));
        }
        let walk = std::mem::take(&mut self.walk);
        let was_last = self.periods.pop_front().is_some() && self.periods.is_empty();
        // An edit dates a card now, which may have moved it into a page that was already read.
        if let Some(newest) = walk.newest.filter(|_| was_last && walk.disturbed) {
            self.count_pass()?;
            self.periods.push_back(newest.clamp(FIRST_SECOND, LAST_SECOND));
        }
        Ok((!self.periods.is_empty()).then_some(self))
    }

    fn count_pass(&mut self) -> Result<()> {
        self.passes = self.passes.saturating_add(1);
        if self.passes > MOST_PASSES { Err(changing_too_fast()) } else { Ok(()) }
    }
}

fn changing_too_fast() -> Error {
    Error::new(ErrorKind::Conflict, "the cards change faster than they can be listed")
}

impl List {
    fn page_size(self) -> u64 {
        match self {
            Self::ByDate(..) => ROWS_IN_A_PAGE,
            Self::ETags => ETAGS_IN_A_PAGE,
        }
    }

    /// Reads up to `limit` rows. `etagslist` takes no limit.
    async fn page(self, fork: &dyn Fork, offset: u64, limit: u64) -> Result<Page> {
        let protocol = fork.protocol();
        let dialect = protocol.dialect;
        let checked = |echo: Option<u64>, total, entries: Vec<Entry>| {
            if echo.is_some_and(|echo| echo != offset) || entries.is_empty() && offset < total {
                return Err(missing(&format!("cards from offset {offset}")));
            }
            Ok(Page { entries, total })
        };
        let page = match self {
            Self::ByDate(from, to) => {
                let margin = dialect.list.excludes_bounds.into();
                let from = from.saturating_sub(margin);
                let to = to.saturating_add(margin);
                let time = |second: i64| DateTime::from_timestamp(second.clamp(0, LAST_SECOND), 0);
                let room = dialect.list.ceiling.map_or(limit, |most| most.saturating_sub(offset));
                let entries = |list: CardList| {
                    fork.listed(&list.cards);
                    let rows = list.cards.into_iter().map(|row| {
                        let mut entry = Entry::new(row.id.to_string());
                        entry.updated_at = row.updated_at.map(|time| time.to_utc(dialect.zone));
                        entry
                    });
                    checked(list.offset, list.total, rows.collect())
                };
                let period = (time(from), time(to));
                protocol.list_page(period, offset, room.clamp(1, limit), entries).await
            }
            Self::ETags => {
                fork.listed(&[]);
                let request = protocol.request(operations::ETAGSLIST).query("offset", offset);
                let entries = |list: ETagList| {
                    let rows = list.cards.into_iter().map(|row| {
                        let mut entry = Entry::new(row.id.to_string());
                        entry.version = row.etag.map(|etag| etag.as_str().to_owned());
                        entry
                    });
                    checked(list.offset, list.total, rows.collect())
                };
                protocol.read_with(request, entries).await
            }
        };
        or_none(page)
    }
}
