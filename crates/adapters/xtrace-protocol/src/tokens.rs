//! The technical user's tokens, and the two ways to get them (2.2).

use std::time::Duration;

use markirovka_core::{Result, Secret};
use markirovka_http::{Pipeline, Request, lenient};
use serde::Deserializer;
use serde_json::json;
use url::form_urlencoded;

use crate::{operations, wire::replies};

replies! {
    /// A technical user's tokens.
    pub struct Tokens {
        /// Authorises requests, and cancels the token before it.
        #[serde(deserialize_with = "crate::wire::secret")]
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

fn milliseconds<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Duration>, D::Error> {
    Ok(lenient::or_none(input)?.map(Duration::from_millis))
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
