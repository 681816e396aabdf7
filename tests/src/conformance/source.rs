use std::collections::BTreeSet;

use chrono::{TimeDelta, Utc};
use futures::{StreamExt, TryStreamExt};
use markirovka::{ErrorKind, Gtin, Listing, Product, ProductSource, ProductSourceExt};

use super::Suite;

/// From the range that GS1 keeps for use inside a company, so no catalog has it.
const ABSENT: &str = "2999999999991";

impl Suite {
    /// The checks that write nothing. `stranger` has a wrong credential, and `expected`, if given,
    /// has the GTINs that a listing must hold.
    pub async fn read_only(
        &mut self,
        source: &dyn ProductSource,
        stranger: &dyn ProductSource,
        expected: Option<&[Gtin]>,
    ) {
        let absent = ABSENT.parse().unwrap();
        assert_eq!(source.product(&absent).await.unwrap(), None);
        self.passed.push("an absent product is None");

        let refusal = stranger.product(&absent).await.unwrap_err();
        assert_eq!(
            (refusal.kind(), refusal.system()),
            (ErrorKind::Unauthorized, Some(source.capabilities().system))
        );
        self.passed.push("a wrong credential is Unauthorized");

        if source.capabilities().list {
            let listed = self.listing(source, expected).await;
            if let Some(card) = listed.first() {
                self.each_length(source, card.gtin).await;
            }
            self.changed_since(source, &listed).await;
        }
    }

    async fn listing(
        &mut self,
        source: &dyn ProductSource,
        expected: Option<&[Gtin]>,
    ) -> Vec<Product> {
        let pages: Vec<_> = source.pages(Listing::all()).try_collect().await.unwrap();
        let cards: Vec<_> = pages.iter().flat_map(|page| page.cards.products.clone()).collect();
        assert_eq!(
            cards.iter().map(|card| &card.id).collect::<BTreeSet<_>>().len(),
            cards.len(),
            "a card came twice"
        );
        let gtins: BTreeSet<_> = cards.iter().map(|card| card.gtin).collect();
        assert_eq!(
            expected.unwrap_or_default().iter().find(|gtin| !gtins.contains(gtin)),
            None,
            "a card is missing"
        );

        let mut filled = pages.iter().filter(|page| !page.cards.products.is_empty());
        if let (Some(first), Some(second)) = (filled.next(), filled.next()) {
            let mut resumed = source.list(Listing::all().cursor(first.next.clone().unwrap()));
            assert_eq!(resumed.next().await.unwrap().unwrap(), second.cards.products[0]);
            self.passed.push("a listing crosses pages, and resumes, with no gap or repeat");
        }
        cards
    }

    pub(super) async fn each_length(&mut self, source: &dyn ProductSource, gtin: Gtin) {
        for length in [8, 12, 13, 14].into_iter().filter(|length| *length >= gtin.shortest().len())
        {
            let form: Gtin = gtin.as_str().split_at(14 - length).1.parse().unwrap();
            assert_eq!(
                source.product(&form).await.unwrap().map(|card| card.gtin),
                Some(gtin),
                "{length} digits"
            );
        }
        let name = "a GTIN is found in each of its lengths";
        self.passed.extend((!self.passed.contains(&name)).then_some(name));
    }

    async fn changed_since(&mut self, source: &dyn ProductSource, all: &[Product]) {
        let newest =
            all.iter().filter(|card| card.updated_at.is_some()).max_by_key(|card| card.updated_at);
        let since =
            newest.and_then(|card| card.updated_at).unwrap_or(Utc::now() - TimeDelta::days(1));
        let changed =
            source.list(Listing::all().changed_since(since)).try_collect::<Vec<_>>().await;
        if source.capabilities().changed_since {
            let changed = changed.unwrap();
            assert!(newest.is_none_or(|newest| changed.iter().any(|card| card.id == newest.id)));
        } else {
            assert_eq!(changed.unwrap_err().kind(), ErrorKind::Unsupported);
        }
        self.passed.push("changed-since works, or is Unsupported");
    }
}
