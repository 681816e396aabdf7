use chrono::{DateTime, NaiveDate, Utc};
use futures::TryStreamExt;
use markirovka_sfera_mdm::{Sfera, api::*};
use markirovka_testkit::{Canned, Contract, SECRET};
use rust_decimal::Decimal;

const PRODUCT: &str = "448332469";
const CATALOG: &str = "448333645";
const ROWS: fn() -> Rows = || Rows::new(1, 10);

/// The writes whose reply only repeats the id that was sent.
const ECHOES: [&str; 22] = [
    "update-product",
    "update-attribute",
    "update-photo",
    "update-document",
    "update-3d",
    "update-package",
    "update-catalog",
    "set-request-status",
    "set-task-status",
    "delegate-task",
    "delete-product",
    "delete-attribute",
    "delete-photo",
    "delete-document",
    "delete-3d",
    "delete-package",
    "delete-catalog",
    "delete-catalog-item",
    "set-attr-value",
    "callback-unregister",
    "callback-disable",
    "callback-enable",
];

fn day(day: u32) -> NaiveDate {
    NaiveDate::from_ymd_opt(2019, 7, day).unwrap()
}

fn period() -> std::ops::RangeInclusive<DateTime<Utc>> {
    "2019-07-08T09:02:46Z".parse().unwrap()..="2019-07-08T09:02:58Z".parse().unwrap()
}

fn access() -> CatalogAccess {
    CatalogAccess::new(CATALOG, "1060", AccessLevel::View)
}

macro_rules! calls {
    ($contract:expr, $sfera:ident; $($name:literal => $call:expr;)+) => {
        $contract$(.operation($name, |$sfera: Sfera| async move { $call.await }))+
    };
}

fn contract() -> Contract<Sfera> {
    let contract = Contract::new("sfera", |setup| {
        let builder = Sfera::builder().environment(setup.environment).http(setup.http);
        builder.login("integration").password(SECRET).build().unwrap()
    })
    .aside("login", "POST /login", Canned::json(200, format!(r#"{{"sid": "sid-{SECRET}"}}"#)))
    .untyped("download-media")
    .ignore("*", "cmd")
    // It stays inside the client; the request snapshots show that it is sent on.
    .ignore("login", "sid");
    let contract = ECHOES.iter().fold(contract, |contract, name| contract.ignore(name, "id"));
    others(changes(additions(reads(contract))))
}

fn reads(contract: Contract<Sfera>) -> Contract<Sfera> {
    calls! { contract, sfera;
        "login" => sfera.log_in();
        "get-products" => sfera.get_products(ROWS(), &[
            Filter::new("GLN поставщика", "1234567890"),
            Filter::new("Вес нетто", Decimal::new(75, 2)),
        ]);
        "get-product" => sfera.get_product("10000903");
        "get-mercury-info" => sfera.get_mercury_info("10000903");
        "get-catalogs" => sfera.get_catalogs();
        "get-catalog-items" => sfera.get_catalog_items("433223589", ROWS());
        "get-changes" => sfera.get_changes(period());
        "get-changed-fields" => sfera.get_changed_fields("9972928", period());
        "get-organizations" =>
            sfera.get_organizations(ROWS(), &[Filter::new(OrganizationField::FullName, "АО%")]);
        "get-users" => sfera.get_users(ROWS(), &[Filter::new("usr_fio", "Сотрудник%")]);
        "get-dictionaries" => sfera.get_dictionaries(ROWS());
        "get-dictionary" => sfera.get_dictionary("446669392", ROWS());
        "get-requests" => sfera.get_requests(ROWS(), &[
            Filter::new("actual", true),
            Filter::new("type", "Создание ЦП"),
        ]);
        "get-tasks" => sfera.get_tasks(ROWS(), &[Filter::new("tsk_status", "Назначена")]);
        "get-price-lists" => sfera.get_price_lists(ROWS(), &[Filter::new("pl_status", "Черновик")]);
        "get-price-list-items" => sfera.get_price_list_items("499743841", ROWS());
        "get-attributes" => sfera.get_attributes(Some("4347418"), ROWS(), &[
            Filter::new("type", AttributeType::Number.as_str()),
        ]);
        "get-attributes" => sfera.get_attributes(None, Rows::default(), &[]);
    }
}

fn additions(contract: Contract<Sfera>) -> Contract<Sfera> {
    calls! { contract, sfera;
        "add-product" => sfera.add_product(&NewProduct::new("Тестовый товар", false)
            .description("Описание").documentation_url("https://example.com").on_sale_from(day(1)));
        "add-product" => sfera.add_product(&NewProduct::new("Черновик", true));
        "add-attribute" => sfera.add_attribute(PRODUCT, "723487234", Some(100.into()));
        "add-attribute" => sfera.add_attribute(PRODUCT, "723487234", None);
        "add-photo" => sfera.add_photo(PRODUCT,
            &NewPhoto::new("test.png", "image/png", PhotoAngle::Front, true)
                .sort_order(2).photo_type("test").valid_from(day(1)).valid_to(day(31)));
        "add-document" => sfera.add_document(PRODUCT, &NewDocument::new("test.png", "image/png")
            .sort_order(1).document_type("Декларация о соответствии").number("ЕАЭС N RU Д-1/18")
            .issuer("ЕАЭС").date(day(1)).valid_from(day(2)).valid_to(day(31)));
        "add-3d" => sfera.add_3d(PRODUCT, &NewModel::new("4600682001737.zip", "application/zip"));
        "add-package" => sfera.add_package(&NewPackage::new(PRODUCT, PackageType::Transport, "Короб")
            .description("Картон").parent_id("448333232"));
        "add-catalog" => sfera.add_catalog(&NewCatalog::new("Тестовый каталог", false, true)
            .description("Описание").valid_from(day(1)).valid_to(day(31)));
        "add-catalog-item" => sfera.add_catalog_item(CATALOG, PRODUCT);
        "add-task" => sfera.add_task(&NewTask::new("Тестовая задача").importance(Importance::Normal)
            .deadline(day(31)).parent_id("504893283").description("Описание")
            .executor_ids(vec!["497355517".into()]));
    }
}

fn changes(contract: Contract<Sfera>) -> Contract<Sfera> {
    calls! { contract, sfera;
        "update-product" => sfera.update_product(PRODUCT, &ProductChanges::default().name("Товар")
            .description("Описание").documentation_url("https://example.com").draft(true)
            .on_sale_from(day(2)));
        "update-product" => sfera.update_product(PRODUCT, &ProductChanges::default().draft(false));
        "update-attribute" => sfera.update_attribute("448332515", "Новое значение");
        "update-photo" => sfera.update_photo("448332629", &PhotoChanges::default().owner_id(PRODUCT)
            .name("test.png").mime("image/png").sort_order(2).photo_type("test")
            .angle(PhotoAngle::BarcodeLabel).is_main(true).valid_from(day(1)).valid_to(day(31)));
        "update-document" => sfera.update_document("448332632", &DocumentChanges::default()
            .owner_id(PRODUCT).name("test.pdf").mime("application/pdf").sort_order(1)
            .document_type("Сертификат").number("1").issuer("ЕАЭС")
            .date(day(1)).valid_from(day(2)).valid_to(day(31)));
        "update-3d" => sfera.update_3d("448332635",
            &ModelChanges::default().owner_id(PRODUCT).name("test.zip").mime("application/zip"));
        "update-package" => sfera.update_package("448333232", &PackageChanges::default()
            .product_id(PRODUCT).package_type(PackageType::Group).name("Макароны")
            .description("Плёнка").parent_id(""));
        "update-catalog" => sfera.update_catalog(CATALOG, &CatalogChanges::default().name("Каталог")
            .description("Описание").is_public(true).is_current(false)
            .valid_from(day(1)).valid_to(day(31)));
        "set-request-status" =>
            sfera.set_request_status("504622898", RequestStatus::New, Some("test"));
        "set-task-status" => sfera.set_task_status("504893721", TaskStatus::InProgress);
        "delegate-task" => sfera.delegate_task("504893721", "497443131");
        "set-attr-value" => sfera.set_attr_value("448332515", "ООО Рога и Копыта");
        "set-attr-value" => sfera.set_attr_value("448332515", day(1));
    }
}

fn others(contract: Contract<Sfera>) -> Contract<Sfera> {
    calls! { contract, sfera;
        "delete-product" => sfera.delete_product(PRODUCT);
        "delete-attribute" => sfera.delete_attribute("448332515");
        "delete-photo" => sfera.delete_photo("448332629");
        "delete-document" => sfera.delete_document("448332632");
        "delete-3d" => sfera.delete_3d("448332635");
        "delete-package" => sfera.delete_package("448333232");
        "delete-catalog" => sfera.delete_catalog(CATALOG);
        "delete-catalog-item" => sfera.delete_catalog_item("448333763");
        "grant-catalog-access" => sfera.grant_catalog_access(&access());
        "revoke-catalog-access" => sfera.revoke_catalog_access(&access());
        "download-media" => async {
            let media = sfera.download_media("423251364", Some("Акт 1/2?.pdf")).await?;
            let about = format!("{media:?}");
            Ok((about, media.try_concat().await?.escape_ascii().to_string()))
        };
        "download-media" => sfera.download_media("423251364", None);
        "upload-media" =>
            sfera.upload_media("448332629", Some("test.png"), Content::bytes("image/png", "PNG"));
        "callback-enum-handlers" => sfera.callback_enum_handlers();
        "callback-register" => sfera.callback_register(
            &NewSubscriber::new("test", "https://shop.example/api/callback")
                .object_type(ObjectType::Product).status(SubscriberStatus::Disabled)
                .header("x-secret", SECRET));
        "callback-unregister" => sfera.callback_unregister("9515673");
        "callback-disable" => sfera.callback_disable("9515673");
        "callback-enable" => sfera.callback_enable("9515673");
    }
}

markirovka_testkit::contract_tests!(contract, operations: 54);

#[tokio::test]
async fn writes_that_cannot_be_repeated_are_sent_once() {
    let contract = contract();
    let others = [
        "callback-register",
        "callback-unregister",
        "delegate-task",
        "grant-catalog-access",
        "revoke-catalog-access",
        "set-request-status",
        "set-task-status",
    ];
    let mut writes = Vec::from_iter(contract.operations());
    writes.retain(|name| {
        name.starts_with("add-") || name.starts_with("delete-") || others.contains(name)
    });
    assert_eq!(writes.len(), 24);
    assert_eq!(contract.unrepeatable_operations().await, writes);
}
