//! Which cells of a row are scans.

use markirovka_core::text::same;

use crate::{
    names::{code_tier, package_level},
    read::{cells::is_code, header::folded},
};

#[derive(Debug, Clone, Default)]
pub(super) struct ScanColumns {
    positions: Vec<usize>,
    /// The headings, if there is a header. Without one, whatever looks like a code is read.
    titles: Option<Vec<String>>,
    pub(super) are_identification: bool,
}

impl ScanColumns {
    /// The columns under the `chosen` headings, or else under the most specific heading of codes.
    pub(super) fn of_header(titles: &[&str], chosen: &[String]) -> Option<Self> {
        let rank = |title: &&str| match (code_tier(&folded(title)), package_level(&folded(title))) {
            (tier, _) if chosen.iter().any(|it| same(it, title)) => {
                Some((0, tier.is_some_and(|(_, it)| it)))
            }
            (Some((tier, are_identification)), _) => Some((tier + 1, are_identification)),
            (None, Some(level)) => Some((100 - level, false)),
            (None, None) => None,
        };
        let best = titles.iter().filter_map(rank).min()?;
        Some(Self {
            positions: (0..)
                .zip(titles)
                .filter(|(_, title)| rank(title) == Some(best))
                .map(|(at, _)| at)
                .collect(),
            titles: Some(titles.iter().map(|title| title.trim().to_owned()).collect()),
            are_identification: best.1,
        })
    }

    /// The columns in which this row has codes.
    pub(super) fn of_data(cells: &[&str]) -> Self {
        let positions = (0..).zip(cells).filter(|(_, cell)| is_code(cell)).map(|(at, _)| at);
        Self { positions: positions.collect(), ..Self::default() }
    }

    pub(super) fn width(&self) -> Option<usize> {
        self.titles.as_ref().map(Vec::len)
    }

    /// The positions of the row's scans. A row with none has an empty or a stray one, which is refused.
    pub(super) fn scans_in(&self, cells: &[&str]) -> Vec<usize> {
        let is_filled = |at: &usize| cells.get(*at).is_some_and(|cell| !cell.trim().is_empty());
        let is_scan = |at: &usize| {
            let is_untitled = self
                .titles
                .as_ref()
                .is_none_or(|titles| titles.get(*at).is_none_or(String::is_empty));
            self.positions.contains(at)
                || (is_untitled && cells.get(*at).is_some_and(|cell| is_code(cell)))
        };
        let mut found: Vec<_> = (0..cells.len()).filter(is_filled).filter(is_scan).collect();
        if found.is_empty() {
            found.extend(
                self.positions.first().copied().or_else(|| (0..cells.len()).find(is_filled)),
            );
        }
        found
    }

    /// The headings of the other columns in which this row has codes of its own.
    pub(super) fn rivals_in(&self, cells: &[&str]) -> Vec<&str> {
        let read: Vec<_> =
            self.positions.iter().filter_map(|at| cells.get(*at)).map(|cell| cell.trim()).collect();
        let is_other_code = |cell: &str| {
            is_code(cell) && !read.iter().any(|it| !it.is_empty() && it.starts_with(cell.trim()))
        };
        let titled = self.titles.iter().flatten().zip(cells).filter(|(title, _)| !title.is_empty());
        titled.filter(|(_, cell)| is_other_code(cell)).map(|(title, _)| title.as_str()).collect()
    }
}
