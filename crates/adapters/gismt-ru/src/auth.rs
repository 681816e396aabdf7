//! The two tokens. Both come from True API's certificate login.

use markirovka_core::{Error, Result, async_trait};
use markirovka_http::{Bearer, Limit, Pipeline, Reply, Request, Service};

use crate::{api::CodeAnswers, error, operations};

pub(crate) struct Access {
    pub(crate) true_api: Bearer,
    /// There is none without `oms_connection`.
    pub(crate) station: Option<Bearer>,
    pub(crate) limits: Vec<Limit>,
}

impl Access {
    fn source_for(&self, request: &Request) -> Result<&Bearer> {
        if operations::takes_bearer(request.operation()) {
            return Ok(&self.true_api);
        }
        self.station.as_ref().ok_or_else(|| error::missing_setting("oms_connection"))
    }
}

#[async_trait]
impl Service for Access {
    async fn authorize(&self, pipeline: &Pipeline, request: Request) -> Result<Request> {
        let token = self.source_for(&request)?.token(pipeline).await?;
        if operations::takes_bearer(request.operation()) {
            Ok(request.bearer(&token))
        } else {
            Ok(request.secret_header("clienttoken", &token))
        }
    }

    async fn credential_refused(&self, sent: &Request) -> bool {
        match self.source_for(sent) {
            Ok(source) => source.credential_refused(sent).await,
            Err(_) => false,
        }
    }

    fn error(&self, reply: &Reply) -> Option<Error> {
        error::of_reply(reply)
    }

    /// A look-up in which no code is known is a 404 with the usual body.
    fn is_data(&self, reply: &Reply) -> bool {
        reply.status() == 404
            && reply.operation().name == operations::CODES_INFO.name
            && CodeAnswers::read(reply).is_ok_and(|answers| !answers.is_empty())
    }

    fn limits(&self) -> Vec<Limit> {
        self.limits.clone()
    }
}
