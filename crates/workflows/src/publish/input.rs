//! The products of a run: each GTIN once, and described only when it is needed.

use std::{borrow::Cow, collections::HashMap};

use markirovka_core::{Description, Field, Gtin, Problem, ProductList};

use crate::fit::Places;

/// A product of the list, under the GTIN that it is published with.
#[derive(Debug, Clone, Copy)]
pub(super) struct Listed {
    pub(super) index: usize,
    pub(super) gtin: Gtin,
    /// The GTIN only stands in for one that is not issued, so nothing may be written under it.
    pub(super) is_provisional: bool,
}

pub(super) struct Input<'a> {
    list: &'a dyn ProductList,
    pub(super) products: Vec<Listed>,
    /// Rows that are left out for repeating a GTIN.
    pub(super) refused: Vec<Problem>,
    /// What is wrong with the first row of such a GTIN, by its index.
    conflicts: HashMap<usize, Vec<Problem>>,
}

impl<'a> Input<'a> {
    /// A GTIN that is described twice in the same words counts once. If the words differ, neither is
    /// published, since there is no telling which is right.
    pub(super) fn new(list: &'a dyn ProductList, all: Vec<Listed>) -> Self {
        let mut input =
            Self { list, products: Vec::new(), refused: Vec::new(), conflicts: HashMap::new() };
        let mut first_of = HashMap::new();
        for listed in all {
            let first_index = *first_of.entry(listed.gtin).or_insert(listed.index);
            if first_index == listed.index {
                input.products.push(listed);
                continue;
            }
            let first = list.description(first_index, listed.gtin);
            let repeat = list.description(listed.index, listed.gtin);
            if first.product != repeat.product || first.properties != repeat.properties {
                input.refused.push(conflict(&repeat, &first));
                input.conflicts.entry(first_index).or_default().push(conflict(&first, &repeat));
            }
        }
        input
    }

    pub(super) fn description(&self, listed: Listed) -> Cow<'a, Description> {
        let mut description = self.list.description(listed.index, listed.gtin);
        if let Some(conflicts) = self.conflicts.get(&listed.index) {
            description.to_mut().problems.extend(conflicts.iter().take(20).cloned());
        }
        description
    }
}

fn conflict(at: &Description, other: &Description) -> Problem {
    let place = other.row.map_or("elsewhere".to_owned(), |row| format!("in row {row}"));
    let message = format!("{} also stands {place}, with different data", at.product.gtin);
    Places::of(at).locate(Problem::error(message).field(Field::Gtin))
}
