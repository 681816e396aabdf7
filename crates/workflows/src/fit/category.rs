use std::{
    collections::{BTreeMap, HashMap},
    sync::Arc,
};

use markirovka_core::{FeedCapabilities, Field, Requirements, ValueKind, text::fold};

use super::places::usual_heading;

/// One catalog's requirements for one category, with what every row needs to look up in them.
#[derive(Debug)]
pub(crate) struct Category {
    pub(crate) system: &'static str,
    pub(crate) requirements: Requirements,
    /// The positions of the rules that a shared column fills, by the column's folded name.
    by_name: HashMap<String, Vec<usize>>,
    /// For each field, the heading under which to add its column.
    pub(super) headings: Arc<BTreeMap<Field, String>>,
}

impl Category {
    pub(crate) fn new(
        system: &'static str,
        abilities: &FeedCapabilities,
        requirements: Requirements,
    ) -> Self {
        let mut by_name = HashMap::<_, Vec<_>>::new();
        let mut headings = BTreeMap::new();
        for (position, rule) in requirements.rules.iter().enumerate() {
            let id = rule.field.as_str();
            let named_selector = abilities.named_selectors.iter().find(|(own, _)| *own == id);
            // Other selectors hold a catalog's own codes, so no shared column fills them.
            let name = match named_selector {
                Some((_, name)) => Some(*name),
                None if abilities.selectors.contains(&id) => None,
                None => Some(rule.name.as_str()),
            };
            if let Some(name) = name {
                by_name.entry(fold(name)).or_default().push(position);
            }
            headings.insert(rule.field.clone(), usual_heading(system, rule));
        }
        Self { system, requirements, by_name, headings: Arc::new(headings) }
    }

    /// The positions of the rules that a shared column called `name` fills, and the unit that the name
    /// ends in, as `Объем, мл` and `Объем (мл)` do. A rule's own name may end so too, and then it wins.
    pub(super) fn rules_named<'n>(&self, name: &'n str) -> (&[usize], Option<&'n str>) {
        if let Some(positions) = self.by_name.get(&fold(name)) {
            return (positions, None);
        }
        let in_brackets = name.strip_suffix(')').and_then(|name| name.rsplit_once('('));
        let Some((name, unit)) = in_brackets.or_else(|| name.rsplit_once(',')) else {
            return (&[], None);
        };
        let has_units = |position: &usize| {
            let rule = self.requirements.rules.get(*position);
            rule.is_some_and(|rule| {
                !rule.units.is_empty()
                    || matches!(rule.kind, ValueKind::Integer | ValueKind::Number)
            })
        };
        match self.by_name.get(&fold(name)) {
            Some(positions) if positions.iter().all(has_units) => (positions, Some(unit.trim())),
            _ => (&[], None),
        }
    }

    /// The names that a shared column may have.
    pub(crate) fn shared_names(&self) -> impl Iterator<Item = &str> {
        let rules =
            self.by_name.values().flatten().filter_map(|at| self.requirements.rules.get(*at));
        rules.map(|rule| rule.name.as_str())
    }
}
