//! The two tokens, the limits on requests, and the participant's money.

use chrono::{DateTime, TimeDelta, Utc};
use serde::{Deserialize, Serialize};
use serde_json::json;
use uuid::Uuid;

use super::{
    GismtSandbox, OMS_CONNECTION, OMS_ID, groups,
    wire::{Answer, ok, param, refusal, station_error},
};
use crate::kit::{CertificateLogins, Context, Request, Response};

const TOKEN_LIFE: TimeDelta = TimeDelta::hours(10);
const NOT_LET_IN: &str = "Проверка учетных данных УОТ не пройдена";

/// A hundred million roubles, in kopecks.
const OPENING_BALANCE: i64 = 10_000_000_000;
/// What one code costs, in kopecks.
const PRICE: i64 = 60;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Access {
    logins: CertificateLogins,
    /// The connection's only token, and its end.
    station_token: Option<(String, DateTime<Utc>)>,
    pub station_logins: u32,
    #[serde(skip)]
    station_rate: Rate,
    #[serde(skip)]
    true_api_rate: Rate,
}

/// The requests of one second.
#[derive(Default)]
struct Rate {
    second: i64,
    requests: u32,
}

impl Rate {
    fn count(&mut self, now: DateTime<Utc>, limit: u32) -> Result<(), Response> {
        if self.second != now.timestamp() {
            *self = Self { second: now.timestamp(), requests: 0 };
        }
        self.requests += 1;
        if self.requests > limit { Err(Response::empty(429)) } else { Ok(()) }
    }
}

impl GismtSandbox {
    /// Answers `request` if it is a step of either login.
    pub(super) fn log_in(&mut self, request: &Request, context: &Context) -> Option<Response> {
        let Some(connection) = request.path.strip_prefix("/api/v3/true-api/auth/simpleSignIn/")
        else {
            return self.access.logins.handle(request, context);
        };
        Some(match self.access.logins.take_answer(request, context) {
            None => refusal(403, "Подпись не прошла проверку"),
            Some(false) if connection.eq_ignore_ascii_case(OMS_CONNECTION) => {
                let token = Uuid::new_v4().to_string();
                self.access.station_token = Some((token.clone(), self.now + TOKEN_LIFE));
                self.access.station_logins += 1;
                Response::json(200, &json!({ "token": token }))
            }
            Some(_) => refusal(400, "Ошибка аутентификации СУЗ: Сервис вернул пустой ответ"),
        })
    }

    pub(super) fn admit_to_station(&mut self, request: &Request) -> Result<(), Response> {
        if self.settings.limits_rate {
            self.access.station_rate.count(self.now, 100)?;
        }
        let sent = request.header("clienttoken").ok_or_else(|| station_error(1110, NOT_LET_IN))?;
        match &self.access.station_token {
            Some((token, end)) if token == sent && self.now < *end => {}
            Some((token, _)) if token == sent => return Err(station_error(1160, NOT_LET_IN)),
            _ => return Err(station_error(1100, NOT_LET_IN)),
        }
        if self.settings.stray_refusals > 0 {
            self.settings.stray_refusals -= 1;
            return Err(station_error(1090, NOT_LET_IN));
        }
        let station = param(request, "omsId")?;
        if !station.eq_ignore_ascii_case(OMS_ID) {
            let text = format!(
                "Маркер безопасности {sent} не соответствует указанному в запросе идентификатору СУЗ {station}"
            );
            return Err(station_error(1140, text));
        }
        Ok(())
    }

    pub(super) fn admit_to_true_api(&mut self, request: &Request) -> Result<(), Response> {
        if self.settings.limits_rate {
            self.access.true_api_rate.count(self.now, 50)?;
        }
        match request.bearer() {
            Some(token) if self.access.logins.accepts(token, self.now) => Ok(()),
            Some(token) => {
                let xml = format!(
                    "<InvalidTokenException><error>invalid_token</error><error_description>\
                     Access token expired: {token}</error_description></InvalidTokenException>"
                );
                Err(Response::bytes(401, "application/xml", xml))
            }
            None => {
                Err(refusal(401, "Для доступа к этому ресурсу требуется полная аутентификация"))
            }
        }
    }

    pub(super) fn profile(&mut self, request: &Request) -> Answer {
        self.admit_to_true_api(request)?;
        let groups: Vec<_> = groups::ALL.iter().map(|group| group.name.to_uppercase()).collect();
        ok(json!({ "omsId": OMS_ID, "profileStatus": "ACTIVE", "productGroups": groups }))
    }

    /// Lists the groups that are most used, and those whose money has moved.
    pub(super) fn list_balances(&self) -> Answer {
        let is_listed = |name| {
            ["lp", "shoes", "milk", "water"].contains(&name) || self.balances.contains_key(name)
        };
        let accounts = groups::ALL.iter().filter(|group| is_listed(group.name)).map(|group| {
            json!({ "balance": self.balance(group.name), "organisationId": 1, "productGroupId": group.id })
        });
        ok(accounts.collect())
    }

    /// The kopecks on the account of `group`. A code costs 60.
    pub fn balance(&self, group: &str) -> i64 {
        self.balances.get(group).copied().unwrap_or(OPENING_BALANCE)
    }

    pub(super) fn can_pay(&self, group: &str, codes: u32) -> bool {
        self.balance(group) >= PRICE * i64::from(codes)
    }

    pub(super) fn charge(&mut self, group: &str, codes: u32) {
        self.balances.insert(group.to_owned(), self.balance(group) - PRICE * i64::from(codes));
    }
}
