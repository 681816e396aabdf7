//! A refusal of the account is never recorded against a card.

use markirovka_core::{ErrorKind, FeedSink, Submission, Submitted};
use markirovka_sandbox::Fault;
use markirovka_testkit::Canned;

use crate::support::*;

const EMPTY_LIST: &str = r#"{"products": [], "hasNextPage": false}"#;
const BARE_TEMPLATE: &str = r#"{"category": "category_018", "attribute_groups": []}"#;

#[tokio::test]
async fn only_a_400_about_the_card_refuses_the_card() {
    let cases = [
        (r#"{"description": "Participant has no active contract"}"#, Some(ErrorKind::Forbidden)),
        (
            r#"{"description": "У участника не подключена товарная группа"}"#,
            Some(ErrorKind::Forbidden),
        ),
        (
            r#"{"violations": [{"fieldName": "inn", "message": "unknown"}]}"#,
            Some(ErrorKind::Forbidden),
        ),
        (r#"{"description": "Операция невозможна"}"#, Some(ErrorKind::Invalid)),
        (r#"{"description": "GTIN belongs to another participant"}"#, None),
        (r#"{"violations": [{"fieldName": "2504", "message": "no contract"}]}"#, None),
    ];
    for (body, expected) in cases {
        for has_template in [false, true] {
            let (server, rmt) =
                canned(&[("/categories", "categories", "manual-water.200.json")]).await;
            server.aside("?offset=", Canned::json(200, EMPTY_LIST));
            if has_template {
                server.aside("/template", Canned::json(200, BARE_TEMPLATE));
            }
            server.set(Canned::json(400, body));
            let outcome = rmt.submit(&[Submission::create(of_tnved("2201900000"))]).await;
            let last_request = server.take_requests().pop().unwrap();
            assert_eq!(last_request.starts_with("POST"), has_template, "{last_request}");
            match outcome {
                Ok(answers) => {
                    assert!(matches!(answers[..], [Submitted::Refused(_)]), "{body}");
                    assert_eq!(expected, None, "{body}");
                }
                Err(error) => assert_eq!(Some(error.kind()), expected, "{error}"),
            }
        }
    }
}

#[tokio::test]
async fn an_unexplained_400_on_the_files_blames_no_card_and_makes_no_second_draft() {
    let (server, rmt) = sandbox().await;
    server.script(Fault::status(400).on("POST", "/file").times(2));
    for kind in [ErrorKind::OutcomeUnknown, ErrorKind::Invalid] {
        assert_eq!(rmt.submit(&[Submission::create(water(1))]).await.unwrap_err().kind(), kind);
    }
    accepted(&rmt, Submission::create(water(1))).await;
    assert_eq!(server.state().creations(gtin(1)), 1);
}
