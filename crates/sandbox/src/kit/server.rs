use std::{
    fmt, io,
    net::Ipv4Addr,
    ops::{Deref, DerefMut},
    path::{Path, PathBuf},
    sync::{
        Arc, Mutex, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

use axum::{
    Router,
    body::{Body, Bytes},
    extract::{self, State},
    http,
    serve::ListenerExt,
};
use futures::{StreamExt, stream};
use tokio::{net::TcpListener, task::JoinHandle};

use super::{Control, Request, Response, Service, fault::Effect};

/// Above every service's own limit, so that each can refuse in its own words.
const MAX_BODY: usize = 256 << 20;

/// The state and behaviour of one service's simulator. Only this crate implements it.
pub trait StandIn: Service {}

impl<S: Service> StandIn for S {}

/// A simulator that listens on loopback until it is dropped. It dereferences to its [`Control`].
pub struct Server<S> {
    control: Control,
    state: Arc<Mutex<S>>,
    /// Whether the state may differ from its file for another reason than a request.
    is_unsaved: Arc<AtomicBool>,
    task: JoinHandle<()>,
}

type Handler = dyn Fn(&Request, &Control) -> Response + Send + Sync;

impl<S: StandIn> Server<S> {
    /// Serves `state` on a free port.
    pub async fn start(state: S) -> io::Result<Self> {
        Self::launch(state, 0, None).await
    }

    /// Serves `state` on `port`, or on a free one if that is 0.
    pub async fn start_on(port: u16, state: S) -> io::Result<Self> {
        Self::launch(state, port, None).await
    }

    /// Serves the state in `file` on `port`, or on a free one if that is 0, and saves it there
    /// before the reply to every request that may change it. If there is no such file yet, it
    /// starts from `fresh`.
    pub async fn open(file: impl Into<PathBuf>, port: u16, fresh: S) -> io::Result<Self> {
        let file = file.into();
        let state = match std::fs::read(&file) {
            Ok(bytes) => serde_json::from_slice(&bytes)
                .map_err(|error| io::Error::other(format!("{}: {error}", file.display())))?,
            Err(error) if error.kind() == io::ErrorKind::NotFound => fresh,
            Err(error) => return Err(error),
        };
        Self::launch(state, port, Some(file)).await
    }

    /// The service's state, to seed or inspect. Requests wait while it is held.
    pub fn state(&self) -> impl DerefMut<Target = S> + '_ {
        let state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        self.is_unsaved.store(true, Ordering::Relaxed);
        state
    }

    async fn launch(state: S, port: u16, file: Option<PathBuf>) -> io::Result<Self> {
        let state = Arc::new(Mutex::new(state));
        let served = state.clone();
        let is_unsaved = Arc::new(AtomicBool::new(true));
        let must_save = is_unsaved.clone();
        let handler = move |request: &Request, control: &Control| {
            let mut state = served.lock().unwrap_or_else(PoisonError::into_inner);
            let response = state.handle(request, &control.context());
            if !must_save.swap(false, Ordering::Relaxed) && state.has_only_read() {
                return response;
            }
            match file.as_deref().map_or(Ok(()), |file| save(file, &serde_json::to_vec(&*state)?)) {
                Ok(()) => response,
                Err(error) => Response::bytes(500, "text/plain", format!("sandbox state: {error}")),
            }
        };
        let (control, task) = listen(port, Arc::new(handler)).await?;
        Ok(Self { control, state, is_unsaved, task })
    }
}

fn save(file: &Path, state: &[u8]) -> io::Result<()> {
    let unfinished = file.with_extension("part");
    std::fs::write(&unfinished, state)?;
    std::fs::rename(unfinished, file)
}

async fn listen(port: u16, handler: Arc<Handler>) -> io::Result<(Control, JoinHandle<()>)> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).await?;
    let control = Control::new(format!("http://{}", listener.local_addr()?));
    let router = Router::new().fallback(answer).with_state((control.clone(), handler));
    let listener = listener.tap_io(|stream| drop(stream.set_nodelay(true)));
    Ok((control, tokio::spawn(async { drop(axum::serve(listener, router).await) })))
}

async fn answer(
    State((control, handler)): State<(Control, Arc<Handler>)>,
    request: extract::Request,
) -> http::Response<Body> {
    let (head, body) = request.into_parts();
    let Ok(body) = axum::body::to_bytes(body, MAX_BODY).await else {
        return to_http(Response::empty(413), Body::from);
    };
    let query = url::form_urlencoded::parse(head.uri.query().unwrap_or_default().as_bytes());
    let request = Request {
        method: head.method.to_string(),
        path: head.uri.path().to_owned(),
        query: query.into_owned().collect(),
        headers: head.headers,
        body,
    };
    let fault = control.fault_for(&request);
    let acted = fault.as_ref().is_none_or(|fault| fault.acts).then(|| handler(&request, &control));
    let effect = fault.map(|fault| fault.effect);
    let response = effect.and_then(staged_reply).or(acted);
    control.log(request, response.as_ref().map(|response| response.status));

    let delay = if let Some(Effect::Delay(delay)) = effect { delay } else { Duration::ZERO };
    let delay = delay.saturating_add(control.latency());
    if !delay.is_zero() {
        tokio::time::sleep(delay).await;
    }
    match (effect, response) {
        (Some(Effect::Drop), _) | (_, None) => http::Response::new(broken_body(None)),
        (Some(Effect::Cut), Some(response)) => to_http(response, |mut body| {
            body.truncate(body.len() / 2);
            broken_body(Some(body.into()))
        }),
        (_, Some(response)) => to_http(response, Body::from),
    }
}

fn staged_reply(effect: Effect) -> Option<Response> {
    match effect {
        Effect::Status(status) => Some(Response::empty(status)),
        Effect::RateLimited(seconds) => Some(Response::empty(429).header("retry-after", seconds)),
        Effect::Html(status) => {
            let page = format!("<html><body><h1>{status} Gateway error</h1></body></html>");
            Some(Response::bytes(status, "text/html", page))
        }
        Effect::Drop | Effect::Cut | Effect::Delay(_) => None,
    }
}

/// A body that breaks the connection: after `start`, or before even the head is flushed.
fn broken_body(start: Option<Bytes>) -> Body {
    let flush = start.is_some();
    let end = stream::once(async move {
        if flush {
            tokio::task::yield_now().await;
        }
        Err(io::Error::other("a staged fault"))
    });
    Body::from_stream(stream::iter(start.map(Ok)).chain(end))
}

fn to_http(response: Response, body: impl FnOnce(Vec<u8>) -> Body) -> http::Response<Body> {
    let mut head = http::Response::builder().status(response.status);
    for (name, value) in response.headers {
        head = head.header(name, value);
    }
    head.body(body(response.body)).unwrap_or_else(|error| {
        let mut failure = http::Response::new(Body::from(error.to_string()));
        *failure.status_mut() = http::StatusCode::INTERNAL_SERVER_ERROR;
        failure
    })
}

impl<S> Deref for Server<S> {
    type Target = Control;

    fn deref(&self) -> &Control {
        &self.control
    }
}

impl<S> Drop for Server<S> {
    fn drop(&mut self) {
        self.task.abort();
    }
}

impl<S> fmt::Debug for Server<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Server({})", self.url())
    }
}
