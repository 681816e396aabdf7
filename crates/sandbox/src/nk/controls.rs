//! What tests can do to a catalog behind the API's back.

use std::time::Duration;

use chrono::{DateTime, Utc};

use super::{
    Catalog, Fork, Quota,
    account::Account,
    behaviour::Behaviour,
    card::{Card, Draft, Published, Stage},
    gtin::Gtin,
    rules::Objection,
    time::later,
};

/// Seeded GTINs have this prefix and end with the card's id.
const SEED_PREFIX: u64 = 461_000_000_000;

impl Catalog {
    pub(crate) fn demo(fork: Fork) -> Self {
        let roomy = Quota::in_five_minutes(100_000);
        Self {
            processing_delay: Duration::from_secs(1),
            moderation_delay: Duration::from_secs(1),
            quota: roomy.clone(),
            product_quota: roomy.clone(),
            feed_quota: roomy,
            behaviour: Behaviour {
                show_delay: Duration::from_millis(300),
                rejects_whole_feeds: fork == Fork::Kmt,
                gtins_in_a_month: Some(11_000),
                ..Behaviour::default()
            },
            ..Self::new(fork)
        }
    }

    pub(crate) fn seed(
        &mut self,
        count: usize,
        first: DateTime<Utc>,
        step: Duration,
    ) -> Vec<markirovka_core::Gtin> {
        let dates = std::iter::successors(Some(first), |&at| Some(later(at, step)));
        let cards: Vec<_> = dates.take(count).map(|at| self.seeded(Account::Main, at)).collect();
        let gtins = cards.iter().filter_map(|card| card.gtin.padded().parse().ok()).collect();
        self.shelf.insert_many(cards);
        gtins
    }

    pub(crate) fn seed_foreign(&mut self, gtin: &str, at: DateTime<Utc>) -> bool {
        let free = Gtin::parse(gtin).filter(|&gtin| self.shelf.with_gtin(gtin).is_none());
        let Some(gtin) = free else { return false };
        let card = Card { gtin, ..self.seeded(Account::Partner, at) };
        self.shelf.insert(card);
        true
    }

    fn seeded(&mut self, owner: Account, at: DateTime<Utc>) -> Card {
        let gtin = Gtin::with_check_digit(SEED_PREFIX + self.last_card_id);
        let published = Some(Published::Seeded);
        Card { published, first_signed: Some(at), ..self.blank_card(gtin, owner, at) }
    }

    fn card(&self, gtin: &str) -> Option<&Card> {
        self.shelf.with_gtin(Gtin::parse(gtin)?)
    }

    pub(crate) fn edit_card(&mut self, gtin: &str, name: &str, at: Option<DateTime<Utc>>) -> bool {
        let Some(id) = self.card(gtin).map(|card| card.id) else { return false };
        self.shelf.change(id, at, |card| {
            let mut content = card.content().into_owned();
            name.clone_into(&mut content.name);
            match &mut card.draft {
                Some(draft) => draft.content = content,
                None => card.published = Some(Published::Stored(Box::new(content))),
            }
        })
    }

    pub(crate) fn draft_edit(&mut self, gtin: &str, name: &str, at: DateTime<Utc>) -> bool {
        let published = self.card(gtin).filter(|card| card.is_public() && card.draft.is_none());
        let Some(id) = published.map(|card| card.id) else { return false };
        self.shelf.change(id, Some(at), |card| {
            let mut content = card.content().into_owned();
            name.clone_into(&mut content.name);
            // No feed has the id 0.
            card.draft = Some(Box::new(Draft { content, stage: Stage::Draft, source: (0, 0) }));
        })
    }

    pub(crate) fn archive_card(&mut self, gtin: &str, at: DateTime<Utc>) -> bool {
        let published = self.card(gtin).filter(|card| card.is_public() && card.draft.is_none());
        let Some(id) = published.map(|card| card.id) else { return false };
        self.shelf.change(id, Some(at), |card| card.archived = true)
    }

    pub(crate) fn delete_card(&mut self, gtin: &str) -> bool {
        let id = self.card(gtin).map(|card| card.id);
        id.and_then(|id| self.shelf.remove(id)).is_some()
    }

    pub(crate) fn card_count(&self) -> usize {
        self.shelf.ids(Account::Main).len()
    }

    pub(crate) fn card_status(&self, gtin: &str) -> Option<&'static str> {
        self.card(gtin)?.detailed_status().pop()
    }

    pub(crate) fn creations(&self, gtin: &str) -> usize {
        Gtin::parse(gtin).and_then(|gtin| self.creations.get(&gtin)).map_or(0, |count| *count)
    }

    pub(crate) fn reject(&mut self, gtin: &str, attribute: u64, text: &str) {
        if let Some(gtin) = Gtin::parse(gtin) {
            let objection =
                Objection { attribute: Some(attribute), text: text.to_owned(), code: None };
            self.rejections.entry(gtin).or_default().push(objection);
        }
    }
}

/// Declares one fork's public type, its credentials, and the controls that both forks have.
macro_rules! simulator {
    ($(#[$doc:meta])* $name:ident: $fork:expr) => {
        /// The API key of the account whose cards these are.
        pub const API_KEY: &str = $fork.main().api_key;
        /// A token of the same account. It never expires.
        pub const TOKEN: &str = $fork.token();
        /// The API key of a second account, to call with or to pass as `supplier_key`.
        pub const PARTNER_API_KEY: &str = $fork.partner().api_key;

        $(#[$doc])*
        ///
        /// Its methods take a GTIN as text or as a `Gtin`, in any of its lengths. Stages advance
        /// when a request comes, so after moving the clock they show the state of the last one.
        #[derive(Debug, serde::Deserialize, serde::Serialize)]
        #[serde(transparent)]
        pub struct $name($crate::nk::Catalog);

        impl Default for $name {
            /// An empty catalog with the manual's quotas and no delays.
            fn default() -> Self {
                Self($crate::nk::Catalog::new($fork))
            }
        }

        impl $crate::kit::Service for $name {
            fn handle(
                &mut self,
                request: &$crate::kit::Request,
                context: &$crate::kit::Context,
            ) -> $crate::kit::Response {
                self.0.handle(request, context)
            }

            fn has_only_read(&self) -> bool {
                self.0.only_read
            }
        }

        impl $name {
            /// A catalog to watch: each stage takes a second, and the quotas are roomy.
            pub fn demo() -> Self {
                Self($crate::nk::Catalog::demo($fork))
            }

            /// Adds `count` published cards of mineral water, updated at `first` and then every
            /// `step`, and gives their GTINs.
            pub fn seed(
                &mut self,
                count: usize,
                first: chrono::DateTime<chrono::Utc>,
                step: std::time::Duration,
            ) -> Vec<markirovka_core::Gtin> {
                self.0.seed(count, first, step)
            }

            /// Adds a published card of the second account. False if the GTIN is bad or taken.
            pub fn seed_foreign(
                &mut self,
                gtin: impl AsRef<str>,
                at: chrono::DateTime<chrono::Utc>,
            ) -> bool {
                self.0.seed_foreign(gtin.as_ref(), at)
            }

            /// Renames a card. Its etag moves, and its date moves to `at` if that is given.
            /// False if there is no such card.
            pub fn edit_card(
                &mut self,
                gtin: impl AsRef<str>,
                name: &str,
                at: Option<chrono::DateTime<chrono::Utc>>,
            ) -> bool {
                self.0.edit_card(gtin.as_ref(), name, at)
            }

            /// Renames a published card in a draft, as a colleague would in the web cabinet. False
            /// unless it is published, with no edit under way.
            pub fn draft_edit(
                &mut self,
                gtin: impl AsRef<str>,
                name: &str,
                at: chrono::DateTime<chrono::Utc>,
            ) -> bool {
                self.0.draft_edit(gtin.as_ref(), name, at)
            }

            /// Archives a card. False unless it is published, with no edit under way.
            pub fn archive_card(
                &mut self,
                gtin: impl AsRef<str>,
                at: chrono::DateTime<chrono::Utc>,
            ) -> bool {
                self.0.archive_card(gtin.as_ref(), at)
            }

            /// Removes a card without a trace. False if there is no such card.
            pub fn delete_card(&mut self, gtin: impl AsRef<str>) -> bool {
                self.0.delete_card(gtin.as_ref())
            }

            /// How many cards the account has.
            pub fn card_count(&self) -> usize {
                self.0.card_count()
            }

            /// How many cards have this GTIN: never two, as the catalog refuses the second.
            pub fn cards_with(&self, gtin: impl AsRef<str>) -> usize {
                self.card_status(gtin).iter().len()
            }

            /// How many valid feed entries set out to create this GTIN, those refused as
            /// duplicates too. More than one means that a client doubled a write.
            pub fn creations(&self, gtin: impl AsRef<str>) -> usize {
                self.0.creations(gtin.as_ref())
            }

            /// The stage of a card's latest version: `draft`, `moderation`, `errors`,
            /// `notsigned`, `published` or `archived`.
            pub fn card_status(&self, gtin: impl AsRef<str>) -> Option<&'static str> {
                self.0.card_status(gtin.as_ref())
            }

            /// Makes the moderator send this card back the next time, with `text` as the comment
            /// on `attribute`. Several calls add up to one verdict.
            pub fn reject(&mut self, gtin: impl AsRef<str>, attribute: u64, text: &str) {
                self.0.reject(gtin.as_ref(), attribute, text);
            }

            /// Sets how long a new feed waits to be applied, and then a card for its moderator.
            /// A feed that would wait over a day is rejected after one.
            pub fn set_delays(
                &mut self,
                processing: std::time::Duration,
                moderation: std::time::Duration,
            ) {
                self.0.processing_delay = processing;
                self.0.moderation_delay = moderation;
            }

            /// Sets the processing delay of the next feed alone.
            pub fn delay_next_feed(&mut self, delay: std::time::Duration) {
                self.0.behaviour.next_feed_delay = Some(delay);
            }

            /// Sets how long a processed feed says `Received` while its new cards are still 404 and
            /// its updates do not show.
            pub fn set_show_delay(&mut self, delay: std::time::Duration) {
                self.0.behaviour.show_delay = delay;
            }

            /// Makes each new card absent from the first read of it, whatever its feed says.
            pub fn set_first_read_misses(&mut self, misses: bool) {
                self.0.behaviour.misses_first_read = misses;
            }

            /// Makes one bad entry reject its whole feed.
            pub fn set_whole_feed_rejection(&mut self, rejects: bool) {
                self.0.behaviour.rejects_whole_feeds = rejects;
            }

            /// Answers every feed with HTTP 400 and this text, or with `None` takes feeds again.
            pub fn refuse_feeds(&mut self, text: Option<&str>) {
                self.0.behaviour.feed_refusal = text.map(str::to_owned);
            }

            /// Accepts updates of this attribute, and leaves it as it was.
            pub fn freeze_attribute(&mut self, attribute: Option<u64>) {
                self.0.behaviour.frozen_attribute = attribute;
            }

            /// Makes `mark-check` answer "not found" for every TN VED code.
            pub fn set_mark_check_useless(&mut self, useless: bool) {
                self.0.behaviour.mark_check_knows_nothing = useless;
            }

            /// Sets how many GTINs an account is issued in a month. The default is 100.
            pub fn set_gtin_limit(&mut self, gtins: usize) {
                self.0.behaviour.gtins_in_a_month = Some(gtins);
            }

            /// Makes `generate-gtins` issue nothing, and give this error inside HTTP 200.
            pub fn refuse_gtins(&mut self, text: Option<&str>) {
                self.0.behaviour.gtin_refusal = text.map(str::to_owned);
            }

            /// Allows so many requests in a window, counting afresh. The default is 500 in five
            /// minutes.
            pub fn set_quota(&mut self, requests: u32, window: std::time::Duration) {
                self.0.quota = $crate::nk::Quota::new(requests, window);
            }
        }
    };
}

pub(crate) use simulator;
