//! What tests can do to the catalog behind the API's back.

use std::time::Duration;

use chrono::{DateTime, TimeDelta, Utc};
use markirovka_core::{Gtin, Ntin};

use super::{
    NatcatSandbox, WATER,
    cards::Card,
    content::Content,
    moderator::Ruling,
    request::{ProductRequest, Remark},
};

impl NatcatSandbox {
    /// A catalog whose moderator takes a second, so that the stage can be seen.
    pub fn demo() -> Self {
        Self { moderation_delay: Duration::from_secs(1), ..Self::default() }
    }

    /// Sets how long a request waits for its moderator. For the second half it is `accepted`.
    pub fn set_delays(&mut self, moderation: Duration) {
        self.moderation_delay = moderation;
    }

    /// Keeps each request that is made from now on out of the list for this long. With
    /// `Duration::MAX` it never shows there. It can be read by its number at once.
    pub fn set_list_lag(&mut self, lag: Duration) {
        self.list_lag = lag;
    }

    /// Keeps each card that is published from now on out of the look-up by GTIN for this long. With
    /// `Duration::MAX` it never shows there. It can be read by its NTIN at once.
    pub fn set_search_lag(&mut self, lag: Duration) {
        self.search_lag = lag;
    }

    /// Looks for look-alikes as soon as a request is made, and not only at moderation.
    pub fn set_checks_drafts(&mut self, checks_drafts: bool) {
        self.checks_drafts = checks_drafts;
    }

    /// Answers the next `calls` calls with 422 and `TOO_MANY_REQUESTS`.
    pub fn throttle(&mut self, calls: usize) {
        self.throttled_calls = calls;
    }

    /// Adds `count` cards of mineral water with their completed requests, published at `first` and
    /// then every `step`, and gives their GTINs.
    pub fn seed(&mut self, count: usize, first: DateTime<Utc>, step: Duration) -> Vec<Gtin> {
        let step = TimeDelta::from_std(step).unwrap_or(TimeDelta::MAX);
        let mut gtins = Vec::new();
        let mut at = first;
        for _ in 0..count {
            let id = self.next_number();
            let digits = format!("487{id:09}");
            let Ok(gtin) = Gtin::with_check_digit(&digits) else { break };
            let content = water(gtin.shortest(), &format!("Вода минеральная {id}"));
            self.requests.insert(id, ProductRequest::draft(id, content, at));
            self.complete(id, at);
            gtins.push(gtin);
            at = at.checked_add_signed(step).unwrap_or(at);
        }
        gtins
    }

    /// Publishes someone else's card, with `gtin` exactly as it is written here, and gives its
    /// NTIN. It is a look-alike of each request that has its GTIN or its Russian `name`.
    pub fn add_foreign_card(&mut self, gtin: impl AsRef<str>, name: &str) -> Option<Ntin> {
        let card = self.add_card(water(gtin.as_ref(), name), DateTime::UNIX_EPOCH)?;
        card.is_foreign = true;
        Some(card.ntin)
    }

    /// Makes the account's card an extended one, which the API cannot edit. False if there is no
    /// such card.
    pub fn extend_card(&mut self, gtin: impl AsRef<str>) -> bool {
        let Some(card) = self.own_card_mut(gtin.as_ref()) else { return false };
        card.content.is_extended = true;
        true
    }

    /// Takes the category from the account's card, as happens to old cards. False if there is no
    /// such card.
    pub fn drop_category(&mut self, gtin: impl AsRef<str>) -> bool {
        let Some(card) = self.own_card_mut(gtin.as_ref()) else { return false };
        card.content.oktru.clear();
        true
    }

    /// Makes the moderator send the GTIN's request back the next time, with `text` as the comment
    /// on the attribute with the code `attribute`. Several calls add up to one verdict.
    pub fn reject(&mut self, gtin: impl AsRef<str>, attribute: &str, text: &str) {
        let Ok(gtin) = gtin.as_ref().parse() else { return };
        let mut remarks = match self.verdicts.remove(&gtin) {
            Some(Ruling::Revise(remarks)) => remarks,
            _ => Vec::new(),
        };
        remarks.push(Remark { attribute: attribute.to_owned(), text: text.to_owned() });
        self.verdicts.insert(gtin, Ruling::Revise(remarks));
    }

    /// Makes the moderator refuse the GTIN's next request for good.
    pub fn reject_for_good(&mut self, gtin: impl AsRef<str>, comment: &str) {
        if let Ok(gtin) = gtin.as_ref().parse() {
            self.verdicts.insert(gtin, Ruling::Refuse(comment.to_owned()));
        }
    }

    /// How many published cards there are, of all owners.
    pub fn card_count(&self) -> usize {
        self.cards.len()
    }

    /// The NTINs of the published cards with this GTIN, of all owners, oldest first.
    pub fn ntins(&self, gtin: impl AsRef<str>) -> Vec<Ntin> {
        let cards = self.cards.values().filter(|card| has_gtin(&card.content, gtin.as_ref()));
        cards.map(|card| card.ntin).collect()
    }

    /// What a published card holds in the attribute `code`.
    pub fn card_value(&self, ntin: Ntin, code: &str) -> Option<String> {
        self.cards.get(&ntin)?.content.values.get(code).cloned()
    }

    /// How many requests for this GTIN were made through the API, edits too. One too many means
    /// that a client doubled a write.
    pub fn creations(&self, gtin: impl AsRef<str>) -> usize {
        let gtin = gtin.as_ref().parse().ok();
        gtin.and_then(|gtin| self.creations.get(&gtin)).copied().unwrap_or_default()
    }

    /// The status of the GTIN's latest request, such as `onModeration`.
    pub fn request_status(&self, gtin: impl AsRef<str>) -> Option<&'static str> {
        let latest = self.requests.values().rfind(|known| has_gtin(&known.content, gtin.as_ref()));
        latest.map(|request| request.status.code())
    }

    fn own_card_mut(&mut self, gtin: &str) -> Option<&mut Card> {
        self.cards.values_mut().find(|card| !card.is_foreign && has_gtin(&card.content, gtin))
    }
}

fn has_gtin(content: &Content, gtin: &str) -> bool {
    gtin.parse().is_ok_and(|gtin| content.gtin() == Some(gtin))
}

fn water(gtin: &str, name: &str) -> Content {
    let values = [
        ("gtin", gtin),
        ("name_ru", name),
        ("name_kk", "Минералды су"),
        ("short_name_ru", "Вода"),
        ("brand", "Таза бұлақ"),
        ("country", "KZ"),
        ("tnved", "2201101100"),
        ("measure_unit", "796"),
        ("quantity", "1"),
        ("a4282e5d", "ТОО «Таза бұлақ»"),
    ];
    let values = values.map(|(code, value)| (code.to_owned(), value.to_owned())).into();
    Content { oktru: WATER.to_owned(), values, ..Content::default() }
}
