//! A simulator with a client, and the steps that most tests begin with.

use std::{fmt::Debug, str::FromStr, time::Duration};

use chrono::{TimeDelta, Utc};
use markirovka_aslbelgisi_uz::{
    Asl, Pacing,
    api::{CodeId, DocumentOutcome, NewOrder, NewSubOrder, ProductGroup, Utilisation},
};
use markirovka_core::{
    Aggregate, Circulation, CodeFacts, CodeOrders, DocumentId, Environment, ErrorKind, Gtin,
    MarkingCode, OrderId, PackRequest, PackageCode, Report, ReportStatus, Result, Sscc, Standing,
    Statement,
};
use markirovka_http::HttpOptions;
use markirovka_sandbox::{
    SandboxSigner, Server,
    asl::{API_KEY, AslSandbox, BUSINESS_PLACE},
};

pub(crate) const WATER: &str = "04780000000014";
pub(crate) const MEDICINE: &str = "04780000000045";
pub(crate) const PATIENCE: Duration = Duration::from_secs(60);
pub(crate) const HOUR: Duration = Duration::from_secs(3600);

pub(crate) fn of<T: FromStr<Err: Debug>>(text: &str) -> T {
    text.parse().unwrap()
}

pub(crate) fn kind<T: Debug>(outcome: Result<T>) -> ErrorKind {
    outcome.unwrap_err().kind()
}

pub(crate) fn ids(codes: &[MarkingCode]) -> Vec<CodeId> {
    codes.iter().map(|code| code.identification().into()).collect()
}

pub(crate) fn sscc(number: u32) -> Sscc {
    (0..10).find_map(|check| format!("0478{number:013}{check}").parse().ok()).unwrap()
}

pub(crate) fn quick() -> HttpOptions {
    HttpOptions::default().retry_delay(Duration::from_millis(1))
}

/// A builder for a client of `$url` that never waits and has no credentials yet.
macro_rules! client_of {
    ($url:expr) => {
        markirovka_aslbelgisi_uz::Asl::builder()
            .environment(markirovka_core::Environment::url($url))
            .pacing(markirovka_aslbelgisi_uz::Pacing::unlimited())
    };
}
pub(crate) use client_of;

pub(crate) struct Rig {
    pub(crate) server: Server<AslSandbox>,
    pub(crate) asl: Asl,
}

impl Rig {
    pub(crate) async fn start() -> Self {
        let server = Server::start(AslSandbox::default()).await.unwrap();
        server.state().set_rate_limit(None);
        let asl = Asl::builder()
            .environment(Environment::url(server.url()))
            .pacing(Pacing::unlimited())
            .api_key(API_KEY)
            .business_place(BUSINESS_PLACE)
            .http(quick());
        Self { asl: asl.build().unwrap(), server }
    }

    pub(crate) async fn order(&self, group: ProductGroup, gtin: Gtin, quantity: u32) -> OrderId {
        let order = NewOrder::new(group, [NewSubOrder::new(gtin, quantity)]);
        self.asl.create_order(&order).await.unwrap()
    }

    pub(crate) async fn codes(&self, group: ProductGroup, gtin: &str, n: u32) -> Vec<MarkingCode> {
        let order = self.order(group, of(gtin), n).await;
        self.asl.download_codes(&PackRequest::new(order, of(gtin), n, None)).await.unwrap().codes
    }

    pub(crate) async fn water(&self, quantity: u32) -> Vec<MarkingCode> {
        self.codes(ProductGroup::Water, WATER, quantity).await
    }

    /// Codes that are on goods made in `country`.
    pub(crate) async fn applied(
        &self,
        group: ProductGroup,
        gtin: &str,
        country: &str,
        quantity: u32,
    ) -> Vec<MarkingCode> {
        let codes = self.codes(group.clone(), gtin, quantity).await;
        let report = utilisation(group, country, &codes);
        assert!(self.outcome(self.asl.report_utilisation(&report).await).await.is_success());
        codes
    }

    pub(crate) async fn outcome(&self, sent: Result<DocumentId>) -> DocumentOutcome {
        self.asl.wait_for_document(&sent.unwrap(), PATIENCE).await.unwrap()
    }

    pub(crate) fn requests_to(&self, path: &str) -> usize {
        self.server.requests().iter().filter(|request| request.path.ends_with(path)).count()
    }
}

pub(crate) fn utilisation(
    group: ProductGroup,
    country: &str,
    codes: &[MarkingCode],
) -> Utilisation {
    Utilisation::new(group, of(country), codes.to_vec())
        .production_date(Utc::now() - TimeDelta::hours(1))
        .expiration_date(Utc::now() + TimeDelta::days(365))
        .series_number("A1")
}

pub(crate) fn reasons(outcome: &DocumentOutcome) -> Vec<&str> {
    outcome.codes.iter().map(|row| row.result.as_deref().unwrap_or("ok")).collect()
}

pub(crate) fn units(codes: &[MarkingCode]) -> Vec<PackageCode> {
    codes.iter().map(|code| code.identification().into()).collect()
}

impl Rig {
    /// Packs `contents` into a new box or pallet.
    pub(crate) async fn pack(&self, number: u32, contents: &[PackageCode]) -> PackageCode {
        let package = PackageCode::from(sscc(number));
        let packages = vec![Aggregate::new(package.clone(), contents.to_vec())];
        let report = Report::Aggregated { packages, packed_at: Utc::now() };
        assert!(self.outcome(self.asl.report(&report, None).await).await.is_success());
        package
    }

    pub(crate) async fn facts(&self, code: &PackageCode) -> CodeFacts {
        self.asl.look_up(std::slice::from_ref(code), None).await.unwrap().remove(0)
    }

    /// How the first code of a statement stands towards it.
    pub(crate) async fn standing(&self, statement: &Statement) -> Standing {
        self.asl.standing(statement, &self.facts(&statement.codes[0]).await)
    }

    /// Signs and files a document, and asks once where it stands.
    pub(crate) async fn file(&self, document: &Statement) -> (DocumentId, ReportStatus) {
        let id = self.asl.file(document, Some(&SandboxSigner::default())).await.unwrap();
        let status = self.asl.statement_status(&id, document).await.unwrap();
        (id, status)
    }

    /// A document as the service stored it.
    pub(crate) async fn stored(&self, id: &DocumentId) -> serde_json::Value {
        self.asl.document_content(id).await.unwrap().decode().unwrap()
    }
}
