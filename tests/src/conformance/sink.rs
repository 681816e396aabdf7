use std::sync::Arc;

use futures::TryStreamExt;
use markirovka::{
    Description, Descriptions, FeedSink, Field, Gtin, Listing, ProductSourceExt, PropertyKey,
    Status,
    workflows::{Action, Publisher, State, Target},
};
use markirovka_sandbox::{Control, Fault, SandboxSigner};

use super::Suite;
use crate::rig::{Place, gtin, requests_since, sample};

/// The sample sheet's first product under another GTIN, and without its box.
fn product(gtin: Gtin) -> Description {
    let mut description = sample(1).items.remove(0);
    description.product.gtin = gtin;
    description.product.packaging.clear();
    description
}

async fn publish(
    publisher: &Publisher,
    products: impl IntoIterator<Item = Description>,
) -> Vec<(Action, State)> {
    let outcome = publisher.publish_and_wait(&Descriptions::from_iter(products)).await.unwrap();
    assert!(outcome.failures.is_empty(), "{outcome:#?}");
    outcome.lines.iter().map(|line| (line.action, line.state)).collect()
}

impl Suite {
    /// The checks that write, against a simulator whose faults `control` stages.
    pub async fn publishing(&mut self, sink: Arc<dyn FeedSink>, control: &Control) {
        let (place, target) = (
            Place::file(),
            Target::shared(sink.clone()).signed_by(Arc::new(SandboxSigner::default())),
        );
        let publisher = place.publisher([target.clone()]).await;
        self.reads_back(&*sink, &target, &publisher).await;

        let short = ["96385074", "036000291452"].map(|gtin| gtin.parse().unwrap());
        assert_eq!(
            publish(&publisher, short.map(product)).await,
            [(Action::Create, State::Published); 2]
        );
        for gtin in short {
            self.each_length(&*sink, gtin).await;
        }

        let renamed = publish(&publisher, [product(short[0]).name("Вода с новым именем")]).await;
        let name = sink
            .product(&short[0])
            .await
            .unwrap()
            .unwrap()
            .names
            .into_values()
            .any(|name| name == "Вода с новым именем");
        let requirements = target.requirements(&product(short[0])).await.unwrap();
        let is_final = requirements.rule(&Field::Name).is_some_and(|rule| rule.is_final);
        let can_update = sink.feed_capabilities().update && !is_final;
        assert_eq!(
            (renamed, name),
            (
                vec![(if can_update { Action::Update } else { Action::Invalid }, State::Published)],
                can_update
            )
        );
        self.passed.push("an update is applied, or refused");

        self.lost_replies(&*sink, &publisher, control).await;
    }

    async fn reads_back(&mut self, sink: &dyn FeedSink, target: &Target, publisher: &Publisher) {
        let products = sample(12).items;
        assert_eq!(
            publish(publisher, products.clone()).await,
            [(Action::Create, State::Published); 12]
        );
        for described in &products {
            let (wanted, requirements) =
                (&described.product, target.requirements(described).await.unwrap());
            let card = sink.product(&wanted.gtin).await.unwrap().unwrap();
            assert_eq!(card.status, Status::Published);
            assert_eq!(
                (card.name(), &card.brand, &card.tnved, &card.origin),
                (wanted.name(), &wanted.brand, &wanted.tnved, &wanted.origin)
            );
            assert!(
                requirements.rule(&Field::Packaging).is_none()
                    || card.packaging == wanted.packaging,
                "{card:#?}"
            );
            // The National Catalog has the same few attributes for all goods, and none of these.
            if sink.capabilities().system == "natcat" {
                continue;
            }
            for given in
                described.properties.iter().filter(|property| property.values[0].language.is_none())
            {
                let PropertyKey::Named(name) = &given.key else { continue };
                let kept = card
                    .attributes
                    .iter()
                    .find(|attribute| attribute.name == *name)
                    .unwrap_or_else(|| panic!("{name} is lost"));
                let given = given.values[0].value.to_string().to_lowercase();
                assert!(
                    kept.values.iter().any(|kept| kept.value.to_string().to_lowercase() == given),
                    "{kept:?} is not {given}"
                );
            }
        }
        // A fresh journal, so that only the cards themselves can say that nothing has changed.
        let elsewhere = Place::file();
        assert_eq!(
            publish(&elsewhere.publisher([target.clone()]).await, products).await,
            [(Action::Unchanged, State::Published); 12]
        );
        self.passed.push("what is published reads back equal");
    }

    /// Loses the reply to each request of a creation in turn, and then each request itself.
    async fn lost_replies(
        &mut self,
        sink: &dyn FeedSink,
        publisher: &Publisher,
        control: &Control,
    ) {
        control.clear_requests();
        publish(publisher, [product(gtin(1000))]).await;
        let steps = 0..requests_since(control);
        let faults = [Fault::drop_reply(), Fault::drop_request(), Fault::html(504).after_acting()];
        let mut gtins = Vec::new();
        for (number, fault) in
            (1001..).zip(steps.flat_map(|step| faults.clone().map(|fault| fault.after(step))))
        {
            control.script(fault.clone());
            assert_eq!(
                publish(publisher, [product(gtin(number))]).await,
                [(Action::Create, State::Published)],
                "{fault:?}"
            );
            assert_eq!(control.clear_faults(), 0, "{fault:?} never struck");
            gtins.push(gtin(number));
        }
        let pages: Vec<_> = sink.pages(Listing::all()).try_collect().await.unwrap();
        assert!(pages.iter().all(|page| page.cards.skipped.is_empty()), "a half-made card is left");
        for gtin in gtins {
            let cards =
                pages.iter().flat_map(|page| &page.cards.products).filter(|card| card.gtin == gtin);
            assert_eq!(cards.count(), 1, "{gtin}");
        }
        self.passed.push("a lost reply doubles nothing");
    }
}
