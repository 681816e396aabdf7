use std::{collections::BTreeMap, sync::Arc};

use markirovka_core::{Description, Field, Problem, Rule};
use serde::{Deserialize, Serialize};

use super::Category;

/// Where in the sheet a card's values stood. It is stored, so that a rejection that comes days
/// later is still traced to its cell.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Places {
    pub(crate) row: Option<usize>,
    columns: BTreeMap<Field, String>,
    /// For fields that have no column: the heading under which to add one.
    #[serde(skip)]
    headings: Arc<BTreeMap<Field, String>>,
}

impl Places {
    pub(crate) fn of(description: &Description) -> Self {
        Self { row: description.row, columns: description.columns.clone(), ..Self::default() }
    }

    pub(super) fn in_category(description: &Description, category: &Category) -> Self {
        Self { headings: category.headings.clone(), ..Self::of(description) }
    }

    pub(super) fn note(&mut self, field: &Field, column: Option<&str>) {
        if let Some(column) = column {
            self.columns.insert(field.clone(), column.to_owned());
        }
    }

    /// The heading by which the user knows `field`.
    pub(crate) fn heading<'a>(&'a self, field: &'a Field) -> &'a str {
        self.columns
            .get(field)
            .or_else(|| self.headings.get(field))
            .map_or(field.as_str(), String::as_str)
    }

    pub(crate) fn locate(&self, mut problem: Problem) -> Problem {
        problem.row = problem.row.or(self.row);
        if problem.column.is_none() {
            problem.column = problem.field.as_ref().map(|field| self.heading(field).to_owned());
        }
        problem
    }
}

/// The heading under which to add a field's column. A system's own fields have words for ids.
pub(super) fn usual_heading(system: &str, rule: &Rule) -> String {
    match &rule.field {
        Field::Attribute(id) if id.starts_with(|c: char| c.is_ascii_alphabetic()) => {
            format!("{system}:{id}")
        }
        Field::Attribute(_) => rule.name.clone(),
        neutral => neutral.to_string(),
    }
}
