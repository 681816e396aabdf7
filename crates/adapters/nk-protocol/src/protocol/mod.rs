//! The operations that both catalogs have. An adapter adds its own parameters to the requests.

mod absent;
mod cards;
mod feeds;
mod list;
mod signing;

use std::sync::{Arc, OnceLock, atomic::AtomicBool};

use futures::{StreamExt, TryStreamExt, stream};
use markirovka_core::{Environment, Error, Health, RawReply, RawRequest, Result, Secret};
use markirovka_http::{HttpOptions, Operation, Pipeline, Reply, Request};

pub use self::cards::CardKey;
pub(crate) use self::list::EARLIEST;
use crate::{
    Credentials, Dialect, Format,
    auth::Auth,
    error::{is_unreachable, missing},
    model::{Countries, ETag, Tagged},
    neutral::Memory,
    operations,
    wire::{Wire, decode},
};

/// What a client's builder gathers.
#[derive(Debug)]
pub struct Settings {
    /// Which installation to speak to.
    pub environment: Environment,
    /// What to sign in with.
    pub credentials: Credentials,
    /// The API key of the owner on whose behalf feeds are sent and GTINs issued.
    pub supplier_key: Option<Secret>,
    /// The format of replies and feeds.
    pub format: Format,
    /// Whether the cards that `FeedSink` signs may be shown on the catalog's public site.
    pub publication_agreement: bool,
    /// Timeouts, retries and the like.
    pub http: HttpOptions,
}

/// A connection to one fork. Clones share credentials and quota.
#[derive(Debug, Clone)]
pub struct Protocol {
    pub(crate) pipeline: Pipeline,
    pub(crate) dialect: &'static Dialect,
    pub(crate) publication_agreement: bool,
    pub(crate) memory: Arc<Memory>,
    quirks: Arc<Quirks>,
    supplier_key: Option<Secret>,
    format: Format,
}

/// What the manuals leave open, as this catalog has shown it to be.
#[derive(Debug, Default)]
struct Quirks {
    /// Whether a read of several cards gives those that exist, though others do not.
    leaves_out_absent: OnceLock<bool>,
    refuses_future_dates: AtomicBool,
}

impl Protocol {
    /// Checks the settings. It sends nothing.
    pub fn new(dialect: &'static Dialect, settings: Settings) -> Result<Self> {
        let Settings { environment, credentials, supplier_key, format, .. } = settings;
        let Dialect { system, hosts, .. } = *dialect;
        // The service could take an empty one for none, and make the cards in the supplier's account.
        if supplier_key.as_ref().is_some_and(|key| key.expose().trim().is_empty()) {
            return Err(Error::config("the supplier key is empty").context(system));
        }
        let auth =
            Auth::new(credentials, &environment, dialect).map_err(|it| it.context(system))?;
        Ok(Self {
            pipeline: Pipeline::new(system, &environment, hosts, settings.http, Arc::new(auth))?,
            dialect,
            publication_agreement: settings.publication_agreement,
            memory: Arc::default(),
            quirks: Arc::default(),
            supplier_key,
            format,
        })
    }

    /// A request that asks for the client's format.
    pub fn request(&self, operation: Operation) -> Request {
        Request::new(operation).query_each("format", (self.format == Format::Xml).then_some("xml"))
    }

    /// Sends `request` and decodes the `result` of its reply.
    pub async fn read<T: Wire>(&self, request: Request) -> Result<T> {
        self.read_with(request, Ok).await
    }

    /// As [`read`](Self::read), with a last step whose error counts as a fault of the reply.
    pub async fn read_with<T: Wire, U>(
        &self,
        request: Request,
        finish: impl FnOnce(T) -> Result<U>,
    ) -> Result<U> {
        let reply = self.send(request).await?;
        decode(reply.body()).and_then(finish).map_err(|error| self.fault(&reply, error))
    }

    /// As [`read`](Self::read), but `None` if the reply's ETag is still `known`.
    pub async fn read_if_changed<T: Wire>(
        &self,
        mut request: Request,
        known: Option<&ETag>,
    ) -> Result<Option<Tagged<T>>> {
        if let Some(etag) = known {
            request = request.header("if-none-match", etag.quoted());
        }
        let reply = self.send(request).await?;
        if reply.status() == 304 && known.is_some() {
            return Ok(None);
        }
        let value = decode(reply.body()).map_err(|error| self.fault(&reply, error))?;
        Ok(Some(Tagged { value, etag: reply.header("etag").map(ETag::new) }))
    }

    /// Runs `reads` side by side, and gives their results in order.
    pub async fn all<T, F: Future<Output = Result<T>>>(&self, reads: Vec<F>) -> Result<Vec<T>> {
        stream::iter(reads).buffered(self.pipeline.concurrency()).try_collect().await
    }

    /// An error for a call that is refused before anything is sent.
    pub fn refuse(&self, operation: &Operation, error: Error) -> Error {
        error.with_origin(self.dialect.system, operation.name)
    }

    /// `isocountry`.
    pub async fn countries(&self) -> Result<Countries> {
        self.read_with(self.request(operations::ISOCOUNTRY), |list: Countries| {
            if list.countries.is_empty() { Err(missing("countries")) } else { Ok(list) }
        })
        .await
    }

    /// `image`: the JPEG at `url`, scaled into the size, and padded to it if `background`.
    pub async fn image(&self, url: &str, size: (u32, u32), background: bool) -> Result<Vec<u8>> {
        let (width, height) = size;
        if ![width, height].iter().all(|side| (100..=1000).contains(side)) {
            let error = Error::invalid("width and height must be from 100 to 1,000");
            return Err(self.refuse(&operations::IMAGE, error));
        }
        let request = Request::new(operations::IMAGE)
            .query("name", url)
            .query("width", width)
            .query("height", height)
            .query_each("no-background", (!background).then_some(1));
        let reply = self.send(request).await?;
        if !reply.body().starts_with(b"\xff\xd8") {
            return Err(self.fault(&reply, missing("JPEG picture")));
        }
        Ok(reply.body().to_vec())
    }

    /// For `Connection::raw`.
    pub async fn raw(&self, request: RawRequest) -> Result<RawReply> {
        let mut operation = Operation::of_raw(self.dialect.operations, &request);
        if operation.limits.is_empty() {
            operation.limits = &[operations::COMMON_QUOTA];
        }
        self.send(Request::raw(operation, request)).await.map(Reply::into_raw)
    }

    /// For `Connection::writes`.
    pub fn writes(&self, request: &RawRequest) -> bool {
        Operation::of_raw(self.dialect.operations, request).writes()
    }

    /// For `Connection::health`.
    pub async fn health(&self) -> Result<Health> {
        self.mark_check(&[], &["2201"]).await?;
        let mut health = Health::default();
        health.quotas = self.pipeline.quotas();
        Ok(health)
    }

    /// Publishing rests on reading the owner's cards, and no read takes a supplier key. The
    /// supplier's own would be read instead, and the owner's would pass for absent.
    pub(crate) fn ensure_owner(&self) -> Result<()> {
        let message = "with a supplier key the owner's cards cannot be read, so a card could be made twice; \
             publish with the owner's own key";
        match self.supplier_key {
            Some(_) => Err(self.refuse(&operations::FEED_PRODUCT, Error::unsupported(message))),
            None => Ok(()),
        }
    }

    fn for_supplier(&self, request: Request) -> Request {
        match &self.supplier_key {
            Some(key) => request.secret_query("supplier_key", key),
            None => request,
        }
    }

    async fn send(&self, request: Request) -> Result<Reply> {
        match self.pipeline.send(request).await {
            Err(error) if is_unreachable(&error) => Err(self.with_unreachable_hint(error)),
            outcome => outcome,
        }
    }

    /// The error of a reply that cannot be used. A web page is not the catalog's answer.
    fn fault(&self, reply: &Reply, error: Error) -> Error {
        let is_page = reply.header("content-type").is_some_and(|it| it.starts_with("text/html"));
        let error = reply.fault(error);
        if is_page { self.with_unreachable_hint(error) } else { error }
    }

    fn with_unreachable_hint(&self, error: Error) -> Error {
        match self.dialect.unreachable_hint {
            Some(hint) => error.context(hint),
            None => error,
        }
    }
}
