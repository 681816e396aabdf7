//! A simulator with a client, and the steps that most tests begin with.

use std::{fmt::Debug, str::FromStr, time::Duration};

use base64::{Engine, engine::general_purpose::STANDARD};
use chrono::{TimeDelta, Utc};
use markirovka_core::{
    Aggregate, Circulation, CodeFacts, CodeOrders, DocumentId, MarkingCode, OrderId, OrderLine,
    OrderRequest, PackRequest, PackageCode, Production, Report, ReportState, ReportStatus, Sscc,
    Standing, Statement, Step,
};
use markirovka_ismpt_kz::Ismpt;
use markirovka_sandbox::{
    SandboxSigner, Server,
    ismpt::{API_KEY, BUSINESS_PLACE, IsmptSandbox},
};
use serde_json::Value;

pub(crate) const LOCAL_OIL: &str = "04870000000012";
pub(crate) const RUSSIAN_OIL: &str = "04609999000143";
pub(crate) const HOUR: Duration = Duration::from_secs(3600);

pub(crate) fn of<T: FromStr<Err: Debug>>(text: &str) -> T {
    text.parse().unwrap()
}

/// A builder for a client of `$url` that never waits and has no credentials yet.
macro_rules! client_of {
    ($url:expr) => {
        markirovka_ismpt_kz::Ismpt::builder()
            .environment(markirovka_core::Environment::url($url))
            .pacing(markirovka_ismpt_kz::Pacing::unlimited())
            .http(markirovka_http::HttpOptions::default().retry_delay(std::time::Duration::ZERO))
    };
}
pub(crate) use client_of;

pub(crate) fn statement(step: Step, codes: &[PackageCode]) -> Statement {
    Statement::new(step, "autofluids", codes.to_vec())
}

pub(crate) fn from_russia(codes: &[PackageCode]) -> Statement {
    statement(Step::Imported, codes).country(of("RU"))
}

pub(crate) fn units(codes: &[MarkingCode]) -> Vec<PackageCode> {
    codes.iter().map(|code| code.identification().into()).collect()
}

pub(crate) fn production(country: &str) -> Production {
    Production::new("autofluids", of(country))
        .produced_at(Utc::now() - TimeDelta::hours(1))
        .expires_at(Utc::now() + TimeDelta::days(365))
}

pub(crate) struct Rig {
    pub(crate) server: Server<IsmptSandbox>,
    pub(crate) ismpt: Ismpt,
}

impl Rig {
    pub(crate) async fn start() -> Self {
        let server = Server::start(IsmptSandbox::default()).await.unwrap();
        server.state().set_rate_limit(None);
        let ismpt = client_of!(server.url()).api_key(API_KEY).business_place(BUSINESS_PLACE);
        Self { ismpt: ismpt.build().unwrap(), server }
    }

    pub(crate) async fn order(&self, gtin: &str, quantity: u32) -> OrderId {
        let order = OrderRequest::new("may", "autofluids", [OrderLine::new(of(gtin), quantity)]);
        self.ismpt.order(&order).await.unwrap()
    }

    pub(crate) async fn codes(&self, gtin: &str, quantity: u32) -> Vec<MarkingCode> {
        let order = self.order(gtin, quantity).await;
        self.ismpt.pack(&PackRequest::new(order, of(gtin), quantity, None)).await.unwrap().codes
    }

    pub(crate) async fn report(&self, report: Report) -> DocumentId {
        let id = self.ismpt.report(&report, None).await.unwrap();
        assert_eq!(self.ismpt.report_status(&id).await.unwrap().state, ReportState::Accepted);
        id
    }

    async fn applied(&self, gtin: &str, country: &str, quantity: u32) -> Vec<PackageCode> {
        let codes = self.codes(gtin, quantity).await;
        self.report(Report::Applied { codes: codes.clone(), production: production(country) })
            .await;
        units(&codes)
    }

    /// Codes on Russian goods that have not been imported yet.
    pub(crate) async fn at_the_border(&self, quantity: u32) -> Vec<PackageCode> {
        self.applied(RUSSIAN_OIL, "RU", quantity).await
    }

    pub(crate) async fn in_circulation(&self, quantity: u32) -> Vec<PackageCode> {
        self.applied(LOCAL_OIL, "KZ", quantity).await
    }

    pub(crate) async fn pack(&self, number: u32, contents: &[PackageCode]) -> PackageCode {
        let sscc = |check| format!("0487{number:013}{check}").parse::<Sscc>().ok();
        let package = PackageCode::from((0..10).find_map(sscc).unwrap());
        let packages = vec![Aggregate::new(package.clone(), contents.to_vec())];
        self.report(Report::Aggregated { packages, packed_at: Utc::now() }).await;
        package
    }

    pub(crate) async fn facts(&self, code: &PackageCode) -> CodeFacts {
        self.ismpt.look_up(std::slice::from_ref(code), None).await.unwrap().remove(0)
    }

    /// How the first code of a statement stands towards it.
    pub(crate) async fn standing(&self, statement: &Statement) -> Standing {
        self.ismpt.standing(statement, &self.facts(&statement.codes[0]).await)
    }

    /// Files a statement of one document, with a signer at hand, and asks once where it stands.
    pub(crate) async fn file(&self, statement: &Statement) -> (DocumentId, ReportStatus) {
        let document = Circulation::documents(&self.ismpt, statement).await.unwrap().remove(0);
        let id = self.ismpt.file(&document, Some(&SandboxSigner::default())).await.unwrap();
        let status = self.ismpt.statement_status(&id, &document).await.unwrap();
        (id, status)
    }

    /// Files a statement that the service accepts, and gives the document that it stored.
    pub(crate) async fn accepted(&self, statement: &Statement) -> Value {
        let (id, status) = self.file(statement).await;
        assert_eq!(status.state, ReportState::Accepted, "{status:?}");
        let envelope: Value = self.ismpt.document_content(&id).await.unwrap().decode().unwrap();
        serde_json::from_slice(
            &STANDARD.decode(envelope["documentBody"].as_str().unwrap()).unwrap(),
        )
        .unwrap()
    }

    /// Why a statement's facts are refused before anything is sent.
    pub(crate) async fn refusal(&self, statement: &Statement) -> String {
        let sent = self.server.requests().len();
        let error = Circulation::documents(&self.ismpt, statement).await.unwrap_err();
        assert_eq!(error.kind(), markirovka_core::ErrorKind::Invalid, "{error}");
        assert_eq!(self.server.requests().len(), sent);
        error.to_string()
    }
}
