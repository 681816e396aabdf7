//! Credentials and roles.

use markirovka_core::{CodeOrders, Connection, ErrorKind, RawRequest};
use markirovka_sandbox::ismpt::{API_KEY, BUSINESS_PLACE, LOGIN, OTHER_TIN, PASSWORD, TIN};

use crate::support::{HOUR, Rig, client_of, from_russia};

#[tokio::test]
async fn health_does_not_rest_on_the_role_for_checking_keys() {
    let rig = Rig::start().await;
    let client = |tin| client_of!(rig.server.url()).api_key(API_KEY).tin(tin).build().unwrap();
    assert_eq!(client(TIN).health().await.unwrap().credential_expires_at, None);
    assert_eq!(client(TIN).taxpayer().await.unwrap(), None);

    rig.server.state().set_may_manage_keys(true);
    assert!(client(TIN).health().await.unwrap().credential_expires_at.is_some());
    assert_eq!(client(TIN).taxpayer().await.unwrap().unwrap(), TIN);
    assert_eq!(client(OTHER_TIN).health().await.unwrap_err().kind(), ErrorKind::Config);
}

#[tokio::test]
async fn a_technical_user_is_told_both_roles_that_listing_orders_needs() {
    let rig = Rig::start().await;
    rig.server.state().set_may_list_orders(false);
    let user = client_of!(rig.server.url()).login(LOGIN).password(PASSWORD).build().unwrap();
    let error = user.find_orders("may").await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Forbidden);
    assert!(error.to_string().contains("Интегратор API, and Создатель документов"), "{error}");
}

#[tokio::test]
async fn a_wrong_password_is_unauthorized() {
    let rig = Rig::start().await;
    let user = client_of!(rig.server.url()).login(LOGIN).password("wrong").build().unwrap();
    assert_eq!(user.health().await.unwrap_err().kind(), ErrorKind::Unauthorized);
}

#[tokio::test]
async fn a_technical_user_imports_once_though_its_token_has_expired() {
    let mut rig = Rig::start().await;
    let user = client_of!(rig.server.url()).login(LOGIN).password(PASSWORD);
    rig.ismpt = user.business_place(BUSINESS_PLACE).build().unwrap();
    let codes = rig.at_the_border(1).await;
    rig.server.advance(HOUR);
    rig.accepted(&from_russia(&codes)).await;
    assert_eq!(rig.server.state().documents_of_type("IMPORT").len(), 1);
}

#[tokio::test]
async fn a_raw_request_is_a_write_unless_this_installation_reads_by_it() {
    let rig = Rig::start().await;
    let writes = |path| rig.ismpt.writes(&RawRequest::new("POST", path));
    assert!(!writes("/public/api/cod/public/codes"));
    assert!(writes("/public/api/v1/doc/import"));
    assert!(writes("/public/api/cod/nested-codes/owner-check"));
}
