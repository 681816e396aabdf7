//! A catalog that the workspace knows nothing of, written with public items only.

use std::sync::{Arc, Mutex};

use markirovka::{
    Capabilities, FeedCapabilities, FeedSink, Fetched, Field, Gtin, IndexPage, Listing, Product,
    ProductSource, Progress, Receipt, Requirements, Result, Rule, Stage, Status, Submission,
    Submitted, Tracked, async_trait,
    sheets::Sheet,
    workflows::{Action, State, Target},
};
use markirovka_tests::rig::{Place, gtin};

use crate::publish::{problems, standings};

#[derive(Clone, Default)]
struct Acme(Arc<Mutex<Vec<Product>>>);

#[async_trait]
impl ProductSource for Acme {
    fn capabilities(&self) -> Capabilities {
        Capabilities::new("acme")
    }

    async fn products(&self, gtins: &[Gtin]) -> Result<Vec<Product>> {
        Ok(self
            .0
            .lock()
            .unwrap()
            .iter()
            .filter(|card| gtins.contains(&card.gtin))
            .cloned()
            .collect())
    }

    async fn index(&self, _: &Listing) -> Result<IndexPage> {
        Ok(IndexPage::new(Vec::new(), None))
    }

    async fn fetch(&self, _: &[String]) -> Result<Fetched> {
        Ok(Fetched::default())
    }
}

#[async_trait]
impl FeedSink for Acme {
    fn feed_capabilities(&self) -> FeedCapabilities {
        FeedCapabilities::default()
    }

    async fn requirements(&self, _: &Product) -> Result<Requirements> {
        let shelf = Rule::new(Field::Attribute("shelf".into()), "Полка").required();
        Ok(Requirements::new([Rule::new(Field::Name, "Название"), shelf]))
    }

    async fn submit(&self, batch: &[Submission]) -> Result<Vec<Submitted>> {
        for submission in batch {
            let mut card = submission.product.clone();
            card.status = Status::Published;
            self.0.lock().unwrap().push(card);
        }
        Ok(vec![Submitted::Accepted(Receipt::new("done")); batch.len()])
    }

    async fn progress(&self, items: &[Tracked]) -> Result<Vec<Progress>> {
        Ok(vec![Progress::new(Stage::Published); items.len()])
    }
}

#[tokio::test]
async fn a_users_own_catalog_gets_its_own_column() {
    let (acme, place) = (Acme::default(), Place::file());
    let sheet = format!("gtin,name,acme:shelf\n{},Вода,B7\n{},Квас,", gtin(1), gtin(2));
    let products = Sheet::from_bytes(sheet.as_bytes()).unwrap().products();
    let outcome =
        place.publisher([Target::new(acme.clone())]).await.publish(&products).await.unwrap();
    assert_eq!(
        standings(&outcome),
        [(Action::Create, State::Published), (Action::Invalid, State::Absent)]
    );
    assert_eq!(problems(&outcome), ["acme: row 3, column \"acme:shelf\": \"Полка\" is mandatory"]);
    assert_eq!(
        acme.0.lock().unwrap()[0].attribute("shelf").unwrap().values[0].value.to_string(),
        "B7"
    );
}
