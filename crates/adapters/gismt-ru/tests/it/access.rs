use std::{collections::HashMap, sync::Arc};

use base64::{Engine, engine::general_purpose::STANDARD};
use chrono::Utc;
use markirovka_core::{
    Balance, CodeOrders, Connection, ErrorKind, Login, RawRequest, Result, Secret, SharedToken,
    TokenCache, async_trait,
};
use markirovka_http::HttpOptions;
use serde_json::json;
use tokio::sync::Mutex;

use crate::support::{HOUR, Options, Rig, SHIRT, client, kind, request};

#[derive(Default)]
struct MemoryCache(Mutex<HashMap<String, SharedToken>>);

#[async_trait]
impl TokenCache for MemoryCache {
    async fn token(
        &self,
        name: &str,
        refused: Option<&Secret>,
        login: Login<'_>,
    ) -> Result<SharedToken> {
        let mut tokens = self.0.lock().await;
        match tokens.get(name) {
            Some(token) if Some(&token.secret) != refused && token.expires_at > Utc::now() => {
                Ok(token.clone())
            }
            _ => {
                let token = login.await?;
                tokens.insert(name.to_owned(), token.clone());
                Ok(token)
            }
        }
    }
}

#[tokio::test]
async fn clients_that_share_a_cache_keep_one_station_token() {
    let rig = Rig::start().await;
    let cache: Arc<dyn TokenCache> = Arc::new(MemoryCache::default());
    let sharing =
        || client(rig.server.url(), Options { cache: Some(cache.clone()), ..Options::default() });
    let clients = [sharing(), sharing()];
    for logins in [1, 2] {
        for gismt in clients.iter().chain(&clients) {
            gismt.ping().await.unwrap();
        }
        assert_eq!(rig.server.state().logins(), logins);
        rig.server.advance(11 * HOUR);
    }
}

#[tokio::test]
async fn clients_without_a_cache_cancel_each_others_token_and_go_on() {
    let rig = Rig::start().await;
    for gismt in [&rig.gismt, &rig.other_client(), &rig.gismt] {
        gismt.ping().await.unwrap();
    }
    assert_eq!(rig.server.state().logins(), 3);
}

#[tokio::test]
async fn a_stray_refusal_of_a_good_token_makes_one_order() {
    let rig = Rig::start().await;
    rig.server.state().refuse_good_tokens(3);
    rig.order(5).await;
    assert_eq!(rig.server.state().orders().len(), 1);
    rig.server.state().refuse_good_tokens(100);
    assert_eq!(kind(rig.gismt.order(&request("lp", SHIRT, 5)).await), ErrorKind::Unauthorized);
}

#[tokio::test]
async fn echoed_tokens_reach_no_error_and_no_recording() {
    let (rig, folder) = (Rig::start().await, tempfile::tempdir().unwrap());
    let http = Some(HttpOptions::default().record(folder.path()));
    let gismt =
        client(rig.server.url(), Options { oms_id: Some("other"), http, ..Options::default() });
    let error = gismt.ping().await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Config);
    assert!(error.message().contains("Маркер безопасности [redacted] не"), "{error}");

    gismt.balances().await.unwrap();
    rig.server.advance(11 * HOUR);
    gismt.balances().await.unwrap();
    let mut recorded = String::new();
    let mut paths = vec![folder.path().to_owned()];
    while let Some(path) = paths.pop() {
        match path.read_dir() {
            Ok(entries) => paths.extend(entries.map(|entry| entry.unwrap().path())),
            Err(_) => recorded += &std::fs::read_to_string(path).unwrap(),
        }
    }
    assert!(recorded.contains("Access token expired: [redacted]"), "{recorded}");
    assert!(recorded.contains("Маркер безопасности [redacted]"), "{recorded}");
    assert!(
        recorded.contains(r#""uuidToken":"[redacted]""#)
            && recorded.contains(r#""token":"[redacted]""#)
    );
}

#[tokio::test]
async fn health_tells_the_balance_of_each_group() {
    let rig = Rig::start().await;
    rig.server.state().set_balance("lp", 12_345);
    let balances = rig.gismt.health().await.unwrap().balances;
    assert_eq!((balances.len(), &balances[0]), (4, &Balance::new("lp", 12_345, "RUB")));
    assert_eq!(rig.requests_to("/ping"), 1);
}

#[tokio::test]
async fn a_raw_request_signs_an_order_and_a_document() {
    let rig = Rig::start().await;
    let order = json!({
        "productGroup": "lp", "attributes": { "releaseMethodType": "IMPORT" },
        "products": [{ "gtin": SHIRT, "quantity": 1, "serialNumberType": "OPERATOR", "templateId": 10, "cisType": "UNIT" }],
    });
    let mut order = RawRequest::new("POST", "/api/v3/order").body(order.to_string());
    assert_eq!(kind(rig.gismt.raw(order.clone()).await), ErrorKind::Invalid);
    order.signed = true;
    rig.gismt.raw(order).await.unwrap();
    assert!(!rig.server.state().orders()[0].rejected);

    let envelope = json!({ "document_format": "MANUAL", "type": "LK_RECEIPT", "product_document": STANDARD.encode("{}") });
    let mut document = RawRequest::new("POST", "/api/v3/true-api/lk/documents/create?pg=lp")
        .body(envelope.to_string());
    document.signed = true;
    assert_eq!(rig.gismt.raw(document).await.unwrap().status, 201);
    assert!(rig.gismt.writes(&RawRequest::new("GET", "/api/v3/codes?quantity=1")));
    assert!(!rig.gismt.writes(&RawRequest::new("POST", "/api/v3/true-api/cises/info")));
}
