use std::{fmt, path::PathBuf, sync::Arc, time::Duration};

use markirovka_core::Secret;

type Configure = dyn Fn(reqwest::ClientBuilder) -> reqwest::ClientBuilder + Send + Sync;

/// How a client sends its requests. The defaults suit the real services.
///
/// ```
/// # use std::time::Duration;
/// # use markirovka_http::HttpOptions;
/// let options = HttpOptions::default()
///     .timeout(Duration::from_secs(30))
///     .on_wait(|wait| eprintln!("{} is waiting {:?}", wait.system, wait.duration));
/// ```
#[derive(Clone)]
pub struct HttpOptions {
    pub(crate) timeout: Duration,
    pub(crate) connect_timeout: Duration,
    pub(crate) retries: usize,
    pub(crate) retry_delay: Duration,
    pub(crate) retry_budget: Duration,
    pub(crate) concurrency: usize,
    pub(crate) max_reply_size: usize,
    pub(crate) proxy: Option<Secret>,
    pub(crate) ca_file: Option<PathBuf>,
    pub(crate) client: Option<reqwest::Client>,
    pub(crate) configure: Option<Arc<Configure>>,
    pub(crate) record: Option<PathBuf>,
    pub(crate) on_wait: Option<Arc<WaitObserver>>,
}

type WaitObserver = dyn Fn(&Wait) + Send + Sync;

impl Default for HttpOptions {
    fn default() -> Self {
        Self {
            timeout: Duration::from_secs(120),
            connect_timeout: Duration::from_secs(10),
            retries: 4,
            retry_delay: Duration::from_millis(250),
            // Longer than the catalogs' five-minute quota window, so that one 429 is waited out.
            retry_budget: Duration::from_secs(360),
            concurrency: 8,
            max_reply_size: 64 << 20,
            proxy: None,
            ca_file: None,
            client: None,
            configure: None,
            record: None,
            on_wait: None,
        }
    }
}

impl HttpOptions {
    /// The most time for one attempt, or for a pause in a download. The default is 2 minutes.
    #[must_use]
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// The most time to connect. The default is 10 seconds.
    #[must_use]
    pub fn connect_timeout(self, connect_timeout: Duration) -> Self {
        Self { connect_timeout, ..self }
    }

    /// How many times a failed request may be sent again. The default is 4.
    #[must_use]
    pub fn retries(self, retries: usize) -> Self {
        Self { retries, ..self }
    }

    /// The pause before the first retry. It doubles each time, with jitter. The default is 250 ms.
    #[must_use]
    pub fn retry_delay(self, retry_delay: Duration) -> Self {
        Self { retry_delay, ..self }
    }

    /// No retry starts later than this after a request first failed. The default is 6 minutes.
    #[must_use]
    pub fn retry_budget(self, retry_budget: Duration) -> Self {
        Self { retry_budget, ..self }
    }

    /// The most requests in flight, over a client and all its clones. The default is 8.
    #[must_use]
    pub fn concurrency(self, concurrency: usize) -> Self {
        Self { concurrency: concurrency.clamp(1, 1024), ..self }
    }

    /// The most bytes in a reply, after decompression. The default is 64 MiB. Streamed downloads
    /// are not held in memory and have no limit.
    #[must_use]
    pub fn max_reply_size(self, max_reply_size: usize) -> Self {
        Self { max_reply_size, ..self }
    }

    /// Sends everything through the proxy at `url`. The default is the system's proxy settings,
    /// and no proxy for loopback.
    #[must_use]
    pub fn proxy(self, url: impl Into<Secret>) -> Self {
        Self { proxy: Some(url.into()), ..self }
    }

    /// Trusts the certificates in this PEM or DER file, beside the system's roots.
    #[must_use]
    pub fn ca_file(self, path: impl Into<PathBuf>) -> Self {
        Self { ca_file: Some(path.into()), ..self }
    }

    /// Lets `configure` change the reqwest client before it is built, as for a client certificate.
    /// Redirects and reqwest's own retries are switched off afterwards, whatever it sets.
    #[must_use]
    pub fn configure_client(
        self,
        configure: impl Fn(reqwest::ClientBuilder) -> reqwest::ClientBuilder + Send + Sync + 'static,
    ) -> Self {
        Self { configure: Some(Arc::new(configure)), ..self }
    }

    /// Uses your own client, in place of the proxy, CA file and connect timeout set here. Prefer
    /// [`configure_client`](Self::configure_client), since a built client can be checked only by its
    /// `Debug` text, which reqwest may change.
    ///
    /// It must be built with `redirect(Policy::none())`, or it is refused: reqwest would carry keys
    /// in custom headers and in the `Referer` to whatever host a redirect names.
    #[must_use]
    pub fn client(self, client: reqwest::Client) -> Self {
        Self { client: Some(client), ..self }
    }

    /// Saves every exchange under `folder`, scrubbed of secrets, in the format of the fixtures.
    #[must_use]
    pub fn record(self, folder: impl Into<PathBuf>) -> Self {
        Self { record: Some(folder.into()), ..self }
    }

    /// Calls `observer` before every pause of a second or more.
    #[must_use]
    pub fn on_wait(self, observer: impl Fn(&Wait) + Send + Sync + 'static) -> Self {
        Self { on_wait: Some(Arc::new(observer)), ..self }
    }
}

impl fmt::Debug for HttpOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HttpOptions")
            .field("timeout", &self.timeout)
            .field("retries", &self.retries)
            .field("concurrency", &self.concurrency)
            .finish_non_exhaustive()
    }
}

/// A pause that a request is about to make.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Wait {
    /// The system, such as `kmt`.
    pub system: &'static str,
    /// The operation that waits.
    pub operation: &'static str,
    /// Why.
    pub reason: WaitReason,
    /// For how long.
    pub duration: Duration,
}

/// Why a request waits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum WaitReason {
    /// The request quota is used up.
    Quota,
    /// The last attempt failed.
    Retry,
}
