use std::collections::{BTreeSet, HashMap};

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

use crate::{Aggregate, Country, Gtin, NamedValues, PackageCode, Product, Step};

/// Facts about goods, for a [`Circulation`](crate::Circulation).
///
/// ```
/// use markirovka_core::{Statement, Step};
///
/// let import = Statement::new(Step::Imported, "clothes", ["00046099990000000013".parse()?])
///     .country("CN".parse()?)
///     .declaration("10702070/211226/0000001");
/// # Ok::<(), markirovka_core::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Statement {
    /// What happened to the goods.
    pub step: Step,
    /// Their product group, by any of its names.
    pub group: String,
    /// The units and packages. A package stands for all that is in it.
    pub codes: Vec<PackageCode>,
    /// The country that imported goods were shipped from, or exported ones to.
    pub country: Option<Country>,
    /// The number of the customs declaration (ДТ, ГТД).
    pub declaration: Option<String>,
    /// The number of the invoice or other primary document.
    pub invoice: Option<String>,
    /// The date of the declaration or invoice, or else of the event, in the service's zone.
    pub date: Option<NaiveDate>,
    /// Why the goods were withdrawn or returned, in the operator's word, in any letter case.
    pub reason: Option<String>,
    /// Whether a withdrawal is a write-off (списание), which can never be undone.
    pub write_off: bool,
    /// The taxpayer number of the other party: the exporter, the buyer or the importer.
    pub counterparty_id: Option<String>,
    /// The other party's name.
    pub counterparty_name: Option<String>,
    /// Further values for the document.
    pub with: NamedValues,
    /// What the packages among `codes` hold, at every level, as far as is known.
    pub packages: Vec<Aggregate>,
    /// The products of the goods, for an operator that wants a TN VED code, a colour, a size or a
    /// permit. Adapters find attributes [by name](Product::attribute_named).
    pub products: Vec<Product>,
    /// The adapter's own note on a document that it has prepared. Notes are stored, so an adapter
    /// reads those of every earlier version.
    pub note: Option<String>,
}

impl Statement {
    /// These `codes` of `group` take `step`.
    pub fn new(
        step: Step,
        group: impl Into<String>,
        codes: impl IntoIterator<Item = PackageCode>,
    ) -> Self {
        Self {
            step,
            group: group.into(),
            codes: codes.into_iter().collect(),
            country: None,
            declaration: None,
            invoice: None,
            date: None,
            reason: None,
            write_off: false,
            counterparty_id: None,
            counterparty_name: None,
            with: NamedValues::default(),
            packages: Vec::new(),
            products: Vec::new(),
            note: None,
        }
    }

    /// The product of `gtin`, if it was given.
    pub fn product(&self, gtin: Gtin) -> Option<&Product> {
        self.products.iter().find(|product| product.gtin == gtin)
    }

    /// For each of `codes`, in order: the code itself, then all that is known to be in it.
    pub fn trees(&self) -> impl Iterator<Item = Vec<&PackageCode>> {
        let contents = self.contents_by_package();
        self.codes.iter().map(move |code| tree(code, &contents))
    }

    /// The same facts about other `codes`, with only the packages and products that those need.
    #[must_use]
    pub fn about(&self, codes: impl IntoIterator<Item = PackageCode>) -> Self {
        let codes: Vec<_> = codes.into_iter().collect();
        let contents = self.contents_by_package();
        let inside: BTreeSet<_> = codes.iter().flat_map(|code| tree(code, &contents)).collect();
        let gtins: BTreeSet<_> =
            inside.iter().filter_map(|code| Some(code.marked()?.gtin())).collect();
        // A box of unknown contents may hold any of the products.
        let has_closed_box =
            inside.iter().any(|code| code.marked().is_none() && !contents.contains_key(code));
        let packages = self.packages.iter().filter(|packed| inside.contains(&packed.package));
        let products =
            self.products.iter().filter(|product| has_closed_box || gtins.contains(&product.gtin));
        Self {
            step: self.step,
            group: self.group.clone(),
            country: self.country,
            declaration: self.declaration.clone(),
            invoice: self.invoice.clone(),
            date: self.date,
            reason: self.reason.clone(),
            write_off: self.write_off,
            counterparty_id: self.counterparty_id.clone(),
            counterparty_name: self.counterparty_name.clone(),
            with: self.with.clone(),
            packages: packages.cloned().collect(),
            products: products.cloned().collect(),
            note: self.note.clone(),
            codes,
        }
    }

    /// The statement in parts of at most `limit` codes, counting those inside packages too. A
    /// package is never cut, so one that is over the limit has a part to itself.
    pub fn split(&self, limit: usize) -> Vec<Self> {
        let mut parts = Vec::new();
        let mut codes = Vec::new();
        let mut size = 0;
        for (code, tree) in self.codes.iter().zip(self.trees()) {
            if size + tree.len() > limit && !codes.is_empty() {
                parts.push(self.about(std::mem::take(&mut codes)));
                size = 0;
            }
            size += tree.len();
            codes.push(code.clone());
        }
        if !codes.is_empty() {
            parts.push(self.about(codes));
        }
        parts
    }

    fn contents_by_package(&self) -> Contents<'_> {
        self.packages.iter().map(|packed| (&packed.package, packed.contents.as_slice())).collect()
    }
}

crate::setters!(Statement {
    country: Country,
    declaration: impl Into<String>,
    invoice: impl Into<String>,
    date: NaiveDate,
    reason: impl Into<String>,
    counterparty_id: impl Into<String>,
    counterparty_name: impl Into<String>,
});

type Contents<'a> = HashMap<&'a PackageCode, &'a [PackageCode]>;

/// `root` and all that is in it. Each package is opened once, so a loop cannot go on for ever.
fn tree<'a>(root: &'a PackageCode, contents: &Contents<'a>) -> Vec<&'a PackageCode> {
    let mut codes = vec![root];
    let mut opened = BTreeSet::new();
    let mut next = 0;
    while let Some(&code) = codes.get(next) {
        if let Some(inside) = contents.get(code)
            && opened.insert(code)
        {
            codes.extend(inside.iter());
        }
        next += 1;
    }
    codes
}
