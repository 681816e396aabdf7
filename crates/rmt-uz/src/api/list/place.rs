//! Paging by offset through a list that may shift meanwhile.
//!
//! A card removed from an earlier page would pull an unseen one back over the page boundary. So
//! pages overlap, and each must show the last row of the page before. If it does not, the walk
//! starts again.

use std::{fmt, str::FromStr};

use markirovka_core::Error;

/// How many rows two pages share, and so how many may vanish between them at no cost.
const OVERLAP: usize = 20;

/// A list that makes the walk start again more often than this is given up on.
const RESTARTS: u8 = 5;

/// Where the next page starts, and how to know that nothing lies between it and the last.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Place {
    pub(super) offset: u32,
    restarts: u8,
    /// The last id that was seen, and its index in the next page if nothing has shifted.
    anchor: Option<(String, usize)>,
}

impl Place {
    pub(crate) fn start(offset: u32) -> Self {
        Self { offset, restarts: 0, anchor: None }
    }

    /// Given the `ids` of the page at this place: how many of its rows to pass over, and where to
    /// go on. A walk that starts again does so at `first`. `None` means giving up.
    pub(super) fn advance(
        self,
        ids: &[&str],
        has_next: bool,
        first: u32,
    ) -> Option<(usize, Option<Self>)> {
        let Some(seen) = self.seen(ids, has_next) else {
            let again = Self { restarts: self.restarts.checked_add(1)?, ..Self::start(first) };
            return (again.restarts <= RESTARTS).then_some((ids.len(), Some(again)));
        };
        let Some(last) = ids.last().filter(|_| has_next) else { return Some((seen, None)) };
        let shared = OVERLAP.min(ids.len().div_ceil(2));
        let offset = self.offset.checked_add(u32::try_from(ids.len() - shared).ok()?)?;
        let anchor = Some(((*last).to_owned(), shared - 1));
        Some((seen, Some(Self { offset, anchor, ..self })))
    }

    /// How many of the page's first rows have surely been seen. `None` if the thread is lost.
    fn seen(&self, ids: &[&str], has_next: bool) -> Option<usize> {
        let Some((anchor, expected)) = &self.anchor else { return Some(0) };
        let found = ids.iter().position(|id| id == anchor)?;
        if has_next && found + 1 == ids.len() {
            return None;
        }
        // An anchor that comes late may itself have moved, past rows that are new to us.
        Some(if found <= *expected { found + 1 } else { 0 })
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.offset, self.restarts)?;
        self.anchor.iter().try_for_each(|(id, index)| write!(f, ":{index}:{id}"))
    }
}

impl FromStr for Place {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut parts = text.splitn(4, ':');
        let mut read = || {
            let (offset, restarts) = (parts.next()?.parse().ok()?, parts.next()?.parse().ok()?);
            let anchor = match parts.next() {
                Some(index) => Some((parts.next()?.to_owned(), index.parse().ok()?)),
                None => None,
            };
            Some(Self { offset, restarts, anchor })
        };
        read().ok_or_else(|| Error::invalid(format!("{text:?} is not a cursor of RMT")))
    }
}
