use std::collections::BTreeMap;

use base64::{Engine, engine::general_purpose::STANDARD};
use chrono::{DateTime, TimeDelta, Utc};
use markirovka_core::SignatureKind;
use serde::{Deserialize, Serialize};
use serde_json::json;
use uuid::Uuid;

use super::{Context, Request, Response};

const TOKEN_LIFE: TimeDelta = TimeDelta::hours(10);

/// The two-step certificate login, below `/api/v3/true-api`, and the tokens that it gave out.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct CertificateLogins {
    challenges: BTreeMap<String, String>,
    tokens: BTreeMap<String, DateTime<Utc>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Answer {
    uuid: String,
    data: String,
    #[serde(default)]
    united_token: bool,
}

impl CertificateLogins {
    /// Answers `request` if it is a step of the login.
    pub(crate) fn handle(&mut self, request: &Request, context: &Context) -> Option<Response> {
        match (request.method.as_str(), request.path.strip_prefix("/api/v3/true-api")?) {
            ("GET", "/auth/key") => {
                let (uuid, data) =
                    (Uuid::new_v4().to_string(), Uuid::new_v4().simple().to_string());
                self.challenges.insert(uuid.clone(), data.clone());
                Some(Response::json(200, &json!({ "uuid": uuid, "data": data })))
            }
            ("POST", "/auth/simpleSignIn") => {
                Some(self.sign_in(request, context).unwrap_or_else(|| {
                    Response::json(403, &json!({ "error_message": "Подпись не прошла проверку" }))
                }))
            }
            _ => None,
        }
    }

    /// Whether the login gave out `token`, and it has not expired.
    pub(crate) fn accepts(&self, token: &str, now: DateTime<Utc>) -> bool {
        self.tokens.get(token).is_some_and(|expires| now < *expires)
    }

    /// Uses up the challenge that `request` answers. If it is rightly signed, this says whether
    /// the request asks for a united token.
    pub(crate) fn take_answer(&mut self, request: &Request, context: &Context) -> Option<bool> {
        let answer: Answer = request.json().ok()?;
        let challenge = self.challenges.remove(&answer.uuid)?;
        let signature = STANDARD.decode(answer.data).ok()?;
        let is_signed = context.verify(SignatureKind::Attached, challenge.as_bytes(), &signature);
        is_signed.then_some(answer.united_token)
    }

    fn sign_in(&mut self, request: &Request, context: &Context) -> Option<Response> {
        let united_token = self.take_answer(request, context)?;
        let (token, expires) = (Uuid::new_v4().to_string(), context.now + TOKEN_LIFE);
        self.tokens.retain(|_, expires| context.now < *expires);
        self.tokens.insert(token.clone(), expires);
        let granted = if united_token {
            json!({ "uuidToken": token, "expireDate": expires })
        } else {
            json!({ "token": token })
        };
        Some(Response::json(200, &granted))
    }
}
