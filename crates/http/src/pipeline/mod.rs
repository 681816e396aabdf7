mod service;

use std::{fmt, sync::Arc, time::Duration};

use bytes::Bytes;
use futures::{StreamExt, stream, stream::BoxStream};
use markirovka_core::{Environment, Error, ErrorKind, Quota, Result};
use reqwest::Response;
use serde::de::DeserializeOwned;
pub use service::Service;
use tokio::{sync::Semaphore, time::timeout};
use tracing::Instrument;
use url::Url;

use crate::{
    Hosts, HttpOptions, Reply, Request, Wait, WaitReason,
    pacing::Pacer,
    record::Recorder,
    retry::{Failure, Retries},
    scrub::Scrubber,
    transport,
};

/// Sends one system's requests. Clones share credentials, quota and connections.
#[derive(Clone)]
pub struct Pipeline(Arc<Shared>);

struct Shared {
    system: &'static str,
    base: Url,
    service: Arc<dyn Service>,
    options: HttpOptions,
    client: reqwest::Client,
    pacer: Pacer,
    slots: Semaphore,
    scrubber: Scrubber,
    recorder: Option<Recorder>,
}

/// A reply whose body is still to come.
pub struct Download {
    /// The status and headers, with an empty body.
    pub head: Reply,
    /// The body, piece by piece.
    pub body: BoxStream<'static, Result<Bytes>>,
}

/// Whether a good reply's body is read or left to the caller.
#[derive(Clone, Copy, PartialEq)]
enum Reading {
    Whole,
    Streamed,
}

impl Pipeline {
    /// A pipeline to the host that `hosts` has for `environment`.
    pub fn new(
        system: &'static str,
        environment: &Environment,
        hosts: Hosts,
        options: HttpOptions,
        service: Arc<dyn Service>,
    ) -> Result<Self> {
        let base = hosts.resolve(environment).map_err(|error| error.context(system))?;
        let scrubber = Scrubber::default();
        scrubber.learn(options.proxy.as_slice());
        Ok(Self(Arc::new(Shared {
            system,
            client: transport::client(&options, &base).map_err(|error| error.context(system))?,
            pacer: Pacer::new(service.limits()),
            slots: Semaphore::new(options.concurrency),
            recorder: options.record.clone().map(Recorder),
            base,
            service,
            options,
            scrubber,
        })))
    }

    /// Sends `request` until it is answered with a 2xx or a 304 that is no error, or gives up.
    pub async fn send(&self, request: Request) -> Result<Reply> {
        Ok(self.run(request, Reading::Whole).await?.0)
    }

    /// Sends `request` and decodes its JSON reply.
    pub async fn json<T: DeserializeOwned>(&self, request: Request) -> Result<T> {
        self.send(request).await?.json()
    }

    /// Sends `request` and streams its reply. [`Service::error`] sees no body of a 2xx.
    pub async fn download(&self, request: Request) -> Result<Download> {
        let (head, response) = self.run(request, Reading::Streamed).await?;
        let patience = self.0.options.timeout;
        let body =
            stream::try_unfold((response, head.clone()), move |(mut response, head)| async move {
                let chunk = timeout(patience, transport::chunk(&mut response)).await;
                let chunk = chunk.unwrap_or_else(|_| Err(timed_out(patience)));
                let chunk = chunk.map_err(|error| head.complete(error))?;
                Ok(chunk.map(|chunk| (chunk, (response, head))))
            });
        Ok(Download { head, body: body.boxed() })
    }

    /// What the service last said of its quotas.
    pub fn quotas(&self) -> Vec<Quota> {
        self.0.pacer.quotas()
    }

    /// The most requests that it has in flight.
    pub fn concurrency(&self) -> usize {
        self.0.options.concurrency
    }

    /// Takes the secrets that it has sent out of a service's text that is passed on as data.
    pub fn scrub(&self, text: &str) -> String {
        self.0.scrubber.scrub(text)
    }

    async fn run(&self, request: Request, reading: Reading) -> Result<(Reply, Response)> {
        let (system, operation) = (self.0.system, request.operation.name);
        let span = tracing::debug_span!("request", system, operation);
        // Boxed, so that the many futures that await a request stay small.
        let outcome = Box::pin(self.retry(request, reading).instrument(span)).await;
        outcome
            .map_err(|error| error.with_origin(system, operation).map_text(|text| self.scrub(text)))
    }

    async fn retry(&self, request: Request, reading: Reading) -> Result<(Reply, Response)> {
        let Shared { service, options, pacer, .. } = &*self.0;
        let mut retries = Retries::new(request.operation.effect, options);
        let mut may_log_in_again = !request.anonymous;
        loop {
            let (sent, failure) = match self.attempt(&request, reading).await? {
                Ok(answer) => return Ok(answer),
                Err(failed) => failed,
            };
            let kind = failure.error.kind();
            tracing::debug!(?kind, status = failure.error.status(), "attempt failed");
            if kind == ErrorKind::Unauthorized
                && !retries.is_unknown(&failure)
                && std::mem::take(&mut may_log_in_again)
                && service.credential_refused(&sent).await
            {
                continue;
            }
            let limited = kind == ErrorKind::RateLimited;
            match retries.after(failure) {
                Ok(delay) if limited => pacer.hold(delay),
                Ok(delay) => {
                    self.announce(&request, WaitReason::Retry, delay);
                    tokio::time::sleep(delay).await;
                }
                Err(error) => {
                    if limited {
                        pacer.forget_usage();
                    }
                    return Err(error);
                }
            }
        }
    }

    /// The outer error is final: the request could not be built or authorised.
    async fn attempt(
        &self,
        request: &Request,
        reading: Reading,
    ) -> Result<Result<(Reply, Response), (Request, Failure)>> {
        let Shared { service, pacer, slots, scrubber, base, .. } = &*self.0;
        if let Some(fault) = &request.fault {
            return Err(fault.clone());
        }
        // Quota first: a token taken before a wait of minutes could be stale after it. A login made
        // meanwhile counts against no limit and takes no slot, since its caller may hold the last.
        let announce = |wait| self.announce(request, WaitReason::Quota, wait);
        let limits = if request.anonymous { &[] } else { request.operation.limits };
        let ticket = pacer.admit(limits, announce).await;
        let (_slot, sent) = if request.anonymous {
            (None, request.clone())
        } else {
            (slots.acquire().await.ok(), service.authorize(self, request.clone()).await?)
        };
        scrubber.learn(&sent.secrets);
        let url = sent.url(base)?;
        let (reply, response) = match self.exchange(&sent, &url, reading).await {
            Ok(answer) => answer,
            Err(failure) => return Ok(Err((sent, failure))),
        };
        tracing::debug!(status = reply.status, bytes = reply.body.len(), "reply");
        ticket.observe(&service.usage(&reply));
        let is_whole = reading == Reading::Whole || !reply.is_success();
        if let Some(recorder) = self.0.recorder.as_ref().filter(|_| is_whole) {
            recorder.save(&sent, &url, &reply).await;
        }
        if service.is_data(&reply) {
            return Ok(Ok((reply, response)));
        }
        let own_error = is_whole.then(|| service.error(&reply)).flatten();
        Ok(match own_error.or_else(|| foreign_error(&reply)) {
            Some(error) => Err((sent, Failure::answered(reply.complete(error)))),
            None => Ok((reply, response)),
        })
    }

    async fn exchange(
        &self,
        sent: &Request,
        url: &Url,
        reading: Reading,
    ) -> Result<(Reply, Response), Failure> {
        let Shared { system, client, options, scrubber, .. } = &*self.0;
        let started = tokio::time::Instant::now();
        let response = timeout(options.timeout, transport::send(client, sent, url.clone())).await;
        let mut response =
            response.map_err(|_| Failure::in_doubt(timed_out(options.timeout)))??;
        let mut reply = Reply {
            system,
            operation: sent.operation.clone(),
            status: response.status().as_u16(),
            headers: response.headers().clone(),
            body: Bytes::new(),
            scrubber: scrubber.clone(),
        };
        if reading == Reading::Whole || !reply.is_success() {
            let left = options.timeout.saturating_sub(started.elapsed());
            let body =
                timeout(left, transport::read_body(&mut response, options.max_reply_size)).await;
            match body.unwrap_or_else(|_| Err(timed_out(options.timeout))) {
                Ok(body) => reply.body = body,
                // The status of a refusal says more than what became of its body.
                Err(_) if reply.status >= 400 => {}
                Err(error) => return Err(Failure::in_doubt(reply.complete(error))),
            }
        }
        Ok((reply, response))
    }

    fn announce(&self, request: &Request, reason: WaitReason, duration: Duration) {
        if duration >= Duration::from_secs(1) {
            let wait =
                Wait { system: self.0.system, operation: request.operation.name, reason, duration };
            tracing::info!(?reason, seconds = duration.as_secs(), "waiting");
            self.0.options.on_wait.iter().for_each(|observer| observer(&wait));
        }
    }
}

/// The error of a reply that the adapter did not recognise, such as a gateway's page.
fn foreign_error(reply: &Reply) -> Option<Error> {
    match reply.status {
        200..=299 | 304 => None,
        300..=399 => {
            Some(reply.error("a redirect was not followed, to keep the credentials on this host"))
        }
        _ => Some(reply.error(reply.excerpt())),
    }
}

fn timed_out(after: Duration) -> Error {
    Error::new(ErrorKind::Timeout, format!("no reply within {} s", after.as_secs_f64()))
}

impl fmt::Debug for Pipeline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Pipeline({} at {})", self.0.system, self.0.base)
    }
}

impl fmt::Debug for Download {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Download").field(&self.head).finish()
    }
}
