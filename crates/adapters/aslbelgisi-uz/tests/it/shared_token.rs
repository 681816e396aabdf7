//! Clients that share a technical user's token through a cache.

use std::{collections::HashMap, sync::Arc};

use chrono::Utc;
use markirovka_core::{Connection, Login, Result, Secret, SharedToken, TokenCache, async_trait};
use markirovka_sandbox::asl::{LOGIN, PASSWORD};
use tokio::sync::Mutex;

use crate::support::{HOUR, Rig, client_of};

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
        if let Some(token) = tokens.get(name)
            && token.expires_at > Utc::now()
            && Some(&token.secret) != refused
        {
            return Ok(token.clone());
        }
        let token = login.await?;
        tokens.insert(name.to_owned(), token.clone());
        Ok(token)
    }
}

#[tokio::test]
async fn two_clients_log_in_once_and_once_more_when_the_token_is_refused() {
    let rig = Rig::start().await;
    let cache = Arc::new(MemoryCache::default());
    let client = || {
        let builder = client_of!(rig.server.url()).login(LOGIN).password(PASSWORD);
        builder.token_cache(cache.clone()).build().unwrap()
    };
    let clients = [client(), client()];
    for logins in 1..=3 {
        for asl in clients.iter().cycle().take(4) {
            asl.health().await.unwrap();
        }
        assert_eq!(rig.server.state().logins(), logins);
        rig.server.advance(HOUR);
    }
}
