use chrono::{DateTime, SubsecRound, Utc};
use markirovka_core::Gtin;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{
    SferaSandbox,
    attributes::{Attribute, Edit, value_of},
    call::*,
    is_within,
    office::{OWN, PARTNER},
    schema::GTIN,
};

const LONGEST_NAME: usize = 1000;

/// What `getProducts` does with a filter that the manual does not show.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Filtering {
    /// `%` stands for any characters, anywhere. This is the default.
    Wildcards,
    /// A leading `%` is dropped, so only the start of a value is found.
    FromStart,
    /// No product meets it.
    MatchesNothing,
    /// Every product meets it.
    Ignored,
    /// The command is refused.
    Refused,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Product {
    pub(super) fields: Fields,
    pub(super) category: Option<Id>,
    /// A partner's product, which the account may see but not change.
    pub(super) is_foreign: bool,
    pub(super) attributes: Vec<Attribute>,
    /// When it was made, and each time that it changed.
    pub(super) changes: Vec<DateTime<Utc>>,
    pub(super) edits: Vec<Edit>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Fields {
    pub(super) prod_name: Option<String>,
    prod_description: Option<String>,
    prod_doc_link: Option<String>,
    prod_is_draft: Option<Flag>,
    prod_date_start: Option<Day>,
}

impl Fields {
    fn check(&self) -> Answer<()> {
        required_text(self.prod_name.as_deref(), "prod_name")?;
        if self.prod_name.as_ref().is_some_and(|name| name.len() > LONGEST_NAME) {
            return Err(Refusal::invalid("Слишком длинное название"));
        }
        required(self.prod_is_draft, "prod_is_draft").map(drop)
    }

    /// The manual's replies leave the flag out unless the product is a draft.
    fn draft(&self) -> Option<Flag> {
        self.prod_is_draft.filter(|flag| flag.0)
    }
}

impl Product {
    pub(super) fn named(name: &str, at: DateTime<Utc>) -> Self {
        let prod_name = Some(name.to_owned());
        let prod_is_draft = Some(Flag(false));
        Self::new(Fields { prod_name, prod_is_draft, ..Fields::default() }, at)
    }

    fn new(fields: Fields, at: DateTime<Utc>) -> Self {
        Self {
            fields,
            category: None,
            is_foreign: false,
            attributes: Vec::new(),
            changes: vec![at],
            edits: Vec::new(),
        }
    }

    pub(super) fn gtin_text(&self) -> Option<&str> {
        value_of(&self.attributes, GTIN)
    }

    pub(super) fn gtin(&self) -> Option<Gtin> {
        self.gtin_text()?.parse().ok()
    }

    pub(super) fn row(&self, id: Id) -> Value {
        let supplier = if self.is_foreign { PARTNER } else { OWN };
        json!({
            "id": id.to_string(),
            "name": self.fields.prod_name,
            "draft": self.fields.draft(),
            "date": self.changes.first().copied().map(Day::of),
            "gtin": self.gtin_text(),
            "supplier_gln": supplier.gln,
            "supplier_name": supplier.name,
        })
    }
}

impl SferaSandbox {
    pub(super) fn get_products(&self, call: &Call) -> Answer {
        let query = call.query()?;
        let filtering = |filter: &Filter| match filter.attr_name.as_str() {
            "prod_name" => self.name_filter,
            GTIN => self.gtin_filter,
            _ => Filtering::Wildcards,
        };
        if query.filter.iter().any(|filter| filtering(filter) == Filtering::Refused) {
            return Err(Refusal::invalid("Недопустимое условие отбора"));
        }
        let meets = |product: &Product, filter: &Filter| {
            let value = match filter.attr_name.as_str() {
                "prod_name" => product.fields.prod_name.as_deref(),
                "GLN поставщика" => {
                    Some(if product.is_foreign { PARTNER } else { OWN }.gln)
                }
                name => value_of(&product.attributes, name),
            };
            match filtering(filter) {
                Filtering::Wildcards => value.is_some_and(|value| filter.matches(value)),
                Filtering::FromStart => value.is_some_and(|value| filter.matches_start(value)),
                Filtering::Ignored => true,
                Filtering::MatchesNothing | Filtering::Refused => false,
            }
        };
        let is_too_new = |id: &Id, product: &Product| {
            let made = product.changes.first().filter(|_| self.creations.contains_key(id));
            made.is_some_and(|made| is_within(*made, self.listing_delay, call.now))
        };
        let found = self.products.iter().filter(|(id, product)| {
            !is_too_new(id, product) && query.filter.iter().all(|filter| meets(product, filter))
        });
        listed(query.window(found, |(id, product)| product.row(*id)))
    }

    pub(super) fn get_product(&self, call: &Call) -> Answer {
        let id = call.id()?;
        let product = self.product(id)?;
        let fields = &product.fields;
        let data = without_nulls(json!({
            "prod_category_id": product.category.map(|id| id.to_string()),
            "prod_name": fields.prod_name,
            "prod_description": fields.prod_description,
            "prod_doc_link": fields.prod_doc_link,
            "prod_is_draft": fields.draft(),
            "prod_date_start": fields.prod_date_start,
            "attrs": Vec::from_iter(product.attributes.iter().map(Attribute::render)),
            "packages": self.packages_of(id),
            "files": self.files_of(id),
        }));
        Ok(json!({ "success": true, "data": data }))
    }

    /// Drinks are not under veterinary control.
    pub(super) fn get_mercury_info(&self, call: &Call) -> Answer {
        self.product(call.id()?)?;
        listed(Vec::new())
    }

    pub(super) fn get_changes(&self, call: &Call) -> Answer {
        let in_period = period(call)?;
        let changed = self.products.iter().filter_map(|(id, product)| {
            let at = product.changes.iter().copied().filter(|at| in_period(*at)).max()?;
            let row = json!({ "id": id.to_string(), "gtin": product.gtin_text(), "changed": time_text(at) });
            Some(without_nulls(row))
        });
        listed(changed.collect())
    }

    pub(super) fn get_changed_fields(&self, call: &Call) -> Answer {
        let in_period = period(call)?;
        let edits = self.product(call.id()?)?.edits.iter().filter(|edit| in_period(edit.at));
        let render = |edit: &Edit| {
            json!({
                "id": edit.attribute.to_string(),
                "name": edit.name,
                "modify_time": time_text(edit.at),
                "old_value": edit.old,
                "new_value": edit.new,
            })
        };
        listed(edits.map(render).collect())
    }

    pub(super) fn add_product(&mut self, call: &Call) -> Answer {
        let fields: Fields = call.data()?;
        fields.check()?;
        let id = self.next_id();
        let name = fields.prod_name.as_deref().unwrap_or_default();
        let mut numbers = name.split(|c: char| !c.is_ascii_digit());
        self.creations.insert(id, numbers.find_map(|number| number.parse().ok()));
        self.products.insert(id, Product::new(fields, call.now));
        self.notify("insert", id, call.now);
        call.done(id)
    }

    pub(super) fn update_product(&mut self, call: &Call) -> Answer {
        let id = call.id()?;
        let product = self.own_product(id)?;
        let fields = patched(&product.fields, &call.data()?)?;
        fields.check()?;
        product.fields = fields;
        self.touch(id, call.now);
        call.done(id)
    }

    pub(super) fn delete_product(&mut self, call: &Call) -> Answer {
        let id = call.id()?;
        self.own_product(id)?;
        self.remove_product(id);
        self.notify("delete", id, call.now);
        call.done(id)
    }

    pub(super) fn remove_product(&mut self, id: Id) {
        self.products.remove(&id);
        self.packages.retain(|_, package| package.product != id);
        for catalog in self.catalogs.values_mut() {
            catalog.items.retain(|_, item| *item != id);
        }
        self.drop_orphaned_files();
    }

    pub(super) fn product(&self, id: Id) -> Answer<&Product> {
        self.products.get(&id).ok_or_else(Refusal::absent)
    }

    pub(super) fn own_product(&mut self, id: Id) -> Answer<&mut Product> {
        let product = self.products.get_mut(&id).ok_or_else(Refusal::absent)?;
        if product.is_foreign {
            return Err(Refusal::new(403, "Нет прав на изменение товара"));
        }
        Ok(product)
    }

    /// The product's id, given its own or a package's, if the account may change the product.
    pub(super) fn own_product_of(&mut self, owner: Id) -> Answer<Id> {
        let id = self.packages.get(&owner).map_or(owner, |package| package.product);
        self.own_product(id)?;
        Ok(id)
    }

    /// Notes that a product changed.
    pub(super) fn touch(&mut self, id: Id, at: DateTime<Utc>) {
        if let Some(product) = self.products.get_mut(&id) {
            product.changes.push(at);
            self.notify("update", id, at);
        }
    }
}

/// Whether a time lies in the call's period, both ends included.
fn period(call: &Call) -> Answer<impl Fn(DateTime<Utc>) -> bool> {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Period {
        period_start: String,
        period_end: String,
    }
    let Period { period_start, period_end } = call.data()?;
    let period = parse_time(&period_start)?..=parse_time(&period_end)?;
    Ok(move |time| period.contains(&local(time).trunc_subsecs(0)))
}
