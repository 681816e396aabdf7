//! Which cells of a row are scans.

use std::collections::BTreeMap;

use markirovka_core::text::same;

use crate::{
    names::{REMARKS, code_tier, package_level},
    read::{cells::is_code, column_name, header::folded, source::Remarks},
};

#[derive(Debug, Clone, Default)]
pub(super) struct ScanColumns {
    positions: Vec<usize>,
    /// The headings, if there is a header. Without one, whatever looks like a code is read.
    titles: Option<Vec<String>>,
    pub(super) are_identification: bool,
    /// The user named them.
    is_chosen: bool,
    /// The other columns with data, each with whether it has codes.
    unread: BTreeMap<usize, bool>,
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
            is_chosen: best.0 == 0,
            unread: BTreeMap::new(),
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

    /// Notes the columns in which this row has something that the scans at `read` do not.
    pub(super) fn note_unread(&mut self, cells: &[&str], read: &[usize]) {
        let is_in_scan = |cell: &str| {
            read.iter().filter_map(|at| cells.get(*at)).any(|scan| scan.contains(cell))
        };
        for (position, cell) in cells.iter().map(|cell| cell.trim()).enumerate() {
            if !cell.is_empty() && !is_in_scan(cell) {
                *self.unread.entry(position).or_default() |= is_code(cell);
            }
        }
    }

    /// Says which columns are not read. Other codes under a heading of codes are a doubt.
    pub(super) fn remark_on_unread(&self, remarks: &mut Remarks) {
        let mut others = Vec::new();
        for (position, has_codes) in &self.unread {
            let title = self.titles.as_ref().and_then(|titles| titles.get(*position));
            let title = title.map_or("", String::as_str);
            let name = column_name(title, *position);
            if *has_codes && !self.is_chosen {
                let message =
                    format!("{name} holds other codes, which are not read; --column chooses");
                if code_tier(&folded(title)).is_some() {
                    remarks.doubt(message);
                } else {
                    remarks.warn(message);
                }
            } else if !REMARKS.contains(&folded(title).as_str()) {
                others.push(name);
            }
        }
        if !others.is_empty() {
            remarks.warn(format!("not read: {}", others.join(", ")));
        }
    }
}
