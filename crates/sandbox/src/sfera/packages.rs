use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{SferaSandbox, attributes::Attribute, call::*};

const GROUP: &str = "Групповая";
const TRANSPORT: &str = "Транспортная";
/// The transport packages that one unit or one group package can have.
const MOST_TRANSPORT: usize = 9;

#[derive(Serialize, Deserialize)]
pub(super) struct Package {
    pub(super) product: Id,
    parent: Option<Id>,
    fields: Fields,
    pub(super) attributes: Vec<Attribute>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Fields {
    prod_name: Option<String>,
    prod_description: Option<String>,
    ppck_prod_id: Option<String>,
    ppck_type: Option<String>,
    ppck_parent_id: Option<String>,
}

impl Package {
    pub(super) fn shipping_box(product: Id, attributes: Vec<Attribute>) -> Self {
        let fields = Fields {
            prod_name: Some("Короб".into()),
            ppck_prod_id: Some(product.to_string()),
            ppck_type: Some(TRANSPORT.into()),
            ..Fields::default()
        };
        Self { product, parent: None, fields, attributes }
    }

    fn is(&self, package_type: &str) -> bool {
        self.fields.ppck_type.as_deref() == Some(package_type)
    }
}

impl SferaSandbox {
    pub(super) fn packages_of(&self, product: Id) -> Vec<Value> {
        let render = |(id, package): (&Id, &Package)| {
            without_nulls(json!({
                "id": id.to_string(),
                "prod_id": product.to_string(),
                "parent_id": package.parent.map(|id| id.to_string()),
                "type": package.fields.ppck_type,
                "name": package.fields.prod_name,
                "description": package.fields.prod_description,
                "attrs": Vec::from_iter(package.attributes.iter().map(Attribute::render)),
                "files": self.files_of(*id),
            }))
        };
        self.packages.iter().filter(|(_, it)| it.product == product).map(render).collect()
    }

    pub(super) fn add_package(&mut self, call: &Call) -> Answer {
        let id = self.next_id();
        self.put_package(call, id, call.data()?)
    }

    pub(super) fn update_package(&mut self, call: &Call) -> Answer {
        let id = call.id()?;
        let old = self.packages.get(&id).ok_or_else(Refusal::absent)?;
        self.put_package(call, id, patched(&old.fields, &call.data()?)?)
    }

    pub(super) fn delete_package(&mut self, call: &Call) -> Answer {
        let id = call.id()?;
        if self.packages.values().any(|package| package.parent == Some(id)) {
            return Err(Refusal::new(409, "Упаковка входит в другую упаковку"));
        }
        let package = self.packages.remove(&id).ok_or_else(Refusal::absent)?;
        self.drop_orphaned_files();
        self.touch(package.product, call.now);
        call.done(id)
    }

    fn put_package(&mut self, call: &Call, id: Id, fields: Fields) -> Answer {
        required_text(fields.prod_name.as_deref(), "prod_name")?;
        one_of(required(fields.ppck_type.as_deref(), "ppck_type")?, &[GROUP, TRANSPORT])?;
        let product = parse_id(required(fields.ppck_prod_id.as_deref(), "ppck_prod_id")?)?;
        self.own_product(product)?;
        let parent = fields.ppck_parent_id.as_deref().filter(|id| !id.is_empty());
        let parent = parent.map(parse_id).transpose()?;
        let mut package = Package { product, parent, fields, attributes: Vec::new() };

        let others =
            || self.packages.iter().filter(|(other, it)| **other != id && it.product == product);
        let is_group = |parent| others().any(|(other, it)| *other == parent && it.is(GROUP));
        if parent.is_some_and(|parent| !package.is(TRANSPORT) || !is_group(parent)) {
            return Err(Refusal::invalid(
                "Вышестоящей может быть только групповая упаковка товара",
            ));
        }
        let siblings = others().filter(|(_, it)| it.parent == parent && it.is(TRANSPORT));
        if package.is(TRANSPORT) && siblings.count() >= MOST_TRANSPORT {
            return Err(Refusal::invalid("Допустимо не более 9 транспортных упаковок"));
        }
        package.attributes =
            self.packages.remove(&id).map(|old| old.attributes).unwrap_or_default();
        self.packages.insert(id, package);
        self.touch(product, call.now);
        call.done(id)
    }
}
