use std::collections::BTreeMap;

use markirovka_core::{
    Description, Field, Problem, PropertyKey,
    text::{HEADINGS, nearest},
};

use super::run::Run;

/// A warning for each column that no target has a field for, so that a slip in a heading does not
/// lose a value in silence.
pub(super) fn unknown(descriptions: &[Description], runs: &[Run<'_>]) -> Vec<Problem> {
    let mut unknown = BTreeMap::new();
    for (at, description) in descriptions.iter().enumerate() {
        for property in &description.properties {
            let concerned = runs.iter().filter(|run| match &property.key {
                PropertyKey::Own { system, .. } => system.eq_ignore_ascii_case(run.system),
                _ => true,
            });
            let is_unknown_to = |run: &Run<'_>| {
                let selects = matches!(&property.key, PropertyKey::Own { id, .. } if run.abilities.selectors.contains(&id.as_str()));
                run.items.get(at).is_some_and(|item| item.is_fitted)
                    && !selects
                    && !run.used.contains(&property.key)
            };
            if concerned.clone().next().is_some() && concerned.clone().all(is_unknown_to) {
                unknown.entry(&property.key).or_insert(property.column.as_ref());
            }
        }
    }

    let requirements = runs.iter().flat_map(|run| run.requirements.values().flatten());
    let mut names: Vec<_> =
        requirements.flat_map(|found| &found.rules).map(|rule| rule.name.as_str()).collect();
    names.sort_unstable();
    names.extend(HEADINGS.iter().flat_map(|(_, headings)| *headings));
    let warning = |(key, column): (&PropertyKey, Option<&String>)| {
        let (name, near) = match key {
            PropertyKey::Named(name) => (name.clone(), nearest(name, names.iter().copied())),
            PropertyKey::Own { system, id } => (format!("{system}:{id}"), None),
            other => (format!("{other:?}"), None),
        };
        let hint = near.map(|near| format!("; did you mean \"{near}\"?")).unwrap_or_default();
        Problem::warning(format!("no target has such an attribute, so it is left out{hint}"))
            .column(column.cloned().unwrap_or(name))
    };
    unknown.into_iter().map(warning).chain(unkept(descriptions, runs)).collect()
}

/// The same for packaging and pictures, which not every catalog has a place for.
fn unkept(descriptions: &[Description], runs: &[Run<'_>]) -> impl Iterator<Item = Problem> {
    let given = [
        (Field::Packaging, descriptions.iter().any(|item| !item.product.packaging.is_empty())),
        (Field::Images, descriptions.iter().any(|item| !item.product.images.is_empty())),
    ];
    let found: Vec<_> = runs.iter().flat_map(|run| run.requirements.values().flatten()).collect();
    let is_unkept = move |field: &Field| {
        !found.is_empty() && found.iter().all(|found| found.rule(field).is_none())
    };
    let fields = given.into_iter().filter(move |(field, is_given)| *is_given && is_unkept(field));
    fields.map(|(field, _)| Problem::warning("no target keeps it, so it is left out").field(field))
}
