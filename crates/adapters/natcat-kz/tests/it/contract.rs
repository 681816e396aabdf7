use markirovka_core::{ImageView, Ntin};
use markirovka_natcat_kz::{Natcat, api::*};
use markirovka_testkit::{Contract, SECRET};

use crate::support::gtin;

const OKTRU: &str = "1113-0012-0024-100100228";

/// The operations whose reply is an empty 200.
const WITHOUT_RESULT: [&str; 7] = [
    "update-request",
    "delete-request",
    "moderation",
    "publish",
    "cancel",
    "duplicate-decision",
    "delete-file",
];

fn id() -> RequestId {
    RequestId::new(4125)
}

fn ntin() -> Ntin {
    "0200121958529".parse().unwrap()
}

fn base() -> RequestBody {
    let measure = [AttributeInput::new("measure_unit", "55"), AttributeInput::new("quantity", "1")];
    RequestBody::new(OKTRU)
        .attribute(AttributeInput::new("name_ru", "Плиты \"Б.2.А.8Т\""))
        .attribute(AttributeInput::compound("measure", measure))
}

fn extended() -> RequestBody {
    let mut domestic = AttributeInput::new("is_domestic", "true");
    domestic.is_extended = true;
    let mut body = base()
        .auto_publication(true)
        .attribute(domestic)
        .image(ImageFile::new("f47ac10b.jpg", ImageView::Front))
        .document(DocumentFile::new("certificate.pdf"));
    body.is_extended = true;
    body.main_extended = vec![AttributeInput::new("gross_weight", "0.5 кг")];
    body.additional_extended = vec![AttributeInput::new("material", "Бетон")];
    body.custom_extended = vec![AttributeInput::custom("Узор", "Өрнек", "Волна")];
    body
}

fn contract() -> Contract<Natcat> {
    let mut contract = Contract::new("natcat", |setup| {
        let natcat = Natcat::builder().environment(setup.environment).http(setup.http);
        natcat.api_key(SECRET).build().unwrap()
    })
    .operation("create-request", |natcat| async move { natcat.create_request(&extended()).await })
    .operation("create-request", |natcat| async move {
        natcat.create_request(&base().ntin(ntin())).await
    })
    .operation("update-request", |natcat| async move { natcat.update_request(id(), &base()).await })
    .operation("delete-request", |natcat| async move { natcat.delete_request(id()).await })
    .operation("moderation", |natcat| async move { natcat.send_to_moderation(id()).await })
    .operation("publish", |natcat| async move { natcat.publish_request(id()).await })
    .operation("cancel", |natcat| async move { natcat.cancel_request(id()).await })
    .operation("edit-product", |natcat| async move { natcat.edit_card(ntin()).await })
    .operation("duplicate-decision", |natcat| async move {
        natcat.decide(id(), Decision::Continue).await
    })
    .operation("duplicate-decision", |natcat| async move {
        natcat.decide(id(), Decision::UseExisting(ntin())).await
    })
    .operation("requests", |natcat| async move {
        natcat.request_page(Some(&RequestStatus::UnderRevision), 2, 100).await
    })
    .operation("details", |natcat| async move { natcat.request_details(id()).await })
    .operation("status", |natcat| async move { natcat.request_state(id()).await })
    .operation("duplicates", |natcat| async move { natcat.look_alikes(id()).await })
    .operation("product", |natcat| async move { natcat.card(&CardCode::padded(gtin(1))).await })
    .operation("product", |natcat| async move { natcat.card(&ntin().into()).await })
    .operation("products", |natcat| async move { natcat.cards_with_code(&gtin(1).into()).await })
    .operation("attributes", |natcat| async move { natcat.attributes().await })
    .operation("gov-attributes", |natcat| async move { natcat.extended_attributes(OKTRU).await })
    .operation("dictionaries", |natcat| async move { natcat.dictionaries().await })
    .operation("dictionary-roots", |natcat| async move { natcat.dictionary_roots("OKTRU").await })
    .operation("dictionary-roots", |natcat| async move { natcat.dictionary_roots("../a?b").await })
    .operation("dictionary-children", |natcat| async move {
        natcat.dictionary_children("OKTRU", 9_125_264).await
    })
    .operation(
        "dictionary-items",
        |natcat| async move { natcat.dictionary_page("TNVED", 1, 2).await },
    )
    .operation("upload-image", |natcat| async move {
        natcat.upload_image(id(), ImageView::Front, &Upload::new("front.JPG", "photo")).await
    })
    .operation("upload-document", |natcat| async move {
        natcat.upload_document(id(), &Upload::new("certificate.pdf", "%PDF")).await
    })
    .operation("delete-file", |natcat| async move { natcat.delete_file(id(), "a b/c.jpg").await });
    for operation in WITHOUT_RESULT {
        contract = contract.may_be_empty(operation);
    }
    contract
}

markirovka_testkit::contract_tests!(contract, operations: 23);

#[tokio::test]
async fn writes_are_never_sent_again() {
    let writes = [
        "cancel",
        "create-request",
        "delete-file",
        "delete-request",
        "duplicate-decision",
        "edit-product",
        "moderation",
        "publish",
        "upload-document",
        "upload-image",
    ];
    assert_eq!(contract().unrepeatable_operations().await, writes);
}
