//! Bringing the attributes of one product or package to the wanted values.

use futures::TryStreamExt;
use markirovka_core::{Attribute, Error, ErrorKind, Field, Gtin, Problem, Value, text::fold};

use crate::{
    Sfera,
    api::{self, AttributeDefinition, FieldValue},
    config::guesses::GTIN,
    convert::{
        names::{Named, Units, filled, text_of},
        rules::takes_many,
    },
};

const GTIN_AS_ATTRIBUTE: &str = "the GTIN is not given as an attribute";

/// Why a card was not finished.
pub(super) enum Stop {
    /// The card is at fault.
    Refused(Vec<Problem>),
    /// The service or the way to it is.
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub(super) fn refuse(field: Field, cause: impl Into<String>) -> Stop {
    Stop::Refused(vec![Problem::error(cause).field(field)])
}

/// Lays the service's refusal of a write at the door of `field`.
pub(super) fn refused_in(field: Option<&Field>) -> impl Fn(Error) -> Stop {
    move |error| {
        // Without Oracle's code, a 403 may be a gateway's, and says nothing about this card.
        let is_forbidden = error.kind() == ErrorKind::Forbidden && error.code().is_some();
        if !is_forbidden && !matches!(error.kind(), ErrorKind::Invalid | ErrorKind::Conflict) {
            return Stop::Failed(error);
        }
        let mut problem = Problem::error(error.message());
        problem.field = field.cloned();
        Stop::Refused(vec![problem])
    }
}

/// What one attribute should hold.
pub(super) struct Wanted {
    field: Field,
    /// The names that it may go by, or the id of its definition.
    keys: Vec<String>,
    /// None to take the attribute off.
    values: Vec<FieldValue>,
    unit: Option<String>,
}

impl Wanted {
    pub(super) fn neutral(field: Field, names: &[&str], value: Option<FieldValue>) -> Self {
        let keys = names.iter().map(|name| fold(name)).collect();
        Self { field, keys, values: value.into_iter().collect(), unit: None }
    }

    /// In its shortest form, as Sfera's own users write it.
    pub(super) fn gtin(field: Field, gtin: Option<Gtin>) -> Self {
        Self::neutral(field, &[GTIN], gtin.map(|gtin| gtin.shortest().into()))
    }

    pub(super) fn attribute(attribute: &Attribute) -> Result<Self, Stop> {
        let field = Field::Attribute(attribute.id.clone());
        let unit = attribute.values.first().and_then(|value| value.unit.clone());
        if attribute.values.iter().any(|value| value.unit != unit) {
            return Err(refuse(field, "all its values must have one unit"));
        }
        if fold(&attribute.id) == fold(GTIN) {
            return Err(refuse(field, GTIN_AS_ATTRIBUTE));
        }
        let values = attribute.values.iter().map(|value| match &value.value {
            Value::Text(text) => Ok(text.as_str().into()),
            Value::Number(number) => Ok((*number).into()),
            Value::Boolean(flag) => Ok((*flag).into()),
            Value::Date(day) => Ok((*day).into()),
            _ => Err(refuse(field.clone(), "an attribute cannot hold a file")),
        });
        let values = values.collect::<Result<_, _>>()?;
        Ok(Self { field, keys: vec![fold(&attribute.id)], values, unit })
    }

    /// Its definition: that of the name under which the owner holds it, or else the first.
    fn definition<'a>(
        &self,
        definitions: &'a [AttributeDefinition],
        held: &[api::Attribute],
    ) -> Option<&'a AttributeDefinition> {
        let meant = |one: &&AttributeDefinition| {
            self.keys.contains(&one.id) || self.keys.contains(&fold(one.name()))
        };
        definitions.iter().filter(meant).min_by_key(|one| filled(held, &[one.name()]).is_none())
    }

    /// Whether `definitions` have all that is needed to write it.
    fn is_defined(&self, definitions: &[AttributeDefinition]) -> bool {
        let has_unit =
            |one: &AttributeDefinition| Units::among(definitions).of(one.name()).is_some();
        self.definition(definitions, &[]).is_some_and(|one| self.unit.is_none() || has_unit(one))
    }

    fn joined(&self, definition: &AttributeDefinition) -> Result<Option<FieldValue>, &'static str> {
        let texts: Vec<_> = self.values.iter().map(FieldValue::to_string).collect();
        match self.values.as_slice() {
            [] | [_] => Ok(self.values.first().cloned()),
            _ if !takes_many(definition) => Err("it takes one value"),
            _ if texts.iter().any(|text| text.contains(';')) => Err("a value cannot hold \";\""),
            _ => Ok(Some(texts.join(";").into())),
        }
    }
}

/// One attribute to set, or with no value to take off.
struct Step<'a> {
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
        wanted: &[Wanted],
    ) -> Result<(), Stop> {
        if wanted.is_empty() {
            return Ok(());
        }
        let mut definitions: Vec<_> =
            self.stream_attributes(Some(owner_id), &[]).try_collect().await?;
        // The API gives a product no category, so few attributes may be said to apply to it.
        if !wanted.iter().all(|one| one.is_defined(&definitions)) {
            definitions.extend(self.stream_attributes(None, &[]).try_collect::<Vec<_>>().await?);
        }
        for Step { field, definition, value } in steps(&definitions, held, wanted)? {
            let name = [definition.name()];
            let present = filled(held, &name).map(|(attribute, _)| attribute);
            let present = present.or_else(|| held.iter().find(|one| one.is_one_of(&name)));
            let written = match (present, value) {
                (Some(old), Some(new)) if text_of(old) == Some(&new.to_string()) => Ok(()),
                (Some(old), Some(new)) => self.set_attr_value(&old.id, new).await,
                (Some(old), None) => self.delete_attribute(&old.id).await,
                (None, Some(new)) => {
                    self.add_attribute(owner_id, &definition.id, Some(new)).await.map(drop)
                }
                (None, None) => Ok(()),
            };
            written.map_err(refused_in(Some(field)))?;
        }
        Ok(())
    }
}

fn steps<'a>(
    definitions: &'a [AttributeDefinition],
    held: &[api::Attribute],
    wanted: &'a [Wanted],
) -> Result<Vec<Step<'a>>, Stop> {
    let units = Units::among(definitions);
    let (mut steps, mut problems) = (Vec::<Step>::new(), Vec::new());
    for one in wanted {
        let field = &one.field;
        let mut problem = |cause| problems.push(Problem::error(cause).field(field.clone()));
        let Some(definition) = one.definition(definitions, held) else {
            // An update always carries the TN VED code, also where there is no rule for it.
            if *field != Field::Tnved {
                problem("Sfera has no attribute for it");
            }
            continue;
        };
        // By its definition's id. With another GTIN, the card would be made again.
        if matches!(field, Field::Attribute(_)) && definition.is_one_of(&[GTIN]) {
            problem(GTIN_AS_ATTRIBUTE);
        }
        if steps.iter().any(|step| step.definition.id == definition.id) {
            problem("it is given twice");
        }
        match one.joined(definition) {
            Ok(value) => steps.push(Step { field, definition, value }),
            Err(cause) => problem(cause),
        }
        match (one.unit.as_deref(), units.of(definition.name())) {
            (Some(unit), Some(definition)) => {
                steps.push(Step { field, definition, value: Some(unit.into()) })
            }
            (Some(_), None) => problem("it takes no unit"),
            (None, _) => {}
        }
    }
    if problems.is_empty() { Ok(steps) } else { Err(Stop::Refused(problems)) }
}
