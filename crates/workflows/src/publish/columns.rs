use std::collections::BTreeMap;

use markirovka_core::{
    Description, Field, Problem, Product, PropertyKey,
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

    let shared_names = runs.iter().flat_map(|run| {
        let rules = run.requirements.values().flatten().flat_map(|found| &found.rules);
        rules.filter(|rule| !run.abilities.selectors.contains(&rule.field.as_str()))
    });
    let mut names: Vec<_> = shared_names.map(|rule| rule.name.as_str()).collect();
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

/// The same for packaging and pictures, which not every catalog has a place for. What comes from
/// another catalog was chosen by nobody, so there each target that drops it is named.
fn unkept(descriptions: &[Description], runs: &[Run<'_>]) -> Vec<Problem> {
    type Has = fn(&Product) -> bool;
    let has: [(Field, Has); 2] = [
        (Field::Packaging, |product| !product.packaging.is_empty()),
        (Field::Images, |product| !product.images.is_empty()),
    ];
    let warning = |(field, has): (Field, Has)| {
        let given = descriptions.iter().find(|item| has(&item.product))?;
        let drops = |run: &&Run<'_>| {
            let mut found = run.requirements.values().flatten().peekable();
            found.peek().is_some() && found.all(|found| found.rule(&field).is_none())
        };
        let dropping: Vec<_> = runs.iter().filter(drops).map(|run| run.system).collect();
        let is_news = dropping.len() == runs.len() || !given.columns.contains_key(&field);
        let message =
            format!("it is left out of {}, which has no place for it", dropping.join(", "));
        (is_news && !dropping.is_empty()).then(|| Problem::warning(message).field(field))
    };
    has.into_iter().filter_map(warning).collect()
}
