use std::time::Duration;

use markirovka_core::{Connection, Environment, ErrorKind, RawRequest};
use markirovka_sandbox::{
    Fault,
    sfera::{LOGIN, PASSWORD, SferaSandbox},
};
use markirovka_sfera_mdm::{Sfera, api::NewProduct};

use crate::support::*;

#[test]
fn settings_are_checked_when_the_client_is_built() {
    let at = |environment| Sfera::builder().environment(environment);
    let local = || at(Environment::url("http://127.0.0.1"));
    let faulty = [
        local().build(),
        local().login("a").build(),
        local().login("").password("b").build(),
        local().login("a").password("b\r\nsid: c").build(),
        local().login("a").password("b").supplier_gln("460").build(),
        at(Environment::Test).login("a").password("b").build(),
    ];
    for client in faulty {
        assert_eq!(client.unwrap_err().kind(), ErrorKind::Config);
    }
    let client = local().login(LOGIN).password(PASSWORD).build().unwrap();
    assert!(!format!("{client:?}").contains(PASSWORD));
}

#[tokio::test]
async fn an_ended_session_is_renewed_once_for_all_tasks() {
    let (server, sfera) = start(SferaSandbox::default()).await;
    for _ in 0..2 {
        server.clear_requests();
        futures::future::try_join_all((0..20).map(|_| sfera.health())).await.unwrap();
        assert_eq!(commands(&server).iter().filter(|name| *name == "/login").count(), 1);
        server.advance(Duration::from_secs(9 * 3600));
    }
    sfera.add_product(&NewProduct::new("Квас", true)).await.unwrap();
    assert_eq!(server.state().card_count(), 5);
}

#[tokio::test]
async fn a_second_401_is_final() {
    let (server, sfera) = start(SferaSandbox::default()).await;
    server.state().set_session_lifetime(Duration::ZERO);
    let error = sfera.health().await.unwrap_err();
    assert_eq!((error.kind(), error.code()), (ErrorKind::Unauthorized, Some("ORA-20401")));
    assert_eq!(commands(&server), ["/login", "getProducts", "/login", "getProducts"]);
}

#[tokio::test]
async fn a_wrong_password_is_tried_once() {
    let (server, _) = start(SferaSandbox::default()).await;
    let builder = Sfera::builder().environment(Environment::url(server.url()));
    let sfera = builder.login(LOGIN).password("wrong").build().unwrap();
    assert_eq!(sfera.health().await.unwrap_err().kind(), ErrorKind::Unauthorized);
    assert_eq!(commands(&server), ["/login"]);
}

#[tokio::test]
async fn a_raw_request_is_retried_by_its_command() {
    let (server, _) = start(SferaSandbox::default()).await;
    let sfera = client(server.url(), 2);
    let raw = |body: &str| RawRequest::new("POST", "/2.0").body(body);
    let read = raw(r#"{"cmd": "getCatalogs"}"#);
    let write = raw(r#"{"cmd": "addTask", "data": {"tsk_name": "getCatalogs"}}"#);
    assert!(!sfera.writes(&read) && !sfera.writes(&RawRequest::new("GET", "/media/1/a.png")));
    let unclear = [r#"{"cmd": "getLater"}"#, r#"{"cmd": "getUsers", "cmd": "addTask"}"#, "["];
    assert!(sfera.writes(&write) && unclear.iter().all(|body| sfera.writes(&raw(body))));

    server.script(Fault::html(502).on("POST", "/2.0"));
    assert_eq!(sfera.raw(read).await.unwrap().status, 200);
    server.script(Fault::html(502));
    assert_eq!(sfera.raw(write).await.unwrap_err().kind(), ErrorKind::OutcomeUnknown);
    assert_eq!(commands(&server), ["/login", "getCatalogs", "getCatalogs", "addTask"]);
    assert_eq!(sfera.raw(raw(unclear[0])).await.unwrap_err().kind(), ErrorKind::Invalid);
}
