//! API keys and the technical user's tokens (chapter 2).

use chrono::{DateTime, Utc};
use markirovka_core::{Error, ErrorKind, Result, Secret};
use markirovka_http::{Request, lenient};
use serde::Deserializer;
use serde_json::json;

use super::Tokens;
use crate::{Protocol, operations, wire::replies};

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
        #[serde(deserialize_with = "crate::wire::secret")]
        pub api_key: Secret,
        /// Its id, which is no secret.
        #[serde(default, deserialize_with = "trimmed")]
        pub id: String,
        /// When it expires.
        pub expires_on: Option<DateTime<Utc>>,
        /// Its name in the cabinet.
        pub label: Option<String>,
    }
}

fn trimmed<'de, D: Deserializer<'de>>(input: D) -> Result<String, D::Error> {
    Ok(lenient::option::<_, String>(input)?.unwrap_or_default().trim().to_owned())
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

#[allow(missing_docs, reason = "`shared_methods!` documents them on each client")]
impl Protocol {
    pub async fn check_api_key(&self, tin: &str) -> Result<KeyCheck> {
        self.pipeline.json(Request::new(operations::CHECK_API_KEY).segment(tin)).await
    }

    pub async fn refresh_api_key(&self, tin: &str, which: &KeyChoice) -> Result<NewApiKey> {
        let request = Request::new(operations::REFRESH_API_KEY).segment(tin);
        match which {
            KeyChoice::Id(id) => self.pipeline.json(request.json(&json!({ "id": id }))).await,
            KeyChoice::Key(old) => {
                let request = request.json(&json!({ "apiKey": old.expose() })).holds_secret(old);
                let _lock = self.access.rotation.lock().await;
                let new: NewApiKey = self.pipeline.json(request).await?;
                self.access.replace_key(old, &new.api_key);
                Ok(new)
            }
        }
    }

    pub async fn rotate_api_key(&self, tin: &str) -> Result<NewApiKey> {
        let keyless = || Error::new(ErrorKind::Config, "a technical user has no API key");
        let key = self.access.api_key().ok_or_else(|| keyless().context(self.system()))?;
        self.refresh_api_key(tin, &KeyChoice::Key(key)).await
    }

    pub async fn authenticate(&self, login: &str, password: &Secret) -> Result<Tokens> {
        Tokens::obtain(&self.pipeline, login, password).await
    }

    pub async fn refresh_tokens(&self, refresh_token: &Secret) -> Result<Tokens> {
        Tokens::refresh(&self.pipeline, refresh_token).await
    }
}
