//! From one catalog to others.

use markirovka::{
    Descriptions, Product, ProductSource,
    sheets::Sheet,
    workflows::{Action, State, describe_catalog},
};
use markirovka_tests::rig::{KmtRig, NktRig, Place, RmtRig, SferaRig, gtin, sample};

use crate::publish::{problems, standings};

/// What the source lacks, for the products with these GTINs.
fn additions(gtins: impl IntoIterator<Item = markirovka::Gtin>) -> Descriptions {
    let picture = markirovka_testkit::fixtures_dir().join("bottle.png");
    let rows: String = gtins
        .into_iter()
        .map(|gtin| format!("{gtin},Suv,Suv,11.07.11,{}\n", picture.display()))
        .collect();
    Sheet::from_bytes(format!("gtin,name:uz,Состав:uz,nkt:kpved,rmt:front_side\n{rows}").as_bytes())
        .unwrap()
        .products()
}

fn value_of(card: &Product, name: &str) -> (String, Option<String>) {
    let value = &card.attributes.iter().find(|attribute| attribute.name == name).unwrap().values[0];
    (value.value.to_string().to_lowercase(), value.unit.clone())
}

#[tokio::test]
async fn sferas_cards_reach_three_countries_once_a_sheet_supplies_what_they_lack() {
    let (sfera, place) = (SferaRig::start().await, Place::file());
    let (kmt, nkt, rmt) = (KmtRig::start().await, NktRig::start().await, RmtRig::start().await);
    let publisher = place.publisher([kmt.target(), nkt.target(), rmt.target()]).await;

    let bare = describe_catalog(&sfera.client, Descriptions::default()).await.unwrap();
    let plan = publisher.plan(&bare).await.unwrap();
    assert_eq!(
        plan.lines[..3].iter().map(|line| line.action).collect::<Vec<_>>(),
        [Action::Create, Action::Invalid, Action::Invalid]
    );
    let to_add = plan.lines[..3]
        .iter()
        .flat_map(|line| &line.problems)
        .map(|problem| problem.column.as_deref().unwrap());
    assert_eq!(to_add.collect::<Vec<_>>(), ["nkt:kpved", "name:uz", "Состав:uz", "rmt:front_side"]);

    let gtins: Vec<_> = bare.items.iter().map(|item| item.product.gtin).collect();
    let whole = describe_catalog(&sfera.client, additions(gtins.clone())).await.unwrap();
    let outcome = publisher.publish_and_wait(&whole).await.unwrap();
    assert_eq!(
        standings(&outcome),
        [(Action::Create, State::Published); 12],
        "{:#?}",
        problems(&outcome)
    );
    assert!(
        problems(&outcome)
            .contains(&"packaging: it is left out of rmt, which has no place for it".to_owned())
    );
    let source = sfera.client.product(&gtins[0]).await.unwrap().unwrap();
    for target in [&kmt.client as &dyn ProductSource, &nkt.client, &rmt.client] {
        let card = target.product(&gtins[0]).await.unwrap().unwrap();
        assert_eq!(
            (card.name(), &card.brand, &card.tnved, &card.origin),
            (source.name(), &source.brand, &source.tnved, &source.origin)
        );
        assert_eq!(value_of(&card, "Заявленный объем"), value_of(&source, "Заявленный объем"));
    }
    assert_eq!(kmt.client.product(&gtins[0]).await.unwrap().unwrap().packaging, source.packaging);
}

#[tokio::test]
async fn russias_cards_reach_kazakhstan_and_uzbekistan_by_name_and_not_by_id() {
    let (kmt, nkt, rmt, place) =
        (KmtRig::start().await, NktRig::start().await, RmtRig::start().await, Place::file());
    assert!(
        place
            .publisher([kmt.target()])
            .await
            .publish_and_wait(&sample(12))
            .await
            .unwrap()
            .is_success()
    );
    let described = describe_catalog(&kmt.client, additions((1..=13).map(gtin))).await.unwrap();
    let publisher = place.publisher([nkt.target(), rmt.target()]).await;
    let outcome = publisher.publish_and_wait(&described).await.unwrap();
    assert_eq!(
        standings(&outcome),
        [(Action::Create, State::Published); 24],
        "{:#?}",
        problems(&outcome)
    );
    assert_eq!(
        outcome.warnings[0].to_string(),
        "row 14: kmt has no card of 04609999000136, so the row is left out"
    );
    for target in [&nkt.client as &dyn ProductSource, &rmt.client] {
        assert_eq!(
            value_of(&target.product(&gtin(10)).await.unwrap().unwrap(), "Крепость"),
            ("4.6".into(), Some("%".into()))
        );
    }
    assert_eq!(
        standings(&publisher.plan(&described).await.unwrap()),
        [(Action::Unchanged, State::Published); 24]
    );
}

#[test]
fn the_workflows_name_no_country() {
    fn sources(folder: &std::path::Path) -> Vec<std::path::PathBuf> {
        let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
        paths.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] }).collect()
    }
    let files = sources(&markirovka_testkit::fixtures_dir().join("../crates/workflows/src"));
    assert!(files.len() > 10);
    for file in files {
        let text = std::fs::read_to_string(&file).unwrap().to_lowercase();
        let names = ["kmt", "nkt", "rmt", "asl", "sfera", "russia", "kazakhstan", "uzbekistan"];
        assert_eq!(
            text.split(|c: char| !c.is_alphabetic()).find(|word| names.contains(word)),
            None,
            "{}",
            file.display()
        );
    }
}
