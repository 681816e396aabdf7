use std::collections::BTreeMap;

use chrono::{DateTime, SecondsFormat, Utc};
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::{SferaSandbox, call::*};

/// The oldest notifications are dropped beyond this many, so that a server can run for long.
const OUTBOX_LENGTH: usize = 1000;

/// A notification that Sfera would post. The simulator calls no URL itself.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Delivery {
    /// The subscriber's URL.
    pub url: String,
    /// The headers that the subscriber registered.
    pub headers: BTreeMap<String, String>,
    /// The JSON body.
    pub body: String,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Subscriber {
    id_string: String,
    callback_url: String,
    data_type: Option<String>,
    #[serde(default)]
    status: Status,
    #[serde(default)]
    http_headers: BTreeMap<String, String>,
}

#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Status {
    #[default]
    Enabled,
    Disabled,
}

impl SferaSandbox {
    pub(super) fn get_subscribers(&self) -> Answer {
        let rows = self.subscribers.iter().zip(1..).map(|((id, subscriber), row)| {
            json!({
                "rn": row,
                "id": id.to_string(),
                "id_string": subscriber.id_string,
                "type": "product",
                "status": subscriber.status,
                "callback_url": subscriber.callback_url,
            })
        });
        listed(rows.collect())
    }

    pub(super) fn register(&mut self, call: &Call) -> Answer {
        let subscriber: Subscriber = call.data()?;
        required_text(Some(&subscriber.id_string), "id_string")?;
        if let Some(data_type) = &subscriber.data_type {
            one_of(data_type, &["product"])?;
        }
        let url = url::Url::parse(&subscriber.callback_url);
        one_of(url.map_err(|_| Refusal::invalid("Неверный URL"))?.scheme(), &["http", "https"])?;
        let id = self.next_id();
        self.subscribers.insert(id, subscriber);
        call.done(id)
    }

    pub(super) fn unregister(&mut self, call: &Call) -> Answer {
        let id = call.id()?;
        self.subscribers.remove(&id).ok_or_else(Refusal::absent)?;
        call.done(id)
    }

    pub(super) fn switch_subscriber(&mut self, call: &Call, on: bool) -> Answer {
        let id = call.id()?;
        let subscriber = self.subscribers.get_mut(&id).ok_or_else(Refusal::absent)?;
        subscriber.status = if on { Status::Enabled } else { Status::Disabled };
        call.done(id)
    }

    pub(super) fn notify(&mut self, action: &str, product: Id, at: DateTime<Utc>) {
        for subscriber in self.subscribers.values().filter(|it| it.status == Status::Enabled) {
            let body = json!({
                "action": action,
                "id": product.to_string(),
                "type": "product",
                "timestamp": at.to_rfc3339_opts(SecondsFormat::Nanos, true),
            });
            if self.outbox.len() == OUTBOX_LENGTH {
                self.outbox.pop_front();
            }
            let url = subscriber.callback_url.clone();
            let headers = subscriber.http_headers.clone();
            self.outbox.push_back(Delivery { url, headers, body: body.to_string() });
        }
    }
}
