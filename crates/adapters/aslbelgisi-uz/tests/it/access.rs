//! Settings, keys, tokens and pacing.

use std::{
    sync::{Arc, Mutex},
    time::Duration,
};

use futures::future::try_join_all;
use markirovka_aslbelgisi_uz::{
    Asl, Pacing,
    api::{KeyChoice, OrderFilter},
};
use markirovka_core::{Connection, Environment, ErrorKind, ProductSource, RawRequest};
use markirovka_http::WaitReason;
use markirovka_sandbox::asl::{API_KEY, API_KEY_ID, LOGIN, OTHER_TIN, PASSWORD, TIN};
use tokio::sync::Notify;

use crate::support::{HOUR, Rig, WATER, client_of, kind, of, quick};

fn technical(rig: &Rig, password: &str) -> Asl {
    client_of!(rig.server.url()).login(LOGIN).password(password).build().unwrap()
}

async fn crowd(asl: &Asl) {
    try_join_all((0..20).map(|_| asl.health())).await.unwrap();
}

#[test]
fn a_client_needs_exactly_one_kind_of_credential() {
    let builder = || Asl::builder().environment(Environment::url("http://127.0.0.1:1"));
    assert_eq!(kind(builder().build()), ErrorKind::Config);
    assert_eq!(kind(builder().api_key(" ").build()), ErrorKind::Config);
    assert_eq!(kind(builder().login("user").build()), ErrorKind::Config);
    assert_eq!(kind(builder().api_key("key").login("a").password("b").build()), ErrorKind::Config);
    assert!(!format!("{:?}", builder().api_key("hidden-key").build().unwrap()).contains("hidden"));
}

#[tokio::test]
async fn a_wrong_credential_is_unauthorized_and_is_not_echoed() {
    let rig = Rig::start().await;
    let asl = client_of!(rig.server.url()).api_key("wrong-key").build().unwrap();
    assert_eq!(kind(asl.health().await), ErrorKind::Unauthorized);
    let error = asl.product(&of(WATER)).await.unwrap_err();
    assert_eq!((error.kind(), error.code()), (ErrorKind::Unauthorized, Some("invalid-token")));
    assert!(!error.to_string().contains("wrong-key"));

    assert_eq!(kind(technical(&rig, "wrong").health().await), ErrorKind::Unauthorized);
    assert_eq!(rig.requests_to("/authenticate"), 1);
}

#[tokio::test]
async fn many_tasks_share_one_login_and_one_refresh() {
    let rig = Rig::start().await;
    let asl = technical(&rig, PASSWORD);
    crowd(&asl).await;
    rig.server.advance(HOUR);
    crowd(&asl).await;
    assert_eq!((rig.requests_to("/authenticate"), rig.requests_to("/tokens/refresh")), (1, 1));
}

#[tokio::test]
async fn the_password_is_used_again_when_the_refresh_token_is_dead() {
    let rig = Rig::start().await;
    let asl = technical(&rig, PASSWORD);
    crowd(&asl).await;
    rig.server.advance(25 * HOUR);
    crowd(&asl).await;
    assert_eq!(rig.server.state().logins(), 2);

    // Another program logs in as the same user.
    rig.asl.authenticate(LOGIN, &PASSWORD.into()).await.unwrap();
    crowd(&asl).await;
    assert_eq!(rig.server.state().logins(), 4);
}

#[tokio::test]
async fn a_technical_user_cannot_read_cards_or_rotate_a_key() {
    let rig = Rig::start().await;
    let asl = technical(&rig, PASSWORD);
    assert_eq!(kind(asl.product(&of(WATER)).await), ErrorKind::Forbidden);
    assert_eq!(kind(asl.index(&Default::default()).await), ErrorKind::Forbidden);
    assert_eq!(kind(asl.rotate_api_key(TIN).await), ErrorKind::Config);
}

#[tokio::test]
async fn clones_go_on_with_a_rotated_key_even_in_mid_flight() {
    let rig = Rig::start().await;
    let clone = rig.asl.clone();
    let (new, ()) = tokio::join!(rig.asl.rotate_api_key(TIN), crowd(&clone));
    let expires = clone.check_api_key(TIN).await.unwrap().expires_on;
    assert_eq!(expires, Some(new.unwrap().expires_on.unwrap()));

    let stale = client_of!(rig.server.url()).api_key(API_KEY).build().unwrap();
    assert_eq!(kind(stale.health().await), ErrorKind::Unauthorized);
    assert_eq!(kind(stale.rotate_api_key(TIN).await), ErrorKind::Unauthorized);
}

#[tokio::test]
async fn a_key_that_is_replaced_by_id_is_not_taken_for_the_clients_own() {
    let rig = Rig::start().await;
    rig.asl.refresh_api_key(TIN, &KeyChoice::Id(API_KEY_ID.into())).await.unwrap();
    assert_eq!(kind(rig.asl.health().await), ErrorKind::Unauthorized);
}

#[tokio::test]
async fn health_checks_the_key_against_the_taxpayer_number() {
    let rig = Rig::start().await;
    let with = |tin| client_of!(rig.server.url()).api_key(API_KEY).tin(tin).build().unwrap();
    assert!(with(TIN).health().await.unwrap().credential_expires_at.is_some());
    assert_eq!(kind(with(OTHER_TIN).health().await), ErrorKind::Config);
}

#[tokio::test]
async fn the_default_pacing_stops_at_the_limit_without_drawing_a_429() {
    let rig = Rig::start().await;
    rig.server.state().set_rate_limit(Some(100));
    let (waiting, reason) = (Arc::new(Notify::new()), Arc::new(Mutex::new(None)));
    let (signal, seen) = (waiting.clone(), reason.clone());
    let http = quick().on_wait(move |wait| {
        *seen.lock().unwrap() = Some(wait.reason);
        signal.notify_one();
    });
    let builder = Asl::builder().environment(Environment::url(rig.server.url())).http(http);
    let asl = builder.api_key(API_KEY).pacing(Pacing::default()).build().unwrap();
    try_join_all((0..100).map(|_| asl.health())).await.unwrap();
    assert!(asl.party(TIN).await.unwrap().is_some(), "other methods have limits of their own");
    tokio::select! {
        outcome = asl.health() => panic!("the 101st request was sent: {outcome:?}"),
        () = waiting.notified() => {}
    }
    assert_eq!(*reason.lock().unwrap(), Some(WaitReason::Quota));
    assert_eq!(rig.requests_to("/api/orders"), 100);
}

#[tokio::test]
async fn the_stand_in_refuses_requests_past_its_limit_for_a_minute() {
    let rig = Rig::start().await;
    rig.server.state().set_rate_limit(Some(1));
    let http = quick().retry_budget(Duration::ZERO);
    let asl = client_of!(rig.server.url()).api_key(API_KEY).http(http).build().unwrap();
    asl.orders_page(&OrderFilter::default()).await.unwrap();
    assert_eq!(kind(asl.health().await), ErrorKind::RateLimited);
    rig.server.advance(Duration::from_secs(60));
    asl.health().await.unwrap();
}

#[tokio::test]
async fn raw_requests_carry_the_key_and_know_their_effect() {
    let Rig { asl, server: _server } = Rig::start().await;
    let reply = asl.raw(RawRequest::new("get", "/api/orders")).await.unwrap();
    assert_eq!(reply.body, br#"{"orderInfos":[]}"#);
    assert!(!asl.writes(&RawRequest::new("POST", "/public/api/cod/public/codes")));
    assert!(asl.writes(&RawRequest::new("GET", "/api/codes?orderId=1")));
    assert!(asl.writes(&RawRequest::new("GET", "/api/new-method")));
}
