use std::sync::mpsc;

use markirovka_core::{Environment, ErrorKind};
use markirovka_http::HttpOptions;
use markirovka_sandbox::sfera::{Delivery, LOGIN, PASSWORD, SferaSandbox};
use markirovka_sfera_mdm::{Sfera, api::*};
use markirovka_testkit::SECRET;
use tokio::net::TcpListener;

use crate::support::*;

#[allow(dead_code, reason = "its main is not run")]
#[path = "../../examples/receiver.rs"]
mod receiver;

async fn post(delivery: &Delivery) -> u16 {
    let client = reqwest::Client::builder().no_proxy().tls_certs_only([]).build().unwrap();
    let request = client.post(&delivery.url).body(delivery.body.clone());
    let request = delivery.headers.iter().fold(request, |it, (name, value)| it.header(name, value));
    request.send().await.unwrap().status().as_u16()
}

#[test]
fn the_manuals_notification_decodes() {
    let body = r#"{"action": "update", "id": "4637", "type": "product",
        "timestamp": "2020-06-04T12:55:38.097000000Z"}"#;
    let Notification { action, id, object_type, sent_at, .. } =
        Notification::from_json(body.as_bytes()).unwrap();
    assert_eq!((action, &*id, object_type), (Action::Update, "4637", ObjectType::Product));
    assert_eq!(sent_at, "2020-06-04T12:55:38.097Z".parse().ok());
}

#[tokio::test]
async fn the_example_receiver_takes_only_what_carries_its_secret() {
    let (accepted, received) = mpsc::channel();
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}/sfera", listener.local_addr().unwrap());
    let router = receiver::router(SECRET.into(), move |event| accepted.send(event).unwrap());
    tokio::spawn(async { axum::serve(listener, router).await });

    let (server, sfera) = start(SferaSandbox::empty()).await;
    let subscriber = NewSubscriber::new("shop", url).header(receiver::SECRET_HEADER, SECRET);
    let subscriber = sfera.callback_register(&subscriber).await.unwrap();
    let product = sfera.add_product(&NewProduct::new("Квас", false)).await.unwrap();
    sfera.callback_disable(&subscriber).await.unwrap();
    let listed = sfera.callback_enum_handlers().await.unwrap();
    assert_eq!(listed[0].status, Some(SubscriberStatus::Disabled));
    sfera.update_product(&product, &ProductChanges::default().name("Морс")).await.unwrap();
    sfera.callback_enable(&subscriber).await.unwrap();
    sfera.delete_product(&product).await.unwrap();
    sfera.callback_unregister(&subscriber).await.unwrap();
    sfera.add_product(&NewProduct::new("Сбитень", false)).await.unwrap();

    let deliveries = server.state().take_notifications();
    for delivery in &deliveries {
        assert_eq!(post(delivery).await, 200);
    }
    let mut altered = deliveries[0].clone();
    altered.body = "{}".into();
    assert_eq!(post(&altered).await, 400);
    altered = deliveries[0].clone();
    altered.headers.insert(receiver::SECRET_HEADER.into(), "another".into());
    assert_eq!(post(&altered).await, 401);
    altered.headers.clear();
    assert_eq!(post(&altered).await, 401);
    let events: Vec<_> = received.try_iter().map(|event| (event.action, event.id)).collect();
    assert_eq!(events, [(Action::Insert, product.clone()), (Action::Delete, product)]);
}

#[tokio::test]
async fn a_subscribers_secret_stays_out_of_debug_and_recordings() {
    let (server, _) = start(SferaSandbox::empty()).await;
    let folder = tempfile::tempdir().unwrap();
    let builder = Sfera::builder().environment(Environment::url(server.url()));
    let builder = builder.http(HttpOptions::default().record(folder.path()));
    let sfera = builder.login(LOGIN).password(PASSWORD).build().unwrap();
    let subscriber = NewSubscriber::new("shop", "https://shop.example").header("x-secret", SECRET);
    sfera.callback_register(&subscriber).await.unwrap();

    let files = folder.path().join("sfera/callback-register").read_dir().unwrap();
    let recorded: String =
        files.map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap()).collect();
    assert!(recorded.contains("x-secret") && !recorded.contains(SECRET));
    assert!(!format!("{subscriber:?}").contains(SECRET));
    for (name, value) in [("x secret", "a"), ("x-secret", "a\r\nb: c")] {
        let refused = sfera.callback_register(&subscriber.clone().header(name, value)).await;
        assert_eq!(refused.unwrap_err().kind(), ErrorKind::Invalid);
    }
}
