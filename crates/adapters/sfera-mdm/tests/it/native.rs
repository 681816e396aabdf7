//! The native methods against the sandbox, which is written apart from them.

use chrono::{DateTime, NaiveDate};
use futures::{TryStreamExt, stream::BoxStream};
use markirovka_core::{ErrorKind, Result};
use markirovka_sandbox::{Fault, Server, sfera::*};
use markirovka_sfera_mdm::{Sfera, api::*};

use crate::support::*;

async fn all<T>(stream: BoxStream<'static, Result<T>>) -> Vec<T> {
    stream.try_collect().await.unwrap()
}

async fn kvass(sfera: &Sfera) -> String {
    sfera.add_product(&NewProduct::new("Квас", true)).await.unwrap()
}

#[tokio::test]
async fn a_product_lives_and_its_changes_are_told() {
    let (server, sfera) = start(SferaSandbox::empty()).await;
    let id = kvass(&sfera).await;
    let by_name = [Filter::new("display_name", "Вес%")];
    let weight = all(sfera.stream_attributes(Some(&id), &by_name)).await.remove(0);
    let attribute = sfera.add_attribute(&id, &weight.id, Some(1.into())).await.unwrap();
    sfera.update_attribute(&attribute, 2).await.unwrap();
    sfera.set_attr_value(&attribute, rust_decimal::Decimal::new(750, 3)).await.unwrap();
    let refused = sfera.set_attr_value(&attribute, "много").await.unwrap_err();
    assert_eq!((refused.kind(), refused.status()), (ErrorKind::Invalid, Some(200)));
    assert_eq!(all(sfera.stream_products(&[Filter::new("Вес нетто", "0,75")])).await[0].id, id);
    sfera.delete_attribute(&attribute).await.unwrap();

    let day = NaiveDate::from_ymd_opt(2026, 2, 1).unwrap();
    sfera.update_product(&id, &ProductChanges::default().on_sale_from(day)).await.unwrap();
    let card = sfera.get_product(&id).await.unwrap();
    assert_eq!(
        (card.name.as_deref(), card.draft, card.on_sale_from),
        (Some("Квас"), Some(true), Some(day))
    );

    let so_far = DateTime::UNIX_EPOCH..=server.now();
    assert_eq!(sfera.get_changes(so_far.clone()).await.unwrap()[0].product_id, id);
    let edits = sfera.get_changed_fields(&id, so_far).await.unwrap();
    let values: Vec<_> = edits.iter().map(|edit| edit.new_value.as_deref()).collect();
    assert_eq!(values, [Some("1"), Some("2"), Some("0,75"), None]);
    assert_eq!(sfera.get_mercury_info(&id).await.unwrap(), []);
    sfera.delete_product(&id).await.unwrap();
    assert_eq!(sfera.get_product(&id).await.unwrap_err().kind(), ErrorKind::NotFound);
}

#[tokio::test]
async fn a_unit_or_a_group_package_has_nine_transport_packages_at_most() {
    let (_server, sfera) = start(SferaSandbox::empty()).await;
    let id = kvass(&sfera).await;
    let shipping = NewPackage::new(&id, PackageType::Transport, "Короб");
    for _ in 0..9 {
        sfera.add_package(&shipping).await.unwrap();
    }
    assert_eq!(sfera.add_package(&shipping).await.unwrap_err().kind(), ErrorKind::Invalid);
    let group = NewPackage::new(&id, PackageType::Group, "Спайка");
    let group = sfera.add_package(&group).await.unwrap();
    let tenth = sfera.add_package(&shipping.parent_id(&group)).await.unwrap();
    sfera.update_package(&tenth, &PackageChanges::default().name("Ящик")).await.unwrap();
    let last = sfera.get_product(&id).await.unwrap().packages.pop().unwrap();
    assert_eq!((last.name.as_deref(), last.parent_id.as_ref()), (Some("Ящик"), Some(&group)));
    assert_eq!(sfera.delete_package(&group).await.unwrap_err().kind(), ErrorKind::Conflict);
    sfera.delete_package(&tenth).await.unwrap();
    sfera.delete_package(&group).await.unwrap();
}

#[tokio::test]
async fn a_file_is_a_record_and_then_its_bytes() {
    let (server, _) = start(SferaSandbox::empty()).await;
    let sfera = client(server.url(), 1);
    let id = kvass(&sfera).await;
    let photo = NewPhoto::new("вид 1/2.png", "image/png", PhotoAngle::Front, true);
    let photo = sfera.add_photo(&id, &photo).await.unwrap();
    assert_eq!(sfera.download_media(&photo, None).await.unwrap_err().kind(), ErrorKind::NotFound);

    let bytes = Vec::from_iter((0..3_000_000_u32).map(|n| (n % 251) as u8));
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, &bytes).unwrap();
    server.script(Fault::drop_reply());
    let content = Content::file("image/png", file.path());
    let sent = sfera.upload_media(&photo, Some("вид 1/2.png"), content).await.unwrap();
    assert_eq!((&sent.id, sent.length), (&photo, 3_000_000));
    sfera.update_photo(&photo, &PhotoChanges::default().angle(PhotoAngle::Top)).await.unwrap();
    let media = sfera.download_media(&photo, None).await.unwrap();
    assert_eq!((media.mime.as_deref(), media.length), (Some("image/png"), Some(3_000_000)));
    let pieces: Vec<_> = media.try_collect().await.unwrap();
    assert!(pieces.len() > 1 && pieces.concat() == bytes);

    let document = NewDocument::new("акт.pdf", "application/pdf");
    let document = sfera.add_document(&id, &document).await.unwrap();
    sfera.update_document(&document, &DocumentChanges::default().number("7")).await.unwrap();
    let model = sfera.add_3d(&id, &NewModel::new("a.zip", "application/zip")).await.unwrap();
    sfera.update_3d(&model, &ModelChanges::default().name("b.zip")).await.unwrap();
    let files = sfera.get_product(&id).await.unwrap().files;
    assert_eq!(files[0].photo_angle, Some(PhotoAngle::Top));
    assert_eq!(files[1].document_number.as_deref(), Some("7"));
    assert_eq!(files[2].name.as_deref(), Some("b.zip"));

    assert_eq!(sfera.delete_photo(&model).await.unwrap_err().kind(), ErrorKind::NotFound);
    sfera.delete_photo(&photo).await.unwrap();
    sfera.delete_document(&document).await.unwrap();
    sfera.delete_3d(&model).await.unwrap();
    assert_eq!(sfera.get_product(&id).await.unwrap().files, []);
}

#[tokio::test]
async fn a_catalog_is_filled_and_shared() {
    let (_server, sfera) = start(SferaSandbox::empty()).await;
    let product = kvass(&sfera).await;
    let id = sfera.add_catalog(&NewCatalog::new("Лето", false, true)).await.unwrap();
    sfera.update_catalog(&id, &CatalogChanges::default().is_public(true)).await.unwrap();
    assert_eq!(sfera.get_catalogs().await.unwrap()[0].is_public, Some(true));
    let item = sfera.add_catalog_item(&id, &product).await.unwrap();
    assert_eq!(all(sfera.stream_catalog_items(&id)).await[0].id, product);
    sfera.delete_catalog_item(&item).await.unwrap();
    assert_eq!(all(sfera.stream_catalog_items(&id)).await, []);

    let companies = [Filter::new(OrganizationField::FullName, "АО%")];
    let partner = all(sfera.stream_organizations(&companies)).await.remove(0);
    let access = CatalogAccess::new(&id, partner.id, AccessLevel::Edit);
    sfera.grant_catalog_access(&access).await.unwrap();
    sfera.revoke_catalog_access(&access).await.unwrap();
    assert_eq!(sfera.revoke_catalog_access(&access).await.unwrap_err().kind(), ErrorKind::NotFound);
    sfera.delete_catalog(&id).await.unwrap();
    assert_eq!(sfera.get_catalogs().await.unwrap(), []);
}

#[tokio::test]
async fn tasks_and_requests_move_on() {
    let (_server, sfera) = start(SferaSandbox::default()).await;
    let users = all(sfera.stream_users(&[])).await;
    let task = NewTask::new("Сверка").executor_ids(vec![users[0].id.clone()]);
    let task = sfera.add_task(&task).await.unwrap();
    sfera.set_task_status(&task, TaskStatus::InProgress).await.unwrap();
    sfera.delegate_task(&task, &users[1].id).await.unwrap();
    let begun = all(sfera.stream_tasks(&[Filter::new("tsk_status", "В работе")])).await;
    assert_eq!((begun.len(), Some(&begun[0].executors[0])), (1, users[1].name.as_ref()));

    let open = [Filter::new("actual", true)];
    let id = all(sfera.stream_requests(&open)).await.remove(0).id;
    let early = sfera.set_request_status(&id, RequestStatus::Done, None).await;
    assert_eq!(early.unwrap_err().kind(), ErrorKind::Conflict);
    for status in [RequestStatus::New, RequestStatus::InProgress, RequestStatus::Done] {
        sfera.set_request_status(&id, status, Some("Дальше")).await.unwrap();
    }
    assert_eq!(all(sfera.stream_requests(&open)).await, []);

    let list = all(sfera.stream_price_lists(&[])).await.remove(0);
    let first = all(sfera.stream_price_list_items(&list.id)).await.remove(0);
    assert_eq!((first.gtin, first.price), (Some(gtin(STOCKED)), Some(45.into())));
}

#[tokio::test]
async fn the_sandbox_outlives_a_restart() {
    let folder = tempfile::tempdir().unwrap();
    let open = || Server::open(folder.path().join("sfera.json"), 0, SferaSandbox::demo());
    let first = open().await.unwrap();
    assert_accepted(create(&client(first.url(), 0), &beer()).await);
    let second = open().await.unwrap();
    assert_eq!(card(&client(second.url(), 0), beer().gtin).await, Some(beer()));
}
