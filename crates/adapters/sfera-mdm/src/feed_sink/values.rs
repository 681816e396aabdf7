//! Bringing the attributes of one product or package to the wanted values.

use futures::TryStreamExt;
use markirovka_core::{Attribute, Field, Gtin, Problem, Value, text::fold};

use super::refusal::{WriteError, problem_in};
use crate::{
    Sfera,
    api::{self, AttributeDefinition, FieldValue},
    config::guesses::GTIN,
    convert::{
        names::{Named, filled, text_of},
        rules::takes_many,
    },
    definitions::Definitions,
};

const GTIN_AS_ATTRIBUTE: &str = "give the GTIN in its own field, not as an attribute";

/// What one attribute should hold.
pub(super) struct WantedValue {
    field: Field,
    /// The names that it may go by, or the id of its definition.
    keys: Vec<String>,
    /// Empty to take the attribute off.
    values: Vec<FieldValue>,
    unit: Option<String>,
}

impl WantedValue {
    pub(super) fn neutral(field: Field, names: &[&str], value: Option<FieldValue>) -> Self {
        let keys = names.iter().map(|name| fold(name)).collect();
        Self { field, keys, values: value.into_iter().collect(), unit: None }
    }

    /// In its shortest form, as Sfera's own users write it.
    pub(super) fn gtin(field: Field, gtin: Option<Gtin>) -> Self {
        Self::neutral(field, &[GTIN], gtin.map(|gtin| gtin.shortest().into()))
    }

    pub(super) fn attribute(attribute: &Attribute) -> Result<Self, Problem> {
        let field = Field::Attribute(attribute.id.clone());
        let unit = attribute.values.first().and_then(|value| value.unit.clone());
        if attribute.values.iter().any(|value| value.unit != unit) {
            return Err(problem_in(field, "all its values must have the same unit"));
        }
        let key = fold(&attribute.id);
        if key == fold(GTIN) {
            return Err(problem_in(field, GTIN_AS_ATTRIBUTE));
        }
        let mut values = Vec::new();
        for value in &attribute.values {
            values.push(match &value.value {
                Value::Text(text) => text.as_str().into(),
                Value::Number(number) => (*number).into(),
                Value::Boolean(flag) => (*flag).into(),
                Value::Date(day) => (*day).into(),
                _ => return Err(problem_in(field, "an attribute cannot hold a file")),
            });
        }
        Ok(Self { field, keys: vec![key], values, unit })
    }

    /// Its definition: that of the name under which the owner holds it, or else the first.
    fn definition<'a>(
        &self,
        definitions: &'a Definitions,
        held: &[api::Attribute],
    ) -> Option<&'a AttributeDefinition> {
        let candidates = definitions.matching(&self.keys);
        let in_use = candidates.iter().find(|it| filled(held, &[it.name()]).is_some());
        in_use.or(candidates.first()).copied()
    }

    /// Whether `definitions` have all that is needed to write it.
    fn is_defined(&self, definitions: &Definitions) -> bool {
        let Some(definition) = self.definition(definitions, &[]) else { return false };
        self.unit.is_none() || definitions.unit_of(definition).is_some()
    }

    /// All its values as the one that Sfera takes.
    fn joined(&self, definition: &AttributeDefinition) -> Result<Option<FieldValue>, &'static str> {
        if self.values.len() <= 1 {
            return Ok(self.values.first().cloned());
        }
        if !takes_many(definition) {
            return Err("it takes one value");
        }
        let texts: Vec<_> = self.values.iter().map(FieldValue::to_string).collect();
        if texts.iter().any(|text| text.contains(';')) {
            return Err("a value cannot hold \";\"");
        }
        Ok(Some(texts.join(";").into()))
    }
}

/// One attribute to set, or with no value to take off.
pub(super) struct Step<'a> {
    field: &'a Field,
    definition: &'a AttributeDefinition,
    value: Option<FieldValue>,
}

impl Sfera {
    /// Writes what differs between `held` and `wanted`, or nothing if a value has no place to go.
    pub(super) async fn write_values(
        &self,
        owner_id: &str,
        held: &[api::Attribute],
        wanted: &[WantedValue],
    ) -> Result<(), WriteError> {
        if wanted.is_empty() {
            return Ok(());
        }
        let definitions = self.definitions_for(owner_id, wanted).await?;
        for Step { field, definition, value } in plan_steps(&definitions, held, wanted)? {
            let name = [definition.name()];
            let present = match filled(held, &name) {
                Some((attribute, _)) => Some(attribute),
                None => held.iter().find(|attribute| attribute.is_one_of(&name)),
            };
            let written = match (present, value) {
                (Some(old), Some(new)) if text_of(old) == Some(&new.to_string()) => Ok(()),
                (Some(old), Some(new)) => self.set_attr_value(&old.id, new).await,
                (Some(old), None) => self.delete_attribute(&old.id).await,
                (None, Some(new)) => {
                    self.add_attribute(owner_id, &definition.id, Some(new)).await.map(drop)
                }
                (None, None) => Ok(()),
            };
            written.map_err(|error| WriteError::of_change(error, Some(field)))?;
        }
        Ok(())
    }

    async fn definitions_for(
        &self,
        owner_id: &str,
        wanted: &[WantedValue],
    ) -> markirovka_core::Result<Definitions> {
        let own = self.stream_attributes(Some(owner_id), &[]).try_collect().await?;
        let own = Definitions::new(own);
        if wanted.iter().all(|value| value.is_defined(&own)) {
            return Ok(own);
        }
        // The API gives a product no category, so Sfera may list few attributes for it.
        let others: Vec<_> = self.stream_attributes(None, &[]).try_collect().await?;
        Ok(Definitions::new([own.all(), &others].concat()))
    }
}

/// Finds the definition of each wanted value, or names every value that has no place to go.
pub(super) fn plan_steps<'a>(
    definitions: &'a Definitions,
    held: &[api::Attribute],
    wanted: &'a [WantedValue],
) -> Result<Vec<Step<'a>>, Vec<Problem>> {
    let mut steps: Vec<Step> = Vec::new();
    let mut problems = Vec::new();
    for value in wanted {
        let field = &value.field;
        let mut refuse = |cause| problems.push(problem_in(field.clone(), cause));
        let Some(definition) = value.definition(definitions, held) else {
            // An update always carries the TN VED code, also where there is no rule for it.
            if *field != Field::Tnved {
                refuse("Sfera has no attribute for it");
            }
            continue;
        };
        // A definition's id can name the GTIN too. A card whose GTIN changed would be made again.
        if matches!(field, Field::Attribute(_)) && definition.is_one_of(&[GTIN]) {
            refuse(GTIN_AS_ATTRIBUTE);
        }
        if steps.iter().any(|step| step.definition.id == definition.id) {
            refuse("it is given twice");
        }
        match value.joined(definition) {
            Ok(joined) => steps.push(Step { field, definition, value: joined }),
            Err(cause) => refuse(cause),
        }
        if let Some(unit) = value.unit.as_deref() {
            match definitions.unit_of(definition) {
                Some(definition) => {
                    steps.push(Step { field, definition, value: Some(unit.into()) });
                }
                None => refuse("it takes no unit"),
            }
        }
    }
    if problems.is_empty() { Ok(steps) } else { Err(problems) }
}
