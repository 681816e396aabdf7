//! Who may call what, and how often (1.4, chapter 2, 3.4).

use std::{
    collections::{BTreeMap, VecDeque},
    time::Duration,
};

use chrono::{DateTime, TimeDelta, Utc};
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::{
    Installation, Simulator,
    wire::{Answer, Call, Refusal, ok, stamp},
};
use crate::kit::Response;

const KEY_LIFE: Duration = Duration::from_secs(90 * 86_400);
const TOKEN_LIFE: Duration = Duration::from_secs(30 * 60);
const REFRESH_LIFE: Duration = Duration::from_secs(86_400);

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Access {
    /// The key and its id, once the first key has been replaced. That one never expires.
    key: Option<(Credential, String)>,
    token: Option<Credential>,
    refresh_token: Option<Credential>,
    pub logins: u32,
    calls: BTreeMap<Rate, VecDeque<DateTime<Utc>>>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Credential {
    value: String,
    expires: DateTime<Utc>,
}

impl Credential {
    fn is(&self, value: &str, now: DateTime<Utc>) -> bool {
        self.value == value && now < self.expires
    }
}

/// A group of methods that share a limit on requests.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
enum Rate {
    Ordering,
    CodeChecks,
    KeyChecks,
    KeyRefreshes,
    Parties,
}

impl Rate {
    fn of(path: &[&str]) -> Option<Self> {
        match path {
            ["api", ..] | [.., "doc", "validation" | "aggregation" | "correction"] => {
                Some(Self::Ordering)
            }
            [
                ..,
                "transport-code-disaggregation" | "import" | "withdrawal" | "return-to-turnover",
            ] => Some(Self::Ordering),
            [.., "owner-check" | "verify"] => Some(Self::CodeChecks),
            [.., "api-keys", "check"] => Some(Self::KeyChecks),
            [.., "api-keys", "refresh"] => Some(Self::KeyRefreshes),
            [.., "parties", _, "status"] => Some(Self::Parties),
            _ => None,
        }
    }

    fn allowance(self, orders_per_minute: u32) -> (u32, TimeDelta) {
        match self {
            Self::Ordering => (orders_per_minute, TimeDelta::minutes(1)),
            Self::CodeChecks => (10, TimeDelta::seconds(1)),
            Self::KeyChecks | Self::KeyRefreshes => (100, TimeDelta::days(1)),
            Self::Parties => (10_000, TimeDelta::hours(1)),
        }
    }
}

fn is_open_to_technical_users(path: &[&str]) -> bool {
    matches!(
        path,
        ["api", ..]
            | [.., "doc", "validation" | "aggregation" | "transport-code-disaggregation"]
            | [.., "doc", "import" | "withdrawal" | "return-to-turnover"]
            | ["public", "api", "v1", "doc", "storage", ..]
    )
}

fn needs_role_for_codes(path: &[&str]) -> bool {
    matches!(
        path,
        [.., "private", "codes"] | [.., "owner-check" | "verify"] | [_, _, "cod", "exports", ..]
    )
}

#[derive(Deserialize)]
struct Login {
    login: String,
    password: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct KeyChoice {
    api_key: Option<String>,
    id: Option<String>,
}

impl<I: Installation> Simulator<I> {
    pub(crate) fn admit(&mut self, call: &Call, path: &[&str]) -> Result<(), Refusal> {
        let bearer = call.request.bearer().unwrap_or_default();
        let Access { key, token, .. } = &self.access;
        if token.as_ref().is_some_and(|token| token.is(bearer, call.now)) {
            if !is_open_to_technical_users(path) {
                return Err(Refusal::no_permission());
            }
        } else if !key
            .as_ref()
            .map_or(bearer == I::PROFILE.api_key, |(key, _)| key.is(bearer, call.now))
        {
            return Err(Refusal::unauthorized(call.request));
        }
        if needs_role_for_codes(path) && !self.settings.may_read_code_details {
            if I::PROFILE.is_ismpt() && path.ends_with(&["private", "codes"]) {
                return Err(Refusal(Response::empty(307).header("location", "../public/codes")));
            }
            return Err(Refusal::no_permission());
        }
        let (Some(rate), Some(per_minute)) = (Rate::of(path), self.settings.rate_limit) else {
            return Ok(());
        };
        let (allowed, window) = rate.allowance(per_minute);
        let calls = self.access.calls.entry(rate).or_default();
        calls.retain(|at| call.now - *at < window);
        if calls.len() >= allowed as usize {
            let wait = calls.front().map_or(window, |oldest| window - (call.now - *oldest));
            return Err(Refusal(
                Response::empty(429).header("retry-after", wait.num_seconds() + 1),
            ));
        }
        calls.push_back(call.now);
        Ok(())
    }

    pub(crate) fn log_in(&mut self, call: &Call) -> Answer {
        let Login { login, password } = call.json()?;
        if login != I::PROFILE.login || password != I::PROFILE.password {
            if I::PROFILE.is_ismpt() {
                return Err(Refusal::bare("user-incorrect-login-or-password"));
            }
            return Err(Refusal::numbered(100, "Wrong login or password"));
        }
        self.grant_tokens(call)
    }

    pub(crate) fn refresh_tokens(&mut self, call: &Call) -> Answer {
        let mut form = url::form_urlencoded::parse(&call.request.body);
        let offered = form.find(|(name, _)| name == "refreshToken");
        let (_, offered) = offered.ok_or_else(|| Refusal::format("refreshToken"))?;
        if !self.access.refresh_token.as_ref().is_some_and(|token| token.is(&offered, call.now)) {
            return Err(Refusal::unauthorized(call.request));
        }
        self.grant_tokens(call)
    }

    fn grant_tokens(&mut self, call: &Call) -> Answer {
        let token = self.new_id();
        let refresh_token = self.new_id();
        let reply = json!({
            "accessToken": token,
            "accessTokenType": "BEARER",
            "accessTokenExpiresIn": TOKEN_LIFE.as_secs() * 1000,
            "refreshToken": refresh_token,
        });
        self.access.token = Some(Credential { value: token, expires: call.after(TOKEN_LIFE) });
        self.access.refresh_token =
            Some(Credential { value: refresh_token, expires: call.after(REFRESH_LIFE) });
        self.access.logins += 1;
        ok(reply)
    }

    pub(crate) fn check_key(&self, call: &Call, tin: &str) -> Answer {
        let expires = self.access.key.as_ref().map_or(call.after(KEY_LIFE), |(key, _)| key.expires);
        let holder = if call.request.bearer() == Some(I::PROFILE.other_api_key) {
            I::PROFILE.other_tin
        } else {
            I::PROFILE.tin
        };
        let is_correct = tin == holder;
        ok(json!({ "isTinCorrect": is_correct, "expiresOn": is_correct.then(|| stamp(expires)) }))
    }

    pub(crate) fn refresh_key(&mut self, call: &Call, tin: &str) -> Answer {
        if tin != I::PROFILE.tin {
            return Err(Refusal::no_permission());
        }
        let current = self.access.key.as_ref();
        let (key, id) = current
            .map_or((I::PROFILE.api_key, I::PROFILE.api_key_id), |(key, id)| (&key.value, id));
        let is_known = match call.json()? {
            KeyChoice { api_key: Some(named), id: None } => named == key,
            KeyChoice { api_key: None, id: Some(named) } => named == id,
            _ => return Err(Refusal::parameter("id", "give either id or apiKey")),
        };
        if !is_known {
            return Err(Refusal::absent(404, "ApiKeyNotFoundException"));
        }
        let value = self.new_id();
        let id = self.new_id();
        let expires = call.after(KEY_LIFE);
        let reply =
            json!({ "apiKey": value, "id": id, "expiresOn": stamp(expires), "label": "sandbox" });
        self.access.key = Some((Credential { value, expires }, id));
        ok(reply)
    }
}
