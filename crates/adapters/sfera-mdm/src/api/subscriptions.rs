use std::collections::BTreeMap;

use chrono::{DateTime, Utc};
use markirovka_core::{Error, Result, Secret, open_enum, setters};
use markirovka_http::{
    decode_json,
    lenient::{option, value},
};
use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;

use crate::{Sfera, operations::*, wire};

impl Sfera {
    /// All subscribers to notifications (`callbackEnumHandlers`).
    pub async fn callback_enum_handlers(&self) -> Result<Vec<Subscriber>> {
        self.read(CALLBACK_ENUM_HANDLERS.bare(None)?).await
    }

    /// Has [`Notification`]s sent to a URL, and gives the subscriber's id (`callbackRegister`).
    pub async fn callback_register(&self, subscriber: &NewSubscriber) -> Result<String> {
        subscriber.check_headers()?;
        let mut request = CALLBACK_REGISTER.with(None, &Registration::of(subscriber))?;
        for value in subscriber.headers.values() {
            request = request.holds_secret(value);
        }
        self.create(request).await
    }

    /// Removes a subscriber (`callbackUnRegister`).
    pub async fn callback_unregister(&self, id: &str) -> Result<()> {
        self.change(CALLBACK_UNREGISTER.bare(Some(id))?).await
    }

    /// Stops a subscriber's notifications (`callbackDisable`).
    pub async fn callback_disable(&self, id: &str) -> Result<()> {
        self.change(CALLBACK_DISABLE.bare(Some(id))?).await
    }

    /// Resumes a subscriber's notifications (`callbackEnable`).
    pub async fn callback_enable(&self, id: &str) -> Result<()> {
        self.change(CALLBACK_ENABLE.bare(Some(id))?).await
    }
}

open_enum! {
    /// What notifications are about.
    pub enum ObjectType {
        /// Products: the service's default.
        Product = "product",
    }
}

open_enum! {
    /// Whether a subscriber is notified.
    pub enum SubscriberStatus {
        /// It is: the service's default.
        Enabled = "enabled",
        /// It is not.
        Disabled = "disabled",
    }
}

open_enum! {
    /// What happened to an object.
    pub enum Action {
        /// It was made.
        Insert = "insert",
        /// It was changed.
        Update = "update",
        /// It was deleted.
        Delete = "delete",
    }
}

/// A receiver of notifications.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Subscriber {
    /// Its place in the list.
    #[serde(rename = "rn", deserialize_with = "value")]
    pub row: u32,
    /// The subscriber's id.
    #[serde(deserialize_with = "value")]
    pub id: String,
    /// The name that it was registered under.
    #[serde(rename = "id_string", default, deserialize_with = "option")]
    pub name: Option<String>,
    /// What it is told about.
    #[serde(rename = "type")]
    pub object_type: Option<ObjectType>,
    /// Whether it is notified.
    pub status: Option<SubscriberStatus>,
    /// Where notifications go.
    #[serde(rename = "callback_url")]
    pub url: Option<String>,
}

/// A receiver of notifications to register.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct NewSubscriber {
    /// A name for it.
    pub name: String,
    /// Where notifications go.
    pub url: String,
    /// What it is told about.
    pub object_type: Option<ObjectType>,
    /// Whether it is notified from the start.
    pub status: Option<SubscriberStatus>,
    /// Headers that every notification carries.
    pub headers: BTreeMap<String, Secret>,
}

impl NewSubscriber {
    /// Takes what the service requires.
    pub fn new(name: impl Into<String>, url: impl Into<String>) -> Self {
        let name = name.into();
        let url = url.into();
        Self { name, url, object_type: None, status: None, headers: BTreeMap::new() }
    }

    /// Adds a header. Notifications are unsigned, so a secret here is their only proof of origin.
    #[must_use]
    pub fn header(mut self, name: impl Into<String>, value: impl Into<Secret>) -> Self {
        self.headers.insert(name.into(), value.into());
        self
    }

    fn check_headers(&self) -> Result<()> {
        let in_name = |c: char| c.is_ascii_alphanumeric() || c == '-' || c == '_';
        for (name, value) in &self.headers {
            if name.is_empty() || !name.chars().all(in_name) {
                return Err(Error::invalid("a header's name takes letters, digits, - and _"));
            }
            if value.expose().contains(char::is_control) {
                return Err(Error::invalid(format!("the {name} header holds a control character")));
            }
        }
        Ok(())
    }
}

setters!(NewSubscriber { object_type: ObjectType, status: SubscriberStatus });

/// A [`NewSubscriber`] on the wire. It is apart, so that no public type serializes a secret.
#[skip_serializing_none]
#[derive(Serialize)]
struct Registration<'a> {
    id_string: &'a str,
    callback_url: &'a str,
    data_type: Option<&'a ObjectType>,
    status: Option<&'a SubscriberStatus>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    http_headers: BTreeMap<&'a String, &'a str>,
}

impl<'a> Registration<'a> {
    fn of(new: &'a NewSubscriber) -> Self {
        Self {
            id_string: &new.name,
            callback_url: &new.url,
            data_type: new.object_type.as_ref(),
            status: new.status.as_ref(),
            http_headers: new.headers.iter().map(|(name, value)| (name, value.expose())).collect(),
        }
    }
}

/// What Sfera posts to a subscriber, who must answer 200.
///
/// Anyone can post the same: check a secret [header](NewSubscriber::header) first, as the crate's
/// example `receiver` does.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Notification {
    /// What happened.
    pub action: Action,
    /// The id of the object that it happened to.
    #[serde(deserialize_with = "value")]
    pub id: String,
    /// What that object is.
    #[serde(rename = "type")]
    pub object_type: ObjectType,
    /// When the notification was sent.
    #[serde(rename = "timestamp", default, deserialize_with = "wire::time")]
    pub sent_at: Option<DateTime<Utc>>,
}

impl Notification {
    /// Reads the body of the request.
    pub fn from_json(body: &[u8]) -> Result<Self> {
        decode_json(body)
    }
}
