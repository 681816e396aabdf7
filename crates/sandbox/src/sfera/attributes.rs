//! The values of attributes. Each has an id of its own, apart from that of its definition.

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{
    SferaSandbox,
    call::*,
    schema::{Definition, GTIN},
};

#[derive(Serialize, Deserialize)]
pub(super) struct Attribute {
    pub(super) id: Id,
    pub(super) definition: Id,
    pub(super) value: Option<String>,
}

/// One change of an attribute's value.
#[derive(Serialize, Deserialize)]
pub(super) struct Edit {
    pub(super) attribute: Id,
    pub(super) name: String,
    pub(super) at: DateTime<Utc>,
    pub(super) old: Option<String>,
    pub(super) new: Option<String>,
}

impl Attribute {
    pub(super) fn render(&self) -> Value {
        let definition = Definition::with_id(self.definition).map(Definition::on_card);
        let own = json!({ "id": self.id.to_string(), "value": self.value });
        merged(definition.unwrap_or_default(), own)
    }
}

pub(super) fn value_of<'a>(attributes: &'a [Attribute], name: &str) -> Option<&'a str> {
    let definition = Definition::named(name)?.id;
    attributes.iter().find(|one| one.definition == definition)?.value.as_deref()
}

impl SferaSandbox {
    pub(super) fn get_attributes(&self, call: &Call) -> Answer {
        let query = call.query()?;
        let of_package = match query.id.as_deref().map(parse_id).transpose()? {
            Some(id) if self.packages.contains_key(&id) => Some(true),
            Some(id) => {
                self.product(id)?;
                Some(false)
            }
            None => None,
        };
        let applicable =
            Definition::all().filter(|one| of_package.is_none_or(|it| one.applies(it)));
        let all: Vec<_> =
            applicable.map(Definition::metadata).filter(|row| query.matches(row)).collect();
        let total = all.len();
        let rows = query.window(all.into_iter(), |row| row);
        let end = (query.start_row - 1).saturating_add(rows.len());
        let counts = json!({ "start_row": query.start_row, "end_row": end, "total_rows": total });
        Ok(merged(listed(rows)?, counts))
    }

    /// The manual does not say that a second value of one attribute is refused, so it is not.
    pub(super) fn add_attribute(&mut self, call: &Call) -> Answer {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct Data {
            attr_id: String,
            attr_value: Option<Text>,
        }
        let owner = call.id()?;
        let data: Data = call.data()?;
        let product = self.own_product_of(owner)?;
        let definition = Definition::with_id(parse_id(&data.attr_id)?)?;
        if !definition.applies(owner != product) {
            return Err(Refusal::invalid(format!("Атрибут «{}» неприменим", definition.name)));
        }
        let value = self.checked(definition, data.attr_value)?;
        let id = self.next_id();
        self.attributes_of(owner)?.push(Attribute { id, definition: definition.id, value: None });
        self.store(call, id, value)
    }

    pub(super) fn update_attribute(&mut self, call: &Call) -> Answer {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct Data {
            attr_value: Option<Text>,
        }
        self.replace_value(call, call.data::<Data>()?.attr_value)
    }

    pub(super) fn set_attr_value(&mut self, call: &Call) -> Answer {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct Data {
            value: Option<Text>,
        }
        self.replace_value(call, call.data::<Data>()?.value)
    }

    pub(super) fn delete_attribute(&mut self, call: &Call) -> Answer {
        let id = call.id()?;
        let (owner, _) = self.locate(id)?;
        let reply = self.store(call, id, None)?;
        self.attributes_of(owner)?.retain(|one| one.id != id);
        Ok(reply)
    }

    fn replace_value(&mut self, call: &Call, value: Option<Text>) -> Answer {
        let id = call.id()?;
        let value = self.checked(self.locate(id)?.1, value)?;
        self.store(call, id, value)
    }

    fn checked(&self, definition: Definition, value: Option<Text>) -> Answer<Option<String>> {
        if let Some(text) = self.rejections.get(definition.name) {
            return Err(Refusal::invalid(text));
        }
        let value = value.map(|text| text.0).filter(|text| !text.is_empty());
        if let Some(text) = &value {
            definition.check(text)?;
        }
        Ok(value)
    }

    fn store(&mut self, call: &Call, id: Id, new: Option<String>) -> Answer {
        let (owner, definition) = self.locate(id)?;
        let product = self.own_product_of(owner)?;
        if definition.name == GTIN
            && let Some(known_by) = self.creations.get_mut(&owner)
            && let Some(gtin) = new.as_ref().and_then(|text| text.parse().ok())
        {
            *known_by = Some(gtin);
        }
        let attribute = self.attributes_of(owner)?.iter_mut().find(|one| one.id == id);
        let old = attribute.and_then(|one| std::mem::replace(&mut one.value, new.clone()));
        let edit = Edit { attribute: id, name: definition.name.into(), at: call.now, old, new };
        self.own_product(product)?.edits.push(edit);
        self.touch(product, call.now);
        call.done(id)
    }

    /// The owner and the definition of the attribute `id`.
    fn locate(&self, id: Id) -> Answer<(Id, Definition)> {
        let products = self.products.iter().rev().map(|(owner, it)| (*owner, &it.attributes));
        let packages = self.packages.iter().map(|(owner, it)| (*owner, &it.attributes));
        let found = packages.chain(products).find_map(|(owner, attributes)| {
            Some((owner, attributes.iter().find(|one| one.id == id)?.definition))
        });
        let (owner, definition) = found.ok_or_else(Refusal::absent)?;
        Ok((owner, Definition::with_id(definition)?))
    }

    fn attributes_of(&mut self, owner: Id) -> Answer<&mut Vec<Attribute>> {
        let of_product = self.products.get_mut(&owner).map(|product| &mut product.attributes);
        let of_package = self.packages.get_mut(&owner).map(|package| &mut package.attributes);
        of_product.or(of_package).ok_or_else(Refusal::absent)
    }
}
