//! Attribute definitions, indexed so that checking a card does not search through them all.

use std::collections::HashMap;

use markirovka_core::text::fold;

use crate::{
    api::AttributeDefinition,
    convert::names::{Named, Units},
};

pub(crate) struct Definitions {
    all: Vec<AttributeDefinition>,
    /// The positions in `all` for each id and each folded name.
    positions: HashMap<String, Vec<usize>>,
    /// The definition of an attribute's unit, by the id of the attribute's own definition.
    units: HashMap<String, AttributeDefinition>,
}

impl Definitions {
    pub(crate) fn new(all: Vec<AttributeDefinition>) -> Self {
        let unit_attributes = Units::among(&all);
        let mut positions: HashMap<String, Vec<usize>> = HashMap::new();
        let mut units = HashMap::new();
        for (position, definition) in all.iter().enumerate() {
            positions.entry(definition.id.clone()).or_default().push(position);
            positions.entry(fold(definition.name())).or_default().push(position);
            if let Some(unit) = unit_attributes.of(definition.name()) {
                units.insert(definition.id.clone(), unit.clone());
            }
        }
        Self { all, positions, units }
    }

    pub(crate) fn all(&self) -> &[AttributeDefinition] {
        &self.all
    }

    /// Those whose id or folded name is among `keys`, in the order in which they were given.
    pub(crate) fn matching(&self, keys: &[String]) -> Vec<&AttributeDefinition> {
        let mut found: Vec<usize> =
            keys.iter().filter_map(|key| self.positions.get(key)).flatten().copied().collect();
        found.sort_unstable();
        found.into_iter().filter_map(|position| self.all.get(position)).collect()
    }

    pub(crate) fn unit_of(&self, definition: &AttributeDefinition) -> Option<&AttributeDefinition> {
        self.units.get(&definition.id)
    }
}
