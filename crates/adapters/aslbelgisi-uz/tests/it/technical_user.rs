//! What a technical user can do, and what it is told when it may not.

use chrono::Utc;
use markirovka_aslbelgisi_uz::Asl;
use markirovka_core::{
    CodeOrders, DocumentId, ErrorKind, OrderLine, OrderRequest, PackRequest, ReportState,
};
use markirovka_sandbox::{
    Fault,
    asl::{BUSINESS_PLACE, LOGIN, PASSWORD},
};

use crate::{
    reports::{aggregated, applied, boxed},
    support::{HOUR, Rig, WATER, client_of, kind, of, quick},
};

fn technical(rig: &Rig) -> Asl {
    let builder = client_of!(rig.server.url()).login(LOGIN).password(PASSWORD);
    builder.business_place(BUSINESS_PLACE).http(quick()).build().unwrap()
}

#[tokio::test]
async fn it_orders_and_reports_once_though_replies_are_lost_and_its_token_is_cancelled() {
    let rig = Rig::start().await;
    let (asl, server, since) = (technical(&rig), &rig.server, Utc::now());
    let password = PASSWORD.into();
    let another_login = || rig.asl.authenticate(LOGIN, &password);

    server.script(Fault::drop_reply().on("POST", "/authenticate"));
    server.script(Fault::drop_reply().on("POST", "/api/orders"));
    let request = OrderRequest::new("may", "water", [OrderLine::new(of(WATER), 2)]);
    assert_eq!(kind(asl.order(&request).await), ErrorKind::OutcomeUnknown);
    server.advance(HOUR);
    let order = asl.find_orders("may").await.unwrap().remove(0);
    assert_eq!(asl.order_status(&order).await.unwrap().lines[0].remaining, 2);

    server.script(Fault::drop_reply().on("GET", "/api/codes"));
    let codes = asl.pack(&PackRequest::new(order, of(WATER), 2, None)).await.unwrap().codes;
    assert!(codes.iter().map(ToString::to_string).eq(server.state().issued_codes()));

    let packed = aggregated([boxed(1, &codes)]);
    for (report, path) in [(applied(&codes), "/utilisation"), (packed, "/aggregation")] {
        another_login().await.unwrap();
        // The first try is refused for its token, and the second loses its reply.
        server.script(Fault::drop_reply().on("POST", path).after(1));
        assert_eq!(kind(asl.report(&report, None).await), ErrorKind::OutcomeUnknown);
        another_login().await.unwrap();
        let found = asl.find_reports(&report, since).await.unwrap();
        assert_eq!(asl.report_status(&found[0]).await.unwrap().state, ReportState::Accepted);
    }
    assert_eq!(server.state().orders().len(), 1);
    assert_eq!(server.state().documents().len(), 2);
}

#[tokio::test]
async fn a_refused_search_is_never_an_empty_one_and_names_the_role() {
    let rig = Rig::start().await;
    let (asl, codes) = (technical(&rig), rig.water(1).await);
    let refuse = || rig.server.script(Fault::status(403).on("GET", ""));
    let mut errors = Vec::new();
    for (client, role) in [(&asl, "Интегратор API"), (&rig.asl, "Наблюдатель заказов")]
    {
        refuse();
        errors.push((client.find_orders("may").await.unwrap_err(), role));
    }
    let creator = "Создатель документов";
    refuse();
    errors.push((asl.find_reports(&applied(&codes), Utc::now()).await.unwrap_err(), creator));
    refuse();
    errors.push((asl.report_status(&DocumentId::new("1")).await.unwrap_err(), creator));
    errors.push((asl.inspect(&[codes[0].identification()]).await.unwrap_err(), "an API key"));
    for (error, needed) in errors {
        assert_eq!(error.kind(), ErrorKind::Forbidden);
        assert!(error.message().contains(needed), "{error}");
    }
}
