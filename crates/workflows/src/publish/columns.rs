//! Remarks on a sheet's columns as a whole.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use markirovka_core::{
    Description, Field, Problem, PropertyKey,
    text::{HEADINGS, nearest},
};

use super::{Action, Mode, run::Run};

/// The columns of the rows whose requirements one target has found.
#[derive(Default)]
pub(super) struct ColumnUse {
    properties: HashMap<PropertyKey, PropertyUse>,
    /// Packaging and pictures, if any row has them, and whether they have a column.
    optional_fields: BTreeMap<Field, bool>,
}

struct PropertyUse {
    column: Option<String>,
    is_used: bool,
}

impl ColumnUse {
    /// `used` says of each property whether the target has a field for it.
    pub(super) fn note(&mut self, description: &Description, used: &[bool]) {
        for (property, &is_used) in description.properties.iter().zip(used) {
            if let Some(known) = self.properties.get_mut(&property.key) {
                known.is_used |= is_used;
            } else {
                let column = property.column.clone();
                self.properties.insert(property.key.clone(), PropertyUse { column, is_used });
            }
        }
        let product = &description.product;
        let optional =
            [(Field::Packaging, product.packaging.len()), (Field::Images, product.images.len())];
        for (field, _) in optional.into_iter().filter(|(_, values)| *values > 0) {
            let has_column = description.columns.contains_key(&field);
            self.optional_fields.entry(field).or_insert(has_column);
        }
    }
}

pub(super) fn warnings(runs: &[Run<'_>]) -> Vec<Problem> {
    let mut warnings = unknown(runs);
    warnings.extend(unkept(runs));
    warnings.extend(runs.iter().filter_map(final_fields));
    warnings
}

/// A warning for each column that no target has a field for, so that a slip in a heading does not
/// lose a value in silence.
fn unknown(runs: &[Run<'_>]) -> Vec<Problem> {
    let mut columns = BTreeMap::new();
    for (key, usage) in runs.iter().flat_map(|run| &run.columns.properties) {
        columns.entry(key).or_insert(usage.column.as_ref());
    }
    let categories = runs.iter().flat_map(|run| run.categories.found());
    let mut names: Vec<_> = categories.flat_map(|category| category.shared_names()).collect();
    names.sort_unstable();
    names.extend(HEADINGS.iter().flat_map(|(_, headings)| *headings));

    let mut warnings = Vec::new();
    for (key, column) in columns {
        let concerned: Vec<_> = runs.iter().filter(|run| concerns(key, run)).collect();
        if concerned.is_empty() || !concerned.iter().all(|run| is_unknown_to(key, run)) {
            continue;
        }
        let (name, near) = match key {
            PropertyKey::Named(name) => (name.clone(), nearest(name, names.iter().copied())),
            PropertyKey::Own { system, id } => (format!("{system}:{id}"), None),
            _ => continue,
        };
        let hint = near.map(|near| format!("; did you mean \"{near}\"?")).unwrap_or_default();
        let message = format!("no target has such an attribute, so it is left out{hint}");
        warnings.push(Problem::warning(message).column(column.cloned().unwrap_or(name)));
    }
    warnings
}

fn concerns(key: &PropertyKey, run: &Run<'_>) -> bool {
    match key {
        PropertyKey::Own { system, .. } => system.eq_ignore_ascii_case(run.system),
        _ => true,
    }
}

fn is_unknown_to(key: &PropertyKey, run: &Run<'_>) -> bool {
    let is_selector = match key {
        PropertyKey::Own { id, .. } => run.abilities.selectors.contains(&id.as_str()),
        PropertyKey::Named(name) => run
            .abilities
            .named_selectors
            .iter()
            .any(|(_, own)| markirovka_core::text::same(own, name)),
        _ => false,
    };
    !is_selector && run.columns.properties.get(key).is_some_and(|usage| !usage.is_used)
}

/// The same for packaging and pictures, which not every catalog has a place for. What comes from
/// another catalog was chosen by nobody, so there each target that drops it is named.
fn unkept(runs: &[Run<'_>]) -> Vec<Problem> {
    let mut warnings = Vec::new();
    for field in [Field::Packaging, Field::Images] {
        let Some(has_column) = runs.iter().find_map(|run| run.columns.optional_fields.get(&field))
        else {
            continue;
        };
        let drops = |run: &&Run<'_>| {
            let mut found = run.categories.found().peekable();
            found.peek().is_some() && found.all(|found| found.requirements.rule(&field).is_none())
        };
        let dropping: Vec<_> = runs.iter().filter(drops).map(|run| run.system).collect();
        if !dropping.is_empty() && (dropping.len() == runs.len() || !has_column) {
            let message =
                format!("it is left out of {}, which has no place for it", dropping.join(", "));
            warnings.push(Problem::warning(message).field(field));
        }
    }
    warnings
}

/// A plan that would make cards names the fields that cannot be mended afterwards.
fn final_fields(run: &Run<'_>) -> Option<Problem> {
    let mut lines = run.items.iter().filter_map(|item| item.line.as_ref());
    if run.mode != Mode::Plan || !lines.any(|line| line.action == Action::Create) {
        return None;
    }
    let rules = run.categories.found().flat_map(|category| &category.requirements.rules);
    let names: BTreeSet<_> =
        rules.filter(|rule| rule.is_final && rule.required).map(|rule| &rule.name).collect();
    let names: Vec<_> = names.into_iter().map(|name| format!("\"{name}\"")).collect();
    let message =
        format!("in {}, these cannot change after publication: {}", run.system, names.join(", "));
    (!names.is_empty()).then(|| Problem::warning(message))
}
