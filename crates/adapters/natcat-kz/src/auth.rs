use std::time::Duration;

use markirovka_core::{Error, ErrorKind, Result, Secret, async_trait};
use markirovka_http::{Limit, Pipeline, Reply, Request, Service};

use crate::{error, operations};

/// Every operation takes the API key in a header. No quota is documented or reported.
pub(crate) struct Auth {
    pub(crate) api_key: Secret,
    pub(crate) requests_per_minute: Option<u32>,
    pub(crate) rate_limit_pause: Duration,
}

#[async_trait]
impl Service for Auth {
    async fn authorize(&self, _: &Pipeline, request: Request) -> Result<Request> {
        Ok(request.secret_header("x-api-key", &self.api_key))
    }

    fn error(&self, reply: &Reply) -> Option<Error> {
        let error = error::of_reply(reply)?;
        if error.kind() == ErrorKind::RateLimited {
            return Some(error.with_retry_after(self.rate_limit_pause));
        }
        Some(error)
    }

    fn limits(&self) -> Vec<Limit> {
        match self.requests_per_minute {
            Some(count) => {
                vec![Limit::documented(operations::LIMIT, count, Duration::from_secs(60))]
            }
            None => Vec::new(),
        }
    }
}
