//! Which of a GTIN's requests and cards stands for it.

use std::{collections::BTreeSet, sync::Arc};

use markirovka_core::{Gtin, Ntin, Product, Status, text::fold};

use super::{Lookup, OwnRequest, Phase};
use crate::{api::Card, config::codes, convert};

/// A card that one of the account's requests published.
#[derive(Debug, Clone)]
pub(crate) struct OwnCard {
    /// The request that made it. Its number is the card's id.
    pub(crate) first: Arc<OwnRequest>,
    /// The last request that was published, which holds all its values.
    pub(crate) last: Arc<OwnRequest>,
    /// The card itself, if the catalog shows it yet.
    pub(crate) card: Option<Card>,
}

impl OwnCard {
    pub(crate) fn ntin(&self) -> Option<Ntin> {
        self.last.ntin()
    }

    /// The card, if it changed after the account's last request. An older one may be a look-up
    /// that lags behind that request.
    pub(crate) fn newer_card(&self) -> Option<&Card> {
        let changed_at = self.last.changed_at?;
        self.card.as_ref().filter(|card| card.updated_at.is_some_and(|at| at > changed_at))
    }

    pub(crate) fn product(&self, gtin: Gtin) -> Product {
        let mut product = convert::from_request(gtin, &self.last, Status::Published);
        if let Some(card) = self.newer_card() {
            convert::read_card(&mut product, card);
        } else if let Some(card) = &self.card {
            convert::read_names(&mut product, card);
        }
        product.id = Some(self.first.id().to_string());
        product.created_at = self.first.details.created_at;
        product
    }

    /// Whether `request` is one to change this card. An edit cannot have another name.
    fn is_edited_by(&self, request: &OwnRequest) -> bool {
        if let Some(ntin) = request.value(codes::NTIN).and_then(|text| text.parse().ok()) {
            return Some(ntin) == self.ntin();
        }
        let name = |request: &OwnRequest| request.value(codes::NAME_RU).map(|name| fold(&name));
        request.id() > self.first.id() && name(request) == name(&self.first)
    }
}

/// All that the catalog has for one GTIN.
#[derive(Debug)]
pub(crate) struct Standing {
    pub(crate) gtin: Gtin,
    pub(crate) lookup: Arc<Lookup>,
    /// The account's card. Of several, the one that was published last.
    pub(crate) own_card: Option<OwnCard>,
    /// With a card of the account, its unfinished edit. Without one, the request that has come
    /// furthest, in any phase.
    pub(crate) request: Option<Arc<OwnRequest>>,
    own_ntins: BTreeSet<Ntin>,
}

impl Standing {
    /// `requests` are the account's for `gtin`, oldest first.
    pub(super) fn new(gtin: Gtin, lookup: Arc<Lookup>, requests: &[Arc<OwnRequest>]) -> Self {
        let published = || requests.iter().filter(|request| request.phase() == Phase::Published);
        let own_card = published().max_by_key(|request| publication_order(request)).map(|last| {
            let first = published().find(|request| request.ntin() == last.ntin()).unwrap_or(last);
            let card = lookup.cards.iter().find(|card| card.ntin == last.ntin());
            OwnCard { first: first.clone(), last: last.clone(), card: card.cloned() }
        });
        let candidates = requests.iter().filter(|request| match &own_card {
            Some(card) => request.phase().is_open() && card.is_edited_by(request),
            None => true,
        });
        let request = candidates.max_by_key(|request| (precedence(request.phase()), request.id()));
        let own_ntins = published().filter_map(|request| request.ntin()).collect();
        Self { gtin, lookup, request: request.cloned(), own_card, own_ntins }
    }

    /// A GTIN that the catalog has nothing for.
    pub(crate) fn empty(gtin: Gtin) -> Self {
        Self::new(gtin, Arc::default(), &[])
    }

    /// The GTIN's request, unless it is a draft that only repeats the account's card. An edit that
    /// was interrupted leaves such a draft, which holds nobody's work and serves the next edit.
    pub(crate) fn active_request(&self) -> Option<&OwnRequest> {
        let request = self.request.as_deref()?;
        let is_copy = self.own_card.as_ref().is_some_and(|card| request.is_copy_of(&card.last));
        (!is_copy).then_some(request)
    }

    /// The account's card or request as a product.
    pub(crate) fn own_product(&self) -> Option<Product> {
        let Some(request) = self.active_request() else {
            return self.own_card.as_ref().map(|card| card.product(self.gtin));
        };
        let mut product = convert::from_request(self.gtin, request, status(request.phase()));
        if let Some(card) = &self.own_card {
            product.id = Some(card.first.id().to_string());
            product.ntin = card.ntin();
            product.is_pending_edit = true;
        }
        Some(product)
    }

    pub(crate) fn own_card_count(&self) -> usize {
        self.own_ntins.len()
    }

    /// Each published card with the GTIN, by its NTIN and whose it is.
    pub(crate) fn card_labels(&self) -> Vec<String> {
        let own = self.own_ntins.iter().map(|ntin| format!("NTIN {ntin} (this account's)"));
        let is_foreign = |card: &&Card| !card.ntin.is_some_and(|n| self.own_ntins.contains(&n));
        let foreign = self.lookup.cards.iter().filter(is_foreign).map(|card| match card.ntin {
            Some(ntin) => format!("NTIN {ntin} (someone else's)"),
            None => format!("card {} (someone else's)", card.id),
        });
        own.chain(foreign).collect()
    }

    /// Says that the GTIN has several cards and names them, if it has.
    pub(crate) fn several_cards(&self) -> Option<String> {
        let labels = self.card_labels();
        let count = labels.len();
        (count > 1).then(|| format!("{} has {count} cards: {}", self.gtin, labels.join(", ")))
    }
}

/// Requests may be published in another order than they were made in.
pub(crate) fn publication_order(request: &OwnRequest) -> impl Ord + use<> {
    (request.changed_at, request.id())
}

fn precedence(phase: Phase) -> u8 {
    match phase {
        Phase::Cancelled | Phase::Rejected => 0,
        Phase::Draft => 1,
        Phase::Revision | Phase::Decision => 2,
        Phase::Linked => 3,
        Phase::Moderation | Phase::Approved | Phase::Published => 4,
    }
}

fn status(phase: Phase) -> Status {
    match phase {
        Phase::Draft | Phase::Decision => Status::Draft,
        Phase::Moderation | Phase::Approved => Status::Moderation,
        Phase::Revision | Phase::Cancelled | Phase::Rejected => Status::Rejected,
        Phase::Published | Phase::Linked => Status::Published,
    }
}
