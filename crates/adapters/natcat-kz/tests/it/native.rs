use std::time::Duration;

use futures::TryStreamExt;
use markirovka_core::{Connection, Environment, ErrorKind, ImageView, RawRequest};
use markirovka_http::HttpOptions;
use markirovka_natcat_kz::{Natcat, api::*};
use markirovka_sandbox::natcat::{API_KEY, WATER};

use crate::support::*;

fn draft() -> RequestBody {
    RequestBody::new(WATER).attribute(AttributeInput::new("name_ru", "Вода"))
}

fn whole() -> RequestBody {
    let measure =
        [AttributeInput::new("measure_unit", "796"), AttributeInput::new("quantity", "1")];
    let mut body = draft().attribute(AttributeInput::compound("measure", measure));
    let values = [
        ("name_kk", "Су"),
        ("short_name_ru", "Вода"),
        ("country", "KZ"),
        ("tnved", "2201101100@2201101900"),
        ("a4282e5d", "ТОО «Бұлақ»"),
    ];
    body.attributes.extend(values.map(|(code, value)| AttributeInput::new(code, value)));
    body
}

async fn status(natcat: &Natcat, id: RequestId) -> RequestStatus {
    natcat.request_state(id).await.unwrap().status
}

#[tokio::test]
async fn a_request_goes_through_every_status_to_a_card() {
    let (server, natcat) = sandbox().await;
    server.state().set_delays(2 * HOUR);
    let id = natcat.create_request(&draft()).await.unwrap();
    let incomplete = natcat.send_to_moderation(id).await.unwrap_err();
    assert_eq!(
        (incomplete.kind(), incomplete.code()),
        (ErrorKind::Invalid, Some("VALIDATION_ERROR"))
    );

    natcat.update_request(id, &whole()).await.unwrap();
    natcat.send_to_moderation(id).await.unwrap();
    assert_eq!(status(&natcat, id).await, RequestStatus::OnModeration);
    server.advance(HOUR);
    assert_eq!(status(&natcat, id).await, RequestStatus::Accepted);
    assert_eq!(natcat.cancel_request(id).await.unwrap_err().kind(), ErrorKind::Invalid);
    server.advance(HOUR);
    assert_eq!(status(&natcat, id).await, RequestStatus::ReadyToPublish);

    natcat.publish_request(id).await.unwrap();
    let ntin = natcat.request_state(id).await.unwrap().ntin.unwrap();
    let card = natcat.card(&ntin.into()).await.unwrap();
    assert_eq!(card.name_kk.as_deref(), Some("Су"));
    let age = server.now() - card.updated_at.unwrap();
    assert_eq!(age.num_minutes(), 0, "a time with no zone is Astana's");
}

#[tokio::test]
async fn files_count_once_the_body_names_them() {
    let (_server, natcat) = sandbox().await;
    let id = natcat.create_request(&draft()).await.unwrap();
    let photo =
        natcat.upload_image(id, ImageView::Back, &Upload::new("a.png", "png")).await.unwrap();
    let paper = natcat.upload_document(id, &Upload::new("a.pdf", "%PDF")).await.unwrap();
    assert_eq!(natcat.request_details(id).await.unwrap().images.files, []);

    let image = ImageFile::new(&photo.file_name, ImageView::Back);
    let body = draft().image(image.clone()).document(DocumentFile::new(&paper.file_name));
    natcat.update_request(id, &body).await.unwrap();
    natcat.delete_file(id, &paper.file_name).await.unwrap();
    let details = natcat.request_details(id).await.unwrap();
    assert_eq!((details.images.files, details.documents.files), (vec![image], vec![]));

    natcat.delete_request(id).await.unwrap();
    assert_eq!(natcat.request_details(id).await.unwrap_err().kind(), ErrorKind::NotFound);
}

#[tokio::test]
async fn the_stream_of_requests_crosses_pages_and_filters() {
    let (server, natcat) = sandbox().await;
    server.state().seed(130, server.now(), Duration::ZERO);
    natcat.create_request(&draft()).await.unwrap();
    for (status, count) in
        [(None, 131), (Some(RequestStatus::New), 1), (Some(RequestStatus::Rejected), 0)]
    {
        let rows: Vec<_> = natcat.requests(status).try_collect().await.unwrap();
        assert_eq!(rows.len(), count);
    }
}

#[tokio::test]
async fn reference_data_is_read() {
    let (_server, natcat) = sandbox().await;
    assert_eq!(natcat.dictionaries().await.unwrap()[0].code, "OKTRU");
    assert_eq!(natcat.dictionary_page("COUNTRY", 2, 2).await.unwrap().content[0].code, "CN");
    assert_eq!(natcat.extended_attributes(WATER).await.unwrap().additional[0].code, "material");
}

#[tokio::test]
async fn what_the_catalog_would_refuse_is_not_sent() {
    let (server, natcat) = sandbox().await;
    let id = RequestId::new(1);
    let huge = Upload::new("a.png", vec![0; (5 << 20) + 1]);
    let too_large = natcat.upload_image(id, ImageView::Front, &huge).await.unwrap_err();
    assert_eq!(too_large.kind(), ErrorKind::TooLarge);
    let errors = [
        natcat.upload_document(id, &Upload::new("a.docx", "text")).await.unwrap_err(),
        natcat.request_page(None, 0, 10).await.unwrap_err(),
        natcat.request_page(None, 1, 101).await.unwrap_err(),
        natcat.cards_with_code(&CardCode::padded(gtin(1))).await.unwrap_err(),
        natcat.create_request(&RequestBody::new(" ")).await.unwrap_err(),
    ];
    assert_eq!(errors.map(|error| error.kind()), [ErrorKind::Invalid; 5]);
    assert_eq!(server.requests().len(), 0);
}

#[tokio::test]
async fn too_many_requests_in_a_422_is_waited_out() {
    let (server, natcat) = sandbox().await;
    server.state().throttle(2);
    natcat.create_request(&draft()).await.unwrap();
    assert_eq!(natcat.request_page(None, 1, 1).await.unwrap().total_elements, 1);

    let impatient = Natcat::builder().environment(Environment::url(server.url())).api_key(API_KEY);
    let impatient = impatient.http(HttpOptions::default().retries(0)).build().unwrap();
    server.state().throttle(1);
    let error = impatient.health().await.unwrap_err();
    assert_eq!(
        (error.kind(), error.retry_after()),
        (ErrorKind::RateLimited, Some(Duration::from_secs(30)))
    );
}

#[tokio::test]
async fn health_tells_a_wrong_key_from_a_wrong_address() {
    let (server, natcat) = sandbox().await;
    natcat.health().await.unwrap();

    let stranger = Natcat::builder().environment(Environment::url(server.url())).api_key("other");
    assert_eq!(
        stranger.build().unwrap().health().await.unwrap_err().kind(),
        ErrorKind::Unauthorized
    );

    let astray = client(&format!("{}/site", server.url()));
    let error = astray.health().await.unwrap_err();
    assert!(error.message().contains("/gwp"), "{error}");
    assert!(
        astray.send_to_moderation(RequestId::new(1)).await.is_err(),
        "a page confirms no write"
    );
}

#[tokio::test]
async fn raw_requests_carry_the_key_and_know_their_effect() {
    let (_server, natcat) = sandbox().await;
    let read = RawRequest::new("GET", "/portal/api/v1/dictionaries");
    assert!(!natcat.writes(&read));
    assert_eq!(natcat.raw(read).await.unwrap().status, 200);
    assert!(natcat.writes(&RawRequest::new("PUT", "/portal/api/v1/products/requests/1/publish")));
}

#[test]
fn settings_that_cannot_work_are_refused() {
    let production = || Natcat::builder().environment(Environment::Production);
    let errors = [
        Natcat::builder().environment(Environment::Test).api_key("key").build().unwrap_err(),
        production().api_key(" ").build().unwrap_err(),
        production().api_key("key").requests_per_minute(0).build().unwrap_err(),
    ];
    assert_eq!(errors.map(|error| error.kind()), [ErrorKind::Config; 3]);
    assert!(!format!("{:?}", production().api_key("s3cret").build().unwrap()).contains("s3cret"));
}
