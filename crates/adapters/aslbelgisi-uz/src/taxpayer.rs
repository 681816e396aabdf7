//! Whose account the client works for. The service never says, and only confirms a number.

use std::time::Duration;

use markirovka_core::{Error, ErrorKind, Result};

use crate::{
    Asl,
    api::{GtinFilter, SubOrderFilter},
    operations::SYSTEM,
};

/// Key checks are limited by the day, and no caller should wait for tomorrow's.
const PATIENCE: Duration = Duration::from_secs(30);

impl Asl {
    /// The account's taxpayer number, if the service confirms one.
    pub(crate) async fn confirmed_tin(&self) -> Result<Option<String>> {
        if self.access.api_key().is_none() {
            return Ok(None);
        }
        if let Some(tin) = self.found_tin.get() {
            return Ok(Some(tin.clone()));
        }
        match tokio::time::timeout(PATIENCE, self.find_tin()).await {
            Ok(Err(error)) if is_untold(error.kind()) => Ok(None),
            Ok(outcome) => outcome,
            Err(_) => Ok(None),
        }
    }

    async fn find_tin(&self) -> Result<Option<String>> {
        if let Some(tin) = &self.settings.tin {
            let is_ours = self.confirm_tin(tin).await?;
            return if is_ours { Ok(Some(tin.clone())) } else { Err(foreign_key(tin)) };
        }
        // The card of a product that the account has ordered is most likely its own.
        let lines = self.sub_orders_page(&SubOrderFilter::default().limit(1)).await?;
        let Some(gtin) = lines.first().and_then(|line| line.gtin) else { return Ok(None) };
        let cards = self.products_by_gtin_page(&GtinFilter::new(gtin)).await?.products;
        match cards.into_iter().find_map(|card| card.inn) {
            Some(tin) if self.confirm_tin(&tin).await? => Ok(Some(tin)),
            _ => Ok(None),
        }
    }

    /// The account's taxpayer number, if it is set or was found out.
    pub(crate) fn known_tin(&self) -> Option<&String> {
        self.settings.tin.as_ref().or(self.found_tin.get())
    }

    /// Asks whether `tin` is the account's, and remembers it if so.
    pub(crate) async fn confirm_tin(&self, tin: &str) -> Result<bool> {
        let is_ours = self.check_api_key(tin).await?.is_tin_correct;
        if is_ours {
            self.found_tin.get_or_init(|| tin.to_owned());
        }
        Ok(is_ours)
    }
}

fn is_untold(kind: ErrorKind) -> bool {
    matches!(kind, ErrorKind::Forbidden | ErrorKind::NotFound | ErrorKind::RateLimited)
}

pub(crate) fn foreign_key(tin: &str) -> Error {
    let message =
        format!("the API key does not belong to taxpayer {tin}: check `api_key` and `tin`");
    Error::config(message).context(SYSTEM)
}
