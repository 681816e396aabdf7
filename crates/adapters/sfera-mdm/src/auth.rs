use markirovka_core::{Error, ErrorKind, Result, Secret, async_trait};
use markirovka_http::{Pipeline, Reply, Request, Service, Token, TokenCache};
use serde::Deserialize;

use crate::{error, operations::LOGIN};

/// The credentials, and the session key (`sid`) that they were last exchanged for.
#[derive(Debug)]
pub(crate) struct Session {
    login: String,
    password: Secret,
    sid: TokenCache,
}

impl Session {
    pub(crate) fn new(login: String, password: Secret) -> Self {
        Self { login, password, sid: TokenCache::default() }
    }

    pub(crate) async fn sid(&self, pipeline: &Pipeline) -> Result<Secret> {
        self.sid.get(self.log_in(pipeline)).await
    }

    async fn log_in(&self, pipeline: &Pipeline) -> Result<Token> {
        #[derive(Deserialize)]
        struct LoggedIn {
            sid: Secret,
        }
        let request = Request::new(LOGIN).anonymous().header("login", &self.login);
        let reply = pipeline.send(request.secret_header("password", &self.password)).await?;
        let LoggedIn { sid } = reply.json()?;
        if sid.expose().is_empty() {
            return Err(reply.fault(Error::new(ErrorKind::Decode, "the session key is empty")));
        }
        Ok(Token { secret: sid, lifetime: None })
    }
}

#[async_trait]
impl Service for Session {
    async fn authorize(&self, pipeline: &Pipeline, request: Request) -> Result<Request> {
        let sid = self.sid(pipeline).await?;
        // Declared with every request, so that the scrubber of a long run does not forget it.
        Ok(request.secret_header("sid", &sid).holds_secret(&self.password))
    }

    async fn credential_refused(&self, sent: &Request) -> bool {
        self.sid.forget(sent).await;
        true
    }

    fn error(&self, reply: &Reply) -> Option<Error> {
        error::refusal(reply, reply.body())
    }
}
