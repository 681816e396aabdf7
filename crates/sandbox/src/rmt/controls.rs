//! Controls with which tests change and inspect the register directly.

use std::{collections::BTreeMap, time::Duration};

use chrono::{DateTime, TimeDelta, Utc};
use markirovka_core::Gtin;

use super::{
    RmtSandbox,
    attributes::{BRAND, COMPOSITION, CONTAINER, COUNTRY, FRONT_SIDE, NAME, VOLUME},
    card::{Card, Remark, Stage},
    catalog::{CATEGORIES, Layout},
    values::StoredValue,
};

impl RmtSandbox {
    /// A register whose moderator takes a second, so that the stage can be seen.
    pub fn demo() -> Self {
        Self { moderation_delay: Duration::from_secs(1), ..Self::default() }
    }

    /// Sets how long a signed card waits for its moderator.
    pub fn set_delays(&mut self, moderation: Duration) {
        self.moderation_delay = moderation;
    }

    /// Adds `count` published cards of mineral water, updated at `first` and then every `step`,
    /// and gives their GTINs.
    pub fn seed(&mut self, count: usize, first: DateTime<Utc>, step: Duration) -> Vec<Gtin> {
        let [category, ..] = &CATEGORIES;
        let layout = Layout { category, is_inner_pack: false };
        let photo = self.save_file(b"\x89PNG\r\n\x1a\n", "png", "image/png");
        let shared = [
            (BRAND, StoredValue::Text("Тоза булоқ".to_owned())),
            (COUNTRY, StoredValue::List(vec!["enum_0002_0001".to_owned()])),
            (VOLUME, StoredValue::Double(500.0)),
            (COMPOSITION, localized("Вода минеральная", "Mineral suv")),
            (CONTAINER, StoredValue::Text("enum_0011_0001".to_owned())),
            (FRONT_SIDE, StoredValue::Files(vec![photo])),
        ];
        let shared = BTreeMap::from(shared.map(|(spec, stored)| (spec.code.to_owned(), stored)));
        let step = TimeDelta::from_std(step).unwrap_or(TimeDelta::MAX);
        let dates =
            std::iter::successors(Some(first), |at| at.checked_add_signed(step).or(Some(*at)));
        let mut gtins = Vec::new();
        for at in dates.take(count) {
            let serial = self.next_serial();
            let Ok(gtin) = Gtin::with_check_digit(&format!("478{serial:09}")) else { break };
            let mut card = Card::draft(serial, gtin, "2201101100", layout, at);
            card.stage = Stage::Published;
            card.values = shared.clone();
            let name =
                localized(&format!("Вода минеральная {serial}"), &format!("Mineral suv {serial}"));
            card.values.insert(NAME.code.to_owned(), name);
            card.units.insert(VOLUME.code.to_owned(), "MLT".to_owned());
            self.cards.push(card);
            gtins.push(gtin);
        }
        gtins
    }

    /// Changes a card's Russian name, and its date to `at` if that is given. False if there is no
    /// such card.
    pub fn edit_card(
        &mut self,
        gtin: impl AsRef<str>,
        name: &str,
        at: Option<DateTime<Utc>>,
    ) -> bool {
        let Some(card) = self.latest_card(gtin.as_ref()) else { return false };
        let stored = card
            .values
            .entry(NAME.code.to_owned())
            .or_insert(StoredValue::Localized(BTreeMap::new()));
        if let StoredValue::Localized(names) = stored {
            names.insert("ru".to_owned(), name.to_owned());
        }
        if let Some(at) = at {
            card.updated_at = at.timestamp_millis();
        }
        true
    }

    /// Starts editing a published card, as its owner does in the cabinet: it gets a draft copy with
    /// an id of its own. False if the GTIN's latest card is not published.
    pub fn copy_card(&mut self, gtin: impl AsRef<str>) -> bool {
        let serial = self.next_serial();
        let published =
            self.latest_card(gtin.as_ref()).filter(|card| card.stage == Stage::Published);
        let Some(card) = published else { return false };
        let copy = Card { serial, stage: Stage::Draft, parent: Some(card.serial), ..card.clone() };
        card.child = Some(serial);
        self.cards.push(copy);
        true
    }

    /// Blocks a card, as the operator does. False if there is no such card.
    pub fn block_card(&mut self, gtin: impl AsRef<str>, reason: &str) -> bool {
        let Some(card) = self.latest_card(gtin.as_ref()) else { return false };
        card.stage = Stage::Blocked(reason.to_owned());
        true
    }

    /// Removes a GTIN's cards without a trace. False if there are none.
    pub fn delete_card(&mut self, gtin: impl AsRef<str>) -> bool {
        let gtin = gtin.as_ref().parse().ok();
        let before = self.cards.len();
        self.cards.retain(|card| Some(card.gtin) != gtin);
        self.cards.len() < before
    }

    /// Makes the moderator send this card back the next time, with `text` as the comment on the
    /// attribute with the code `attribute`. Several calls add up to one verdict.
    pub fn reject(&mut self, gtin: impl AsRef<str>, attribute: &str, text: &str) {
        if let Ok(gtin) = gtin.as_ref().parse() {
            let remark = Remark { attribute: attribute.to_owned(), text: text.to_owned() };
            self.rejections.entry(gtin).or_default().push(remark);
        }
    }

    /// How many cards there are, drafts and copies too.
    pub fn card_count(&self) -> usize {
        self.cards.len()
    }

    /// How many cards have this GTIN.
    pub fn cards_with(&self, gtin: impl AsRef<str>) -> usize {
        self.with_gtin(gtin.as_ref()).count()
    }

    /// How many drafts of this GTIN were made through the API. More than one means that a client
    /// doubled a write.
    pub fn creations(&self, gtin: impl AsRef<str>) -> usize {
        let gtin = gtin.as_ref().parse().ok();
        gtin.and_then(|gtin| self.creations.get(&gtin)).copied().unwrap_or_default()
    }

    /// The status of the GTIN's latest card: `DRAFT`, `ON_MODERATION`, `PUBLISHED` or `BLOCKED`.
    pub fn card_status(&self, gtin: impl AsRef<str>) -> Option<&'static str> {
        self.with_gtin(gtin.as_ref()).last().map(Card::status)
    }

    fn with_gtin(&self, gtin: &str) -> impl Iterator<Item = &Card> {
        let gtin = gtin.parse().ok();
        self.cards.iter().filter(move |card| Some(card.gtin) == gtin)
    }

    fn latest_card(&mut self, gtin: &str) -> Option<&mut Card> {
        let gtin = gtin.parse().ok()?;
        self.cards.iter_mut().rfind(|card| card.gtin == gtin)
    }
}

fn localized(ru: &str, uz: &str) -> StoredValue {
    StoredValue::Localized(
        [("ru", ru), ("uz", uz)].map(|(l, text)| (l.to_owned(), text.to_owned())).into(),
    )
}
