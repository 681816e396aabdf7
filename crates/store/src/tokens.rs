use chrono::Utc;
use markirovka_core::{Login, Result, Secret, SharedToken, TokenCache, async_trait};

use crate::{Store, database::params};

#[async_trait]
impl TokenCache for Store {
    async fn token(
        &self,
        name: &str,
        refused: Option<&Secret>,
        login: Login<'_>,
    ) -> Result<SharedToken> {
        if let Some(token) = self.usable_token(name, refused).await? {
            return Ok(token);
        }
        let _lock = self.lock(&format!("login {name}")).await?;
        // Another process may have logged in while this one waited.
        if let Some(token) = self.usable_token(name, refused).await? {
            return Ok(token);
        }
        let token = login.await?;
        let sql = "INSERT INTO tokens VALUES ($1, $2, $3) ON CONFLICT (name) \
                   DO UPDATE SET secret = excluded.secret, expires_at = excluded.expires_at";
        let values = params![name, token.secret.expose(), Some(token.expires_at)];
        // The database's own message could quote the row.
        let hidden = |error: markirovka_core::Error| {
            markirovka_core::Error::new(error.kind(), "store: the new token could not be kept")
        };
        self.database.execute(sql, values).await.map_err(hidden)?;
        Ok(token)
    }
}

impl Store {
    async fn usable_token(
        &self,
        name: &str,
        refused: Option<&Secret>,
    ) -> Result<Option<SharedToken>> {
        let sql = "SELECT secret, expires_at FROM tokens WHERE name = $1 AND expires_at > $2";
        let rows = self.database.rows(sql, params![name, Some(Utc::now())]).await?;
        let Some(row) = rows.first() else { return Ok(None) };
        let token =
            SharedToken::new(row.text(0)?.into(), row.optional_time(1)?.unwrap_or_default());
        Ok(Some(token).filter(|token| Some(&token.secret) != refused))
    }
}
