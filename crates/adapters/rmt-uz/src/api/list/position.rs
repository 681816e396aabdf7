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
pub(crate) struct ListPosition {
    pub(super) offset: u32,
    restarts: u8,
    /// The last id that was seen, and its index in the next page if nothing has shifted.
    anchor: Option<(String, usize)>,
}

impl ListPosition {
    pub(crate) fn start(offset: u32) -> Self {
        Self { offset, restarts: 0, anchor: None }
    }

    /// Takes the `ids` of the page at this position. Returns how many of its rows to skip, and the
    /// next position if there is one. A restart goes back to `first`. `None` means giving up.
    pub(super) fn advance(
        self,
        ids: &[&str],
        has_next: bool,
        first: u32,
    ) -> Option<(usize, Option<Self>)> {
        let Some(seen) = self.rows_already_seen(ids, has_next) else {
            if self.restarts >= RESTARTS {
                return None;
            }
            let restart = Self { restarts: self.restarts + 1, ..Self::start(first) };
            return Some((ids.len(), Some(restart)));
        };
        let Some(last) = ids.last().filter(|_| has_next) else { return Some((seen, None)) };
        let shared = OVERLAP.min(ids.len().div_ceil(2));
        let offset = self.offset.checked_add(u32::try_from(ids.len() - shared).ok()?)?;
        let anchor = Some(((*last).to_owned(), shared - 1));
        Some((seen, Some(Self { offset, anchor, ..self })))
    }

    /// How many of the page's first rows were on earlier pages. `None` if the list has shifted too
    /// far to tell.
    fn rows_already_seen(&self, ids: &[&str], has_next: bool) -> Option<usize> {
        let Some((anchor, expected)) = &self.anchor else { return Some(0) };
        let found = ids.iter().position(|id| id == anchor)?;
        if has_next && found + 1 == ids.len() {
            return None;
        }
        // If the anchor is later than expected, it may have moved past unseen rows, so skip none.
        Some(if found <= *expected { found + 1 } else { 0 })
    }
}

impl fmt::Display for ListPosition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.offset, self.restarts)?;
        if let Some((id, index)) = &self.anchor {
            write!(f, ":{index}:{id}")?;
        }
        Ok(())
    }
}

impl FromStr for ListPosition {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut parts = text.splitn(4, ':');
        let mut read = || {
            let offset = parts.next()?.parse().ok()?;
            let restarts = parts.next()?.parse().ok()?;
            let anchor = match parts.next() {
                Some(index) => Some((parts.next()?.to_owned(), index.parse().ok()?)),
                None => None,
            };
            Some(Self { offset, restarts, anchor })
        };
        read().ok_or_else(|| Error::invalid(format!("\"{text}\" is not a cursor of RMT")))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::{collection::vec, prelude::*};

    use super::*;

    #[derive(Debug, Clone, Copy)]
    enum Change {
        Insert,
        Delete,
        MoveToFront,
        MoveToBack,
    }

    fn changes() -> impl Strategy<Value = Vec<(Change, prop::sample::Index)>> {
        use Change::*;
        let change = prop::sample::select(vec![Insert, Delete, Delete, MoveToFront, MoveToBack]);
        vec((change, any::<prop::sample::Index>()), 0..40)
    }

    proptest! {
        #![proptest_config(markirovka_testkit::seeded(500))]

        #[test]
        fn no_card_that_stays_the_same_is_missed(size in 0..600_usize, rounds in vec(changes(), 0..5)) {
            let mut list: Vec<_> = (0..size).map(|id| format!("id:{id}")).collect();
            let mut unseen: BTreeSet<_> = list.iter().cloned().collect();
            let is_still = rounds.iter().all(Vec::is_empty);
            let mut given = 0;
            let mut rounds = rounds.into_iter().enumerate();
            let mut next = Some(ListPosition::start(0));
            while let Some(position) = next {
                prop_assert_eq!(&position.to_string().parse::<ListPosition>().unwrap(), &position);
                let rest = list.get(position.offset as usize..).unwrap_or_default();
                let ids: Vec<_> = rest.iter().take(100).map(String::as_str).collect();
                let (seen, after) = position.advance(&ids, rest.len() > 100, 0).unwrap();
                next = after;
                given += ids.len() - seen;
                unseen.retain(|id| !ids[seen..].contains(&id.as_str()));

                let (round, changes) = rounds.next().unwrap_or_default();
                for (number, (change, at)) in changes.into_iter().enumerate() {
                    let at = at.index(list.len() + 1);
                    if matches!(change, Change::Insert) || at == list.len() {
                        list.insert(at, format!("new:{round}:{number}"));
                        continue;
                    }
                    let id = list.remove(at);
                    unseen.remove(&id);
                    match change {
                        Change::MoveToFront => list.insert(0, id),
                        Change::MoveToBack => list.push(id),
                        _ => {}
                    }
                }
            }
            prop_assert_eq!(unseen, BTreeSet::new());
            prop_assert!(!is_still || given == size);
        }

        #[test]
        fn no_cursor_panics(text in "[0-9:a-]{0,30}", has_next: bool) {
            if let Ok(position) = text.parse::<ListPosition>() {
                let seen = position.advance(&["a", "1", ""], has_next, 0).map(|(seen, _)| seen);
                prop_assert!(seen <= Some(3));
            }
        }
    }
}
