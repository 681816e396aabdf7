//! The lines of a document: each code, with what the operator wants to know of its product.

use std::collections::{BTreeMap, HashMap};

use markirovka_core::{Error, Gtin, PackageCode, Product, Result, Statement};

use super::route::Route;
use crate::{
    api::{Fields, ImportPermit, Item, ItemCode, Licence, Permit, PermitType, ProductGroup},
    code_facts::Spellings,
    config::limits,
    groups,
    named_values::Values,
};

/// Further values that belong to each unit, and not to the document.
const UNIT_FIELDS: [&str; 17] = [
    "alco_content",
    "batch_number",
    "cost",
    "excisable",
    "excise",
    "expiration_date",
    "factory_serial_number",
    "part_number",
    "partial_quantity",
    "product_cost",
    "product_tax",
    "product_weight",
    "production_country_code",
    "production_guid",
    "tn_ved",
    "vat_value",
    "vsd_number",
];

/// The names that a card has for a size.
const SIZES: [&str; 4] =
    ["Размер одежды / изделия", "Размер одежды", "Размер в штихмассовой системе", "Размер"];

const PERMITS: [(&str, PermitType); 3] = [
    ("Сертификат соответствия", PermitType::ConformityCertificate),
    ("Декларация о соответствии", PermitType::ConformityDeclaration),
    ("Свидетельство о государственной регистрации", PermitType::StateRegistrationCertificate),
];

/// What each package holds, one level down.
pub(super) type Contents<'a> = HashMap<&'a PackageCode, &'a [PackageCode]>;

pub(super) fn contents_of(statement: &Statement) -> Contents<'_> {
    statement.packages.iter().map(|packed| (&packed.package, packed.contents.as_slice())).collect()
}

/// What the user said of every unit. It wins over the cards.
struct Said {
    tnved: Option<String>,
    color: Option<String>,
    size: Option<String>,
    permit: Option<Permit>,
    licence: Option<Licence>,
    fields: Fields,
}

/// Makes the lines of one document.
pub(super) struct Items<'a> {
    statement: &'a Statement,
    group: ProductGroup,
    route: Route,
    said: Said,
    /// For each product, a line that lacks only its code.
    blanks: BTreeMap<Gtin, Item>,
}

impl<'a> Items<'a> {
    /// Takes the values that belong to units out of `values`.
    pub(super) fn new(statement: &'a Statement, route: Route, values: &mut Values) -> Result<Self> {
        let mut fields = values.fields(&UNIT_FIELDS)?;
        if matches!(route, Route::EaeuShipment(_) | Route::Acceptance) {
            fields.extend(values.fields(&["production_date"])?);
        }
        let said = Said {
            tnved: values.text("tnved_code"),
            color: values.text("color"),
            size: values.text("productSize"),
            // A return names its permit once, for the whole document.
            permit: if route == Route::Return { None } else { permit(values)? },
            licence: licence(values)?,
            fields,
        };
        let group = ProductGroup::named(&statement.group);
        Ok(Self { statement, group, route, said, blanks: BTreeMap::new() })
    }

    /// A line for each of the statement's codes.
    pub(super) fn all(&mut self, spellings: &Spellings) -> Result<Vec<Item>> {
        let statement = self.statement;
        let contents = contents_of(statement);
        statement.codes.iter().map(|code| self.line(code, &contents, spellings, 0)).collect()
    }

    /// The line of one unit, written as `code`.
    pub(super) fn unit(&mut self, gtin: Gtin, code: ItemCode) -> Result<Item> {
        let blank = match self.blanks.get(&gtin) {
            Some(blank) => blank.clone(),
            None => {
                let blank = self.blank(gtin)?;
                self.blanks.insert(gtin, blank.clone());
                blank
            }
        };
        Ok(Item { code, ..blank })
    }

    fn line(
        &mut self,
        code: &PackageCode,
        contents: &Contents<'_>,
        spellings: &Spellings,
        depth: usize,
    ) -> Result<Item> {
        if depth >= limits::PACKING_LEVELS {
            return Err(Error::invalid(format!("{code} is packed more than five levels deep")));
        }
        let name = self.name(code, spellings.of(code));
        let inside = contents.get(code).copied().unwrap_or_default();
        let mut item = match code.marked() {
            Some(unit) if inside.is_empty() => return self.unit(unit.gtin(), name),
            _ => Item::from(name),
        };
        if !self.has_children() {
            item.fields.clone_from(&self.said.fields);
            return Ok(item);
        }
        for inner in inside {
            item.children.push(self.line(inner, contents, spellings, depth + 1)?);
        }
        let is_group_pack = code.marked().is_some() && self.route != Route::CustomsImport;
        if self.route == Route::Production || is_group_pack {
            let of_contents = item.children.iter().find_map(|child| child.tnved_code.clone());
            item.tnved_code = of_contents.or(self.said.tnved.clone());
        }
        if self.route == Route::CustomsImport {
            item.children.retain(says_something);
        }
        Ok(item)
    }

    fn has_children(&self) -> bool {
        use Route::*;
        matches!(self.route, Production | CustomsImport | VoluntaryImport | EaeuImport(_))
    }

    fn name(&self, code: &PackageCode, text: String) -> ItemCode {
        match (self.route, code.marked().is_some()) {
            (Route::Production | Route::VoluntaryImport, true) => ItemCode::UitCode(text),
            (Route::Production | Route::VoluntaryImport, false) => ItemCode::UituCode(text),
            (Route::EaeuImport(_), false) => ItemCode::Kitu(text),
            (Route::EaeuImport(_) | Route::CustomsCode | Route::Return, _) => ItemCode::Ki(text),
            (Route::Unpacking, _) => ItemCode::Uitu(text),
            _ => ItemCode::Cis(text),
        }
    }

    fn blank(&self, gtin: Gtin) -> Result<Item> {
        let Self { said, route, group, .. } = self;
        let product = self.statement.product(gtin);
        let mut item = Item::from(ItemCode::Cis(String::new()));
        item.fields.clone_from(&said.fields);
        item.licences.extend(said.licence.clone());
        item.color.clone_from(&said.color);
        item.product_size.clone_from(&said.size);
        if *route == Route::CustomsImport {
            if matches!(group, ProductGroup::Lp | ProductGroup::Shoes) {
                item.color = item.color.or_else(|| attribute(product?, &["Цвет"]));
                item.product_size = item.product_size.or_else(|| attribute(product?, &SIZES));
            }
            // The declaration carries the permits, so those of the card are not repeated.
            item.approv_doc_list.extend(said.permit.as_ref().and_then(import_permit));
            return Ok(item);
        }
        item.certificate_document_data.extend(said.permit.clone());
        item.tnved_code.clone_from(&said.tnved);
        if !needs_tnved(*route) {
            return Ok(item);
        }
        let of_card = product.and_then(|it| it.tnved.as_ref()).filter(|tnved| tnved.is_full());
        item.tnved_code = item.tnved_code.or(of_card.map(ToString::to_string));
        if item.tnved_code.is_none() && *route != Route::VoluntaryImport {
            return Err(Error::invalid(format!(
                "the document needs all ten digits of the TN VED code of {gtin}; give them in a \
                 sheet with --data, or with --with tnved_code=…"
            )));
        }
        let names_a_permit = said.permit.as_ref().is_some_and(|it| it.certificate_type.is_some());
        if let Some(product) = product.filter(|_| !names_a_permit && groups::takes_permits(group)) {
            item.certificate_document_data.extend(permits_of(product));
        }
        Ok(item)
    }
}

pub(super) fn needs_tnved(route: Route) -> bool {
    use Route::*;
    matches!(route, Production | VoluntaryImport | EaeuImport(_) | Acceptance)
}

/// Whether a line holds more than its code.
pub(super) fn says_something(item: &Item) -> bool {
    *item != Item::from(item.code.clone())
}

fn attribute(product: &Product, names: &[&str]) -> Option<String> {
    let attribute = names.iter().find_map(|name| product.attribute_named(name))?;
    Some(attribute.values.first()?.value.to_string()).filter(|text| !text.trim().is_empty())
}

/// A card writes a permit as `number:::date`.
fn permits_of(product: &Product) -> Vec<Permit> {
    let mut permits = Vec::new();
    for (name, kind) in PERMITS {
        let Some(attribute) = product.attribute_named(name) else { continue };
        for value in &attribute.values {
            if let Some((number, date)) = value.value.to_string().split_once(":::")
                && let Ok(date) = date.trim().parse()
            {
                let permit =
                    Permit::builder().certificate_type(kind.clone()).certificate_date(date);
                permits.push(permit.certificate_number(number.trim()).build());
            }
        }
    }
    permits
}

fn permit(values: &mut Values) -> Result<Option<Permit>> {
    let kind = values.text("certificate_type").map(|word| PermitType::from(word.as_str()));
    let (number, date) = (values.text("certificate_number"), values.day("certificate_date")?);
    if kind.is_some() != number.is_some() || kind.is_some() != date.is_some() {
        return Err(Error::invalid(
            "certificate_type, certificate_number and certificate_date go together; give all three",
        ));
    }
    let well = values.text("well_number");
    if kind.is_none() && well.is_none() {
        return Ok(None);
    }
    let permit = Permit::builder().maybe_certificate_type(kind).maybe_certificate_number(number);
    Ok(Some(permit.maybe_certificate_date(date).maybe_well_number(well).build()))
}

fn import_permit(permit: &Permit) -> Option<ImportPermit> {
    let permit = ImportPermit::builder()
        .approvement_document_type(permit.certificate_type.clone()?)
        .approvement_document_number(permit.certificate_number.clone()?)
        .approvement_document_date(permit.certificate_date?);
    Some(permit.build())
}

fn licence(values: &mut Values) -> Result<Option<Licence>> {
    match (values.text("licence_number"), values.day("licence_date")?) {
        (Some(number), Some(date)) => {
            Ok(Some(Licence::builder().licence_number(number).licence_date(date).build()))
        }
        (None, None) => Ok(None),
        _ => Err(Error::invalid("licence_number and licence_date go together; give both")),
    }
}
