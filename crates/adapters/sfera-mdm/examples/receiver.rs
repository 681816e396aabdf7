//! Receives Sfera's notifications, and refuses those that lack the secret header.
//!
//! ```text
//! NOTIFICATION_SECRET=… cargo run -p markirovka-sfera-mdm --example receiver -- 127.0.0.1:8080
//! ```
//!
//! Put it behind HTTPS, since the secret travels in every request, and register it once:
//!
//! ```text
//! let subscriber = NewSubscriber::new("shop", "https://shop.example/sfera");
//! sfera.callback_register(&subscriber.header("x-notification-secret", secret)).await?;
//! ```

use std::{env, error::Error, sync::Arc};

use axum::{
    Router,
    body::Bytes,
    extract::DefaultBodyLimit,
    http::{HeaderMap, StatusCode},
    routing::post,
};
use markirovka_core::Secret;
use markirovka_sfera_mdm::api::Notification;
use tokio::net::TcpListener;

pub(crate) const SECRET_HEADER: &str = "x-notification-secret";

/// Serves `POST /sfera`, and hands each genuine notification to `accept`.
pub(crate) fn router(
    secret: Secret,
    accept: impl Fn(Notification) + Send + Sync + 'static,
) -> Router {
    let accept = Arc::new(accept);
    let receive = move |headers: HeaderMap, body: Bytes| async move {
        let given = headers.get(SECRET_HEADER).and_then(|value| value.to_str().ok());
        // Secrets compare in constant time.
        if given.map(Secret::from) != Some(secret) {
            return StatusCode::UNAUTHORIZED;
        }
        match Notification::from_json(&body) {
            Ok(notification) => {
                accept(notification);
                StatusCode::OK
            }
            Err(_) => StatusCode::BAD_REQUEST,
        }
    };
    Router::new().route("/sfera", post(receive)).layer(DefaultBodyLimit::max(16 << 10))
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn Error>> {
    let secret = env::var("NOTIFICATION_SECRET").ok().filter(|secret| !secret.is_empty());
    let secret = secret.ok_or("set NOTIFICATION_SECRET")?;
    let address = env::args().nth(1).ok_or("give the address to listen on")?;
    let listener = TcpListener::bind(address).await?;
    println!("listening on http://{}/sfera", listener.local_addr()?);
    let print =
        |event: Notification| println!("{} {} {}", event.action, event.object_type, event.id);
    Ok(axum::serve(listener, router(secret.into(), print)).await?)
}
