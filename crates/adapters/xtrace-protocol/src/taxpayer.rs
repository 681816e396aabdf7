//! Whose account the client works for. The service never says. It only confirms a number, and in
//! ИС МПТ only to users with a rare role.

use std::{
    collections::{HashMap, HashSet},
    sync::{
        Mutex, OnceLock,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

use markirovka_core::{Error, ErrorKind, OrderId, Result};

use crate::{
    Protocol,
    api::{GtinFilter, SubOrderFilter},
    auth::lock,
};

/// Key checks are limited by the day, and no caller should wait for tomorrow's.
const PATIENCE: Duration = Duration::from_secs(30);

/// What a client has learnt about its account, so that it asks each thing once.
#[derive(Default)]
pub(crate) struct Identity {
    /// The account's taxpayer number, where it was not set or has been confirmed.
    pub(crate) tin: OnceLock<String>,
    other_tins: Mutex<HashSet<String>>,
    key_check_is_closed: AtomicBool,
    /// Whether each of these orders is the account's.
    orders: Mutex<HashMap<OrderId, bool>>,
}

impl Protocol {
    /// The account's taxpayer number, if the service confirms one.
    pub(crate) async fn confirmed_tin(&self) -> Result<Option<String>> {
        if let Some(tin) = self.identity.tin.get() {
            return Ok(Some(tin.clone()));
        }
        if !self.may_check_key() {
            return Ok(None);
        }
        match tokio::time::timeout(PATIENCE, self.find_tin()).await {
            Ok(Err(error)) if is_untold(error.kind()) => Ok(None),
            Ok(outcome) => outcome,
            Err(_) => Ok(None),
        }
    }

    async fn find_tin(&self) -> Result<Option<String>> {
        if let Some(tin) = &self.settings.tin {
            return match self.confirm_tin(tin).await? {
                Some(true) => Ok(Some(tin.clone())),
                Some(false) => Err(self.foreign_key(tin)),
                None => Ok(None),
            };
        }
        // The card of a product that the account has ordered is most likely its own.
        let lines = self.sub_orders_page(&SubOrderFilter::default().limit(1)).await?;
        let Some(gtin) = lines.first().and_then(|line| line.gtin) else { return Ok(None) };
        let cards = self.products_by_gtin_page(&GtinFilter::new(gtin)).await?.products;
        match cards.into_iter().find_map(|card| card.inn) {
            Some(tin) if self.confirm_tin(&tin).await? == Some(true) => Ok(Some(tin)),
            _ => Ok(None),
        }
    }

    /// The account's taxpayer number, if it is set or was found out.
    pub(crate) fn known_tin(&self) -> Option<&String> {
        self.settings.tin.as_ref().or(self.identity.tin.get())
    }

    /// Whether `tin` is the account's, or `None` if that cannot be told.
    pub(crate) async fn is_own_tin(&self, tin: &str) -> Result<Option<bool>> {
        match self.known_tin() {
            Some(own) => Ok(Some(own == tin)),
            None => self.confirm_tin(tin).await,
        }
    }

    /// Whether the account placed `order`. It is false too if the account may not list orders.
    pub(crate) async fn is_own_order(&self, order: &OrderId) -> Result<bool> {
        if let Some(is_own) = lock(&self.identity.orders).get(order) {
            return Ok(*is_own);
        }
        let is_own = match self.listed_order(order).await {
            Ok(listed) => listed.is_some(),
            Err(error) if matches!(error.kind(), ErrorKind::Forbidden | ErrorKind::Invalid) => {
                false
            }
            Err(error) => return Err(error),
        };
        lock(&self.identity.orders).insert(order.clone(), is_own);
        Ok(is_own)
    }

    fn may_check_key(&self) -> bool {
        self.access.api_key().is_some()
            && !self.identity.key_check_is_closed.load(Ordering::Relaxed)
    }

    /// Asks the service whether `tin` is the account's. It gives `None` to a user who may not ask.
    async fn confirm_tin(&self, tin: &str) -> Result<Option<bool>> {
        if lock(&self.identity.other_tins).contains(tin) {
            return Ok(Some(false));
        }
        if !self.may_check_key() {
            return Ok(None);
        }
        match self.check_api_key(tin).await {
            Ok(check) if check.is_tin_correct => {
                self.identity.tin.get_or_init(|| tin.to_owned());
                Ok(Some(true))
            }
            Ok(_) => {
                lock(&self.identity.other_tins).insert(tin.to_owned());
                Ok(Some(false))
            }
            Err(error) if error.kind() == ErrorKind::Forbidden => {
                self.identity.key_check_is_closed.store(true, Ordering::Relaxed);
                Ok(None)
            }
            Err(error) => Err(error),
        }
    }

    pub(crate) fn foreign_key(&self, tin: &str) -> Error {
        let message =
            format!("the API key does not belong to taxpayer {tin}: check `api_key` and `tin`");
        Error::config(message).context(self.system())
    }
}

fn is_untold(kind: ErrorKind) -> bool {
    matches!(kind, ErrorKind::Forbidden | ErrorKind::NotFound | ErrorKind::RateLimited)
}
