//! Personal catalogs, and partners' access to them.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::{
    SferaSandbox,
    call::*,
    office::{OWN, PARTNER},
};

#[derive(Serialize, Deserialize)]
pub(super) struct Catalog {
    fields: Fields,
    /// The product of each item.
    pub(super) items: BTreeMap<Id, Id>,
    /// The levels of access that the one partner has.
    grants: BTreeSet<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Fields {
    cat_display_name: Option<String>,
    cat_description: Option<String>,
    cat_is_public: Option<Flag>,
    cat_actual: Option<Flag>,
    cat_valid_from: Option<Day>,
    cat_valid_to: Option<Day>,
}

impl Fields {
    /// The manual's table demands `cat_is_public` too, but its example does without.
    fn checked(self) -> Answer<Self> {
        required_text(self.cat_display_name.as_deref(), "cat_display_name")?;
        required(self.cat_actual, "cat_actual")?;
        Ok(self)
    }
}

impl SferaSandbox {
    pub(super) fn get_catalogs(&self) -> Answer {
        let render = |(id, Catalog { fields, .. }): (&Id, &Catalog)| {
            json!({
                "id": id.to_string(),
                "owner_id": OWN.id,
                "is_public": fields.cat_is_public.unwrap_or(Flag(false)),
                "display_name": fields.cat_display_name,
                "actual": fields.cat_actual,
            })
        };
        listed(self.catalogs.iter().map(render).collect())
    }

    pub(super) fn get_catalog_items(&self, call: &Call) -> Answer {
        let catalog = self.catalogs.get(&call.id()?).ok_or_else(Refusal::absent)?;
        let row = |id: &Id| Some(merged(json!({ "draft": 0 }), self.products.get(id)?.row(*id)));
        call.page(catalog.items.values().filter_map(row))
    }

    pub(super) fn add_catalog(&mut self, call: &Call) -> Answer {
        let fields = call.data::<Fields>()?.checked()?;
        let id = self.next_id();
        self.catalogs
            .insert(id, Catalog { fields, items: BTreeMap::new(), grants: BTreeSet::new() });
        call.done(id)
    }

    pub(super) fn update_catalog(&mut self, call: &Call) -> Answer {
        let id = call.id()?;
        let catalog = self.catalog(id)?;
        catalog.fields = patched(&catalog.fields, &call.data()?)?.checked()?;
        call.done(id)
    }

    pub(super) fn delete_catalog(&mut self, call: &Call) -> Answer {
        let id = call.id()?;
        self.catalogs.remove(&id).ok_or_else(Refusal::absent)?;
        call.done(id)
    }

    pub(super) fn add_catalog_item(&mut self, call: &Call) -> Answer {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct Data {
            citm_catalogue_id: String,
            citm_product_id: String,
        }
        let data: Data = call.data()?;
        let product = parse_id(&data.citm_product_id)?;
        self.product(product)?;
        let id = self.next_id();
        let items = &mut self.catalog(parse_id(&data.citm_catalogue_id)?)?.items;
        if items.values().any(|item| *item == product) {
            return Err(Refusal::new(409, "Товар уже есть в каталоге"));
        }
        items.insert(id, product);
        call.done(id)
    }

    pub(super) fn delete_catalog_item(&mut self, call: &Call) -> Answer {
        let id = call.id()?;
        let removed = self.catalogs.values_mut().find_map(|catalog| catalog.items.remove(&id));
        removed.ok_or_else(Refusal::absent)?;
        call.done(id)
    }

    pub(super) fn grant_access(&mut self, call: &Call) -> Answer {
        let (grants, level) = self.access(call)?;
        if !grants.insert(level) {
            return Err(Refusal::new(409, "Доступ уже предоставлен"));
        }
        call.done(self.next_id())
    }

    pub(super) fn revoke_access(&mut self, call: &Call) -> Answer {
        let (grants, level) = self.access(call)?;
        grants.take(&level).ok_or_else(Refusal::absent)?;
        Ok(json!({ "cmd": call.cmd, "success": true }))
    }

    fn access(&mut self, call: &Call) -> Answer<(&mut BTreeSet<String>, String)> {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct Data {
            ctg_cat_id: String,
            ctg_org_id: String,
            ctg_access: String,
        }
        let data: Data = call.data()?;
        one_of(&data.ctg_access, &["Просмотр", "Изменение"])?;
        one_of(&data.ctg_org_id, &[PARTNER.id])?;
        Ok((&mut self.catalog(parse_id(&data.ctg_cat_id)?)?.grants, data.ctg_access))
    }

    fn catalog(&mut self, id: Id) -> Answer<&mut Catalog> {
        self.catalogs.get_mut(&id).ok_or_else(Refusal::absent)
    }
}
