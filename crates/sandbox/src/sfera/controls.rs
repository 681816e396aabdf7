//! How tests set up and inspect the simulator, apart from its API.

use std::time::Duration;

use chrono::{DateTime, Utc};
use markirovka_core::Gtin;

use super::{Delivery, Filtering, SferaSandbox, call::Id, office::Office, schema::GTIN};

/// Seeded GTINs have this prefix, and go on with the number of the product.
const SEED_PREFIX: &str = "4698";

impl SferaSandbox {
    /// A simulator with no products.
    pub fn empty() -> Self {
        Self {
            last_id: 10_000_000,
            sessions: Default::default(),
            session_lifetime: Duration::from_secs(8 * 3600),
            page_limit: None,
            gtin_filter: Filtering::Wildcards,
            name_filter: Filtering::Wildcards,
            listing_delay: Duration::ZERO,
            products: Default::default(),
            packages: Default::default(),
            files: Default::default(),
            catalogs: Default::default(),
            office: Office::new(),
            subscribers: Default::default(),
            outbox: Default::default(),
            creations: Default::default(),
            rejections: Default::default(),
            account_refusal: None,
        }
    }

    /// The simulator for demonstrations. Sfera has no stages to wait for, so it is the default one.
    pub fn demo() -> Self {
        Self::default()
    }

    /// Adds `count` products, the first made at `first` and each next one `step` later, and gives
    /// their GTINs.
    pub fn seed(&mut self, count: usize, first: DateTime<Utc>, step: Duration) -> Vec<Gtin> {
        let step = chrono::TimeDelta::from_std(step).unwrap_or_default();
        let times = std::iter::successors(Some(first), |at| at.checked_add_signed(step));
        let add = |at| {
            let gtin = Gtin::with_check_digit(&format!("{SEED_PREFIX}{:08}", self.last_id)).ok()?;
            let values =
                [(GTIN, gtin.shortest()), ("Бренд", "Белый яр"), ("Код ТН ВЭД", "2201101100")];
            self.stock(&format!("Вода питьевая №{}", self.products.len() + 1), values, at);
            Some(gtin)
        };
        times.take(count).filter_map(add).collect()
    }

    /// Adds a partner's product, which the account can read but not change.
    pub fn seed_foreign(&mut self, gtin: impl AsRef<str>, at: DateTime<Utc>) {
        let id = self.stock("Товар партнёра", [(GTIN, gtin.as_ref())], at);
        if let Some(product) = self.products.get_mut(&id) {
            product.is_foreign = true;
        }
    }

    /// Renames the product of `gtin`, and says whether there is one. With no time, `getChanges`
    /// does not tell of the edit.
    pub fn edit_card(
        &mut self,
        gtin: impl AsRef<str>,
        name: &str,
        at: Option<DateTime<Utc>>,
    ) -> bool {
        let Some(id) = self.ids_with(gtin.as_ref()).next() else { return false };
        if let Some(product) = self.products.get_mut(&id) {
            product.fields.prod_name = Some(name.into());
        }
        if let Some(at) = at {
            self.touch(id, at);
        }
        true
    }

    /// Deletes the product of `gtin`, and says whether there was one.
    pub fn delete_card(&mut self, gtin: impl AsRef<str>) -> bool {
        let Some(id) = self.ids_with(gtin.as_ref()).next() else { return false };
        self.remove_product(id);
        true
    }

    /// How many products there are, with a GTIN or without.
    pub fn card_count(&self) -> usize {
        self.products.len()
    }

    /// How many products have `gtin`.
    pub fn cards_with(&self, gtin: impl AsRef<str>) -> usize {
        self.ids_with(gtin.as_ref()).count()
    }

    /// How many times `addProduct` made a product that had `gtin` in its name or got it later.
    pub fn creations(&self, gtin: impl AsRef<str>) -> usize {
        let Ok(gtin) = gtin.as_ref().parse() else { return 0 };
        self.creations.values().filter(|known_by| **known_by == Some(gtin)).count()
    }

    /// Refuses every value of the attribute `name` with `text`, or with `None` takes them again.
    pub fn reject_attribute(&mut self, name: &str, text: Option<&str>) {
        match text {
            Some(text) => self.rejections.insert(name.to_owned(), text.to_owned()),
            None => self.rejections.remove(name),
        };
    }

    /// Refuses every write with `text`, as for an account that may only read, or with `None` takes
    /// writes again. The refusal has the same code as that of a wrong value.
    pub fn refuse_writes(&mut self, text: Option<&str>) {
        self.account_refusal = text.map(str::to_owned);
    }

    /// Sets how long a session lasts. The default is eight hours.
    pub fn set_session_lifetime(&mut self, lifetime: Duration) {
        self.session_lifetime = lifetime;
    }

    /// Gives no more than `rows` in a page, however many are asked for.
    pub fn set_page_limit(&mut self, rows: usize) {
        self.page_limit = Some(rows);
    }

    /// Sets what `getProducts` does with a filter on `GTIN`.
    pub fn set_gtin_filter(&mut self, filtering: Filtering) {
        self.gtin_filter = filtering;
    }

    /// Sets what `getProducts` does with a filter on `prod_name`.
    pub fn set_name_filter(&mut self, filtering: Filtering) {
        self.name_filter = filtering;
    }

    /// Sets how long `getProducts` leaves out a product that `addProduct` made. The default is zero.
    pub fn set_listing_delay(&mut self, delay: Duration) {
        self.listing_delay = delay;
    }

    /// Takes the notifications that are due to subscribers, oldest first.
    pub fn take_notifications(&mut self) -> Vec<Delivery> {
        self.outbox.drain(..).collect()
    }

    fn ids_with(&self, gtin: &str) -> impl Iterator<Item = Id> {
        let gtin = gtin.parse().ok();
        let found = self.products.iter().filter(move |(_, it)| gtin.is_some() && it.gtin() == gtin);
        found.map(|(id, _)| *id)
    }
}
