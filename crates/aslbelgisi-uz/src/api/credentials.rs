//! API keys and the technical user's tokens (chapter 2).

use std::time::Duration;

use chrono::{DateTime, Utc};
use markirovka_core::{Error, ErrorKind, Result, Secret};
use markirovka_http::{Pipeline, Request, lenient};
use serde::{Deserialize, Deserializer, de};
use serde_json::json;
use url::form_urlencoded;

use crate::{Asl, config::SYSTEM, operations, wire::replies};

replies! {
    /// Whose the client's API key is.
    pub struct KeyCheck {
        /// Whether it belongs to the participant that was named.
        pub is_tin_correct: bool,
        /// When it expires. Only its own participant is told.
        pub expires_on: Option<DateTime<Utc>>,
    }

    /// An API key that replaces another.
    pub struct NewApiKey {
        /// The key. The service never shows it again, so store it at once.
        #[serde(deserialize_with = "secret")]
        pub api_key: Secret,
        /// Its id, which is no secret.
        #[serde(default, deserialize_with = "trimmed")]
        pub id: String,
        /// When it expires.
        pub expires_on: Option<DateTime<Utc>>,
        /// Its name in the cabinet.
        pub label: Option<String>,
    }

    /// A technical user's tokens.
    pub struct Tokens {
        /// Authorises requests, and cancels the token before it.
        #[serde(deserialize_with = "secret")]
        pub access_token: Secret,
        /// The scheme to send it under: `BEARER`.
        pub access_token_type: Option<String>,
        /// How long it lasts.
        #[serde(default, deserialize_with = "milliseconds")]
        pub access_token_expires_in: Option<Duration>,
        /// Buys the next tokens without the password, for 24 hours.
        pub refresh_token: Option<Secret>,
    }
}

fn secret<'de, D: Deserializer<'de>>(input: D) -> Result<Secret, D::Error> {
    let secret = Secret::deserialize(input)?;
    if secret.expose().is_empty() { Err(de::Error::custom("it is empty")) } else { Ok(secret) }
}

fn trimmed<'de, D: Deserializer<'de>>(input: D) -> Result<String, D::Error> {
    Ok(lenient::option::<_, String>(input)?.unwrap_or_default().trim().to_owned())
}

fn milliseconds<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Duration>, D::Error> {
    Ok(lenient::or_none(input)?.map(Duration::from_millis))
}

/// Which of an organisation's API keys to replace.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum KeyChoice {
    /// This key.
    Key(Secret),
    /// The key with this id.
    Id(String),
}

impl Tokens {
    pub(crate) async fn obtain(
        pipeline: &Pipeline,
        login: &str,
        password: &Secret,
    ) -> Result<Self> {
        let body = json!({ "login": login, "password": password.expose() });
        let request = Request::new(operations::AUTHENTICATE).json(&body).holds_secret(password);
        pipeline.json(request.anonymous().header("accept", "*/*")).await
    }

    pub(crate) async fn refresh(pipeline: &Pipeline, token: &Secret) -> Result<Self> {
        let form = form_urlencoded::Serializer::new(String::new())
            .append_pair("refreshToken", token.expose())
            .finish();
        let request = Request::new(operations::REFRESH_TOKEN)
            .body("application/x-www-form-urlencoded", form)
            .holds_secret(token);
        pipeline.json(request.anonymous().header("accept", "*/*")).await
    }
}

impl Asl {
    /// Says whether the client's API key belongs to the participant `tin`, and when it expires.
    pub async fn check_api_key(&self, tin: &str) -> Result<KeyCheck> {
        self.pipeline.json(Request::new(operations::CHECK_API_KEY).segment(tin)).await
    }

    /// Replaces one of the API keys of the participant `tin`; the old key stops working.
    ///
    /// If the client's own key is named by its value, the client and its clones go on with the new
    /// one. After `OutcomeUnknown` the old key may be dead, and only the cabinet can issue another.
    pub async fn refresh_api_key(&self, tin: &str, which: &KeyChoice) -> Result<NewApiKey> {
        let request = Request::new(operations::REFRESH_API_KEY).segment(tin);
        match which {
            KeyChoice::Id(id) => self.pipeline.json(request.json(&json!({ "id": id }))).await,
            KeyChoice::Key(old) => {
                let request = request.json(&json!({ "apiKey": old.expose() })).holds_secret(old);
                let _rotating = self.access.rotation.lock().await;
                let new: NewApiKey = self.pipeline.json(request).await?;
                self.access.replace_key(old, &new.api_key);
                Ok(new)
            }
        }
    }

    /// Replaces the client's own API key, as [`refresh_api_key`](Self::refresh_api_key) does.
    pub async fn rotate_api_key(&self, tin: &str) -> Result<NewApiKey> {
        let keyless = || Error::new(ErrorKind::Config, "a technical user has no API key");
        let key = self.access.api_key().ok_or_else(|| keyless().context(SYSTEM))?;
        self.refresh_api_key(tin, &KeyChoice::Key(key)).await
    }

    /// Logs a technical user in, cancelling its last token. A client that was built with a login
    /// does this by itself.
    pub async fn authenticate(&self, login: &str, password: &Secret) -> Result<Tokens> {
        Tokens::obtain(&self.pipeline, login, password).await
    }

    /// Trades a refresh token for new tokens. A client that was built with a login does this by
    /// itself.
    pub async fn refresh_tokens(&self, refresh_token: &Secret) -> Result<Tokens> {
        Tokens::refresh(&self.pipeline, refresh_token).await
    }
}
