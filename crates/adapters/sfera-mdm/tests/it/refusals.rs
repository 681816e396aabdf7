//! A refusal is a card's only if the card is at fault.

use markirovka_core::{ErrorKind, Field, Product, Submitted};
use markirovka_sandbox::{Fault, sfera::SferaSandbox};
use markirovka_testkit::Canned;
use serde_json::json;

use crate::support::*;

const CONTRACT_ENDED: &str = "Срок действия договора истёк";

fn new_brand() -> Product {
    let mut changes = Product::new(gtin(STOCKED));
    changes.brand = Some("Другой".into());
    changes
}

#[tokio::test]
async fn a_refusal_of_the_account_blames_no_card() {
    let (server, sfera) = start(SferaSandbox::default()).await;
    server.state().refuse_writes(Some(CONTRACT_ENDED));
    for outcome in [create(&sfera, &beer()).await, update(&sfera, &new_brand()).await] {
        let error = outcome.unwrap_err();
        assert_eq!((error.kind(), error.problems().len()), (ErrorKind::Invalid, 0));
        assert!(error.message().contains(CONTRACT_ENDED), "{error}");
    }
    server.state().refuse_writes(None);
    assert_accepted(update(&sfera, &new_brand()).await);
}

#[tokio::test]
async fn a_400_that_begins_in_the_middle_of_a_card_blames_no_card() {
    let (server, sfera) = start(SferaSandbox::empty()).await;
    server.script(Fault::status(400).with_body("addPackage"));
    server.script(Fault::status(400).with_body("updateProduct"));
    assert_eq!(create(&sfera, &beer()).await.unwrap_err().kind(), ErrorKind::OutcomeUnknown);
    assert_accepted(create(&sfera, &beer()).await);
    assert_eq!(card(&sfera, beer().gtin).await, Some(beer()));
}

#[tokio::test]
async fn a_refused_value_is_the_cards_fault_and_finding_that_out_changes_nothing() {
    let (server, sfera) = start(SferaSandbox::default()).await;
    let before = card(&sfera, gtin(STOCKED)).await;
    server.state().reject_attribute("Бренд", Some("Знак не зарегистрирован"));
    let outcome = update(&sfera, &new_brand()).await;
    let Ok(Submitted::Refused(problems)) = outcome else { panic!("{outcome:?}") };
    assert_eq!(problems[0].field, Some(Field::Brand));
    assert_eq!(card(&sfera, gtin(STOCKED)).await, before);
}

#[tokio::test]
async fn a_new_product_is_blamed_only_for_its_name() {
    let cases = [
        (400, "ORA-12899: value too large", true),
        (200, "ORA-20001: Недопустимое значение prod_name", true),
        (400, "ORA-20400: Организация заблокирована", false),
        (403, "ORA-20403: Нет прав", false),
    ];
    for (status, message, is_the_cards) in cases {
        let (server, sfera) = canned(status, json!({ "success": false, "message": message })).await;
        server.aside("getProducts", Canned::json(200, r#"{"data": []}"#));
        match create(&sfera, &beer()).await {
            Ok(outcome) => assert!(is_the_cards && matches!(outcome, Submitted::Refused(_))),
            Err(error) => assert!(!is_the_cards && error.message() == message, "{error}"),
        }
    }
}
