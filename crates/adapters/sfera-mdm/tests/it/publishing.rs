use futures::TryStreamExt;
use markirovka_core::{
    Environment, ErrorKind, FeedSink, Language, Package, PackageLevel, Product, ProductSource,
    Rule, Stage, Status, Submission, Submitted, Tracked,
};
use markirovka_sandbox::sfera::{GLN, LOGIN, PASSWORD, SferaSandbox};
use markirovka_sfera_mdm::{
    Sfera,
    api::{NewPackage, PackageType, ProductChanges},
};

use crate::support::*;

async fn stage(sfera: &Sfera, product: &Product) -> Stage {
    sfera.progress(&[Tracked::new(product.gtin, None)]).await.unwrap()[0].stage
}

#[track_caller]
fn refused(outcome: markirovka_core::Result<Submitted>) -> Vec<String> {
    let Ok(Submitted::Refused(problems)) = outcome else { panic!("{outcome:?}") };
    problems.iter().map(ToString::to_string).collect()
}

#[tokio::test]
async fn requirements_come_from_the_metadata_and_its_dictionaries() {
    let (_server, sfera) = start(SferaSandbox::empty()).await;
    let line = |rule: &Rule| {
        let Rule { field, name, required, kind, multiplicity, .. } = rule;
        let [units, choices] =
            [&rule.units, &rule.choices].map(|list| Vec::from_iter(list.iter().map(|it| &it.code)));
        format!(
            "{field} | {name} | {required} | {kind:?} | {multiplicity:?} | {units:?} | {choices:?}\n"
        )
    };
    let rules = sfera.requirements(&beer()).await.unwrap().rules;
    insta::assert_snapshot!(rules.iter().map(line).collect::<String>());
}

#[tokio::test]
async fn what_is_published_reads_back_equal_and_is_not_written_again() {
    let (server, sfera) = start(SferaSandbox::default()).await;
    assert_eq!(stage(&sfera, &beer()).await, Stage::Absent);
    assert_accepted(create(&sfera, &beer()).await);
    assert_eq!(card(&sfera, beer().gtin).await, Some(beer()));
    assert_eq!(stage(&sfera, &beer()).await, Stage::Published);

    server.clear_requests();
    assert_accepted(create(&sfera, &beer()).await);
    assert_accepted(update(&sfera, &Product::new(beer().gtin)).await);
    assert_eq!(writes(&server), [""; 0]);
}

#[tokio::test]
async fn an_update_touches_only_what_it_names() {
    let (server, sfera) = start(SferaSandbox::empty()).await;
    let mut expected = beer();
    assert_accepted(create(&sfera, &expected).await);
    let mut changes = Product::new(expected.gtin);
    changes.tnved = expected.tnved.clone();
    changes.names.insert(Language::Ru, "Пиво тёмное".into());
    changes.attributes = vec![measure("Заявленный объем", "0.5", "л"), text("Цвет", &[])];
    changes.packaging = vec![Package::new(PackageLevel::InnerPack, None, 6)];
    server.clear_requests();
    assert_accepted(update(&sfera, &changes).await);

    assert_eq!(
        writes(&server),
        ["setAttrValue", "setAttrValue", "deleteAttribute", "setAttrValue", "updateProduct"]
    );
    expected.names = changes.names;
    expected.attributes[0] = changes.attributes.remove(0);
    expected.attributes.retain(|attribute| attribute.id != "Цвет");
    expected.packaging[0].quantity = 6;
    assert_eq!(card(&sfera, expected.gtin).await, Some(expected));
}

#[tokio::test]
async fn a_level_is_replaced_but_a_package_that_was_never_shown_stays() {
    let (_server, sfera) = start(SferaSandbox::default()).await;
    let id = sfera.product(&gtin(STOCKED)).await.unwrap().unwrap().id.unwrap();
    let hidden = NewPackage::new(&id, PackageType::Transport, "Ящик без количества");
    let hidden = sfera.add_package(&hidden).await.unwrap();
    let mut changes = Product::new(gtin(STOCKED));
    for quantities in [&[6, 24][..], &[24]] {
        let boxed = |quantity: &u32| Package::new(PackageLevel::Box, None, *quantity);
        changes.packaging = quantities.iter().map(boxed).collect();
        assert_accepted(update(&sfera, &changes).await);
        assert_eq!(card(&sfera, changes.gtin).await.unwrap().packaging, changes.packaging);
    }
    let packages = sfera.get_product(&id).await.unwrap().packages;
    assert_eq!((packages.len(), &packages[0].id, packages[0].attributes.len()), (2, &hidden, 0));
}

#[tokio::test]
async fn a_refused_value_is_traced_to_its_field_and_the_card_is_finished_later() {
    let (server, sfera) = start(SferaSandbox::empty()).await;
    server.state().reject_attribute("Состав", Some("Не указан аллерген"));
    assert_eq!(refused(create(&sfera, &beer()).await), ["Состав: ORA-20400: Не указан аллерген"]);
    let half_made = card(&sfera, beer().gtin).await.unwrap();
    assert_eq!((half_made.status, half_made.names), (Status::Draft, beer().names));
    assert_eq!(stage(&sfera, &beer()).await, Stage::Draft);

    server.state().reject_attribute("Состав", None);
    let mut all_but_the_name = beer();
    all_but_the_name.names.clear();
    assert_accepted(update(&sfera, &all_but_the_name).await);
    assert_eq!(card(&sfera, beer().gtin).await, Some(beer()));
    assert_eq!(server.state().creations(beer().gtin), 1);
}

#[tokio::test]
async fn values_that_have_no_place_are_all_named_and_none_is_written() {
    let (server, sfera) = start(SferaSandbox::default()).await;
    let mut changes = Product::new(gtin(STOCKED));
    changes.brand = Some("Другой".into());
    changes.attributes = vec![
        text("Аромат", &["Хвоя"]),
        text("Состав", &["Вода", "Соль"]),
        text("Цвет", &["БЕЛЫЙ;СИНИЙ", "КРАСНЫЙ"]),
        measure("Вес нетто", "1", "кг"),
        text("Бренд", &["Третий"]),
    ];
    let expected = [
        "Аромат: Sfera has no attribute for it",
        "Состав: it takes one value",
        "Цвет: a value cannot hold \";\"",
        "Вес нетто: it takes no unit",
        "Бренд: it is given twice",
    ];
    assert_eq!(refused(update(&sfera, &changes).await), expected);

    let faults: [fn(&mut Product); 4] = [
        |product| product.names.clear(),
        |product| drop(product.names.insert(Language::Ru, "[markirovka:04609999000105]".into())),
        |product| product.packaging[0].level = PackageLevel::Unit,
        |product| product.attributes.push(text("gtin", &[STOCKED])),
    ];
    for spoil in faults {
        let mut product = beer();
        spoil(&mut product);
        assert_eq!(refused(create(&sfera, &product).await).len(), 1);
    }
    assert_eq!(writes(&server), [""; 0]);
}

#[tokio::test]
async fn values_that_are_only_read_do_not_stop_a_card_that_is_sent_back() {
    let (server, sfera) = start(SferaSandbox::default()).await;
    let mut whole = card(&sfera, gtin(STOCKED)).await.unwrap();
    whole.attributes.push(text("Упаковка №1 — Вес нетто", &["9"]));
    whole.attributes.push(text("Атрибут без названия", &["42"]));
    assert_accepted(update(&sfera, &whole).await);
    assert_eq!(writes(&server), [""; 0]);
}

#[tokio::test]
async fn a_users_own_draft_is_sent_on() {
    let (_server, sfera) = start(SferaSandbox::default()).await;
    let stocked = sfera.product(&gtin(STOCKED)).await.unwrap().unwrap();
    let as_draft = ProductChanges::default().draft(true);
    sfera.update_product(stocked.id.as_ref().unwrap(), &as_draft).await.unwrap();
    assert_eq!(stage(&sfera, &stocked).await, Stage::Draft);
    assert_accepted(update(&sfera, &Product::new(stocked.gtin)).await);
    assert_eq!(sfera.product(&stocked.gtin).await.unwrap(), Some(stocked));
}

#[tokio::test]
async fn changes_to_a_deleted_card_make_no_new_one() {
    let (server, sfera) = start(SferaSandbox::default()).await;
    let current = card(&sfera, gtin(STOCKED)).await.unwrap();
    server.state().delete_card(STOCKED);
    let outcome = sfera.submit(&[Submission::update(current.clone(), current)]).await;
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::NotFound);
    assert_eq!(writes(&server), [""; 0]);
}

#[tokio::test]
async fn another_suppliers_card_is_told_apart_by_the_gln() {
    let (server, unaware) = start(SferaSandbox::empty()).await;
    server.state().seed_foreign(beer().gtin, server.now());
    assert_eq!(
        refused(create(&unaware, &beer()).await),
        ["brand: ORA-20403: Нет прав на изменение товара"]
    );

    let builder = Sfera::builder().environment(Environment::url(server.url()));
    let sfera = builder.login(LOGIN).password(PASSWORD).supplier_gln(GLN).build().unwrap();
    let shown = async || sfera.product(&beer().gtin).await.unwrap().unwrap().names;
    assert_eq!(shown().await[&Language::Ru], "Товар партнёра");
    assert_eq!(card(&sfera, beer().gtin).await, None);
    assert_accepted(create(&sfera, &beer()).await);
    assert_eq!(shown().await, beer().names);

    let rows: Vec<_> = sfera.stream_products(&[]).try_collect().await.unwrap();
    let both = format!("{}, {}", rows[0].id, rows[1].id);
    assert!(refused(create(&unaware, &beer()).await)[0].contains(&both));
}
