//! The pipeline against mock servers on loopback.

#![cfg(test)]

mod requests;
mod retries;
mod secrets;
mod tokens;
mod transport;

use std::{sync::Arc, time::Duration};

use markirovka_core::{Environment, Error, Result, async_trait};
use markirovka_http::{
    Effect, Hosts, HttpOptions, Method, Operation, Pipeline, Reply, Request, Service,
};
use wiremock::{Mock, MockServer, ResponseTemplate, matchers::any};

const KEY: &str = "k3y/with spaces&\"signs\"+ю";
const NO_HOSTS: Hosts = Hosts { production: None, test: None };
const READ: Operation = Operation::new("read", Method::GET, "/read", Effect::Read);
const WRITE: Operation = Operation::new("write", Method::POST, "/write", Effect::Write);

/// A service whose key travels in the query and in a header.
struct Keyed;

#[async_trait]
impl Service for Keyed {
    async fn authorize(&self, _: &Pipeline, request: Request) -> Result<Request> {
        Ok(request.secret_query("apikey", &KEY.into()).secret_header("sid", &KEY.into()))
    }

    fn error(&self, _: &Reply) -> Option<Error> {
        None
    }
}

fn quick() -> HttpOptions {
    HttpOptions::default().retry_delay(Duration::ZERO)
}

fn pipeline(url: &str, options: HttpOptions) -> Pipeline {
    Pipeline::new("test", &Environment::url(url), NO_HOSTS, options, Arc::new(Keyed)).unwrap()
}

/// A server that gives these replies in turn, and the last one from then on.
async fn serving(replies: impl IntoIterator<Item = ResponseTemplate>) -> MockServer {
    let server = MockServer::builder().start().await;
    let mut replies = replies.into_iter().peekable();
    while let Some(reply) = replies.next() {
        let times = if replies.peek().is_some() { 1 } else { u64::MAX };
        Mock::given(any()).respond_with(reply).up_to_n_times(times).mount(&server).await;
    }
    server
}

fn status(status: u16) -> ResponseTemplate {
    ResponseTemplate::new(status)
}

async fn received(server: &MockServer) -> Vec<wiremock::Request> {
    server.received_requests().await.unwrap()
}
