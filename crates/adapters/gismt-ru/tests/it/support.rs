//! A simulator with a client, and the steps that most tests begin with.

use std::{
    fmt::Debug,
    str::FromStr,
    sync::{
        Arc,
        atomic::{AtomicU32, Ordering},
    },
    time::Duration,
};

use chrono::Utc;
use markirovka_core::{
    Aggregate, Circulation, CodeOrders, ErrorKind, MarkingCode, OrderId, OrderLine, OrderRequest,
    PackRequest, PackageCode, Release, Report, ReportState, ReportStatus, Result, Sscc, Standing,
    Statement, Step, TokenCache,
};
use markirovka_gismt_ru::{Gismt, Pacing};
use markirovka_http::HttpOptions;
use markirovka_sandbox::{
    SandboxSigner, Server,
    gismt::{self, GismtSandbox},
};
use serde_json::Value;

pub(crate) const SHIRT: &str = "04609999000013";
pub(crate) const SCARF: &str = "04609999000020";
pub(crate) const DECLARATION: &str = "10702070/310525/0012345";
pub(crate) const HOUR: Duration = Duration::from_secs(3600);

pub(crate) fn of<T: FromStr<Err: Debug>>(text: &str) -> T {
    text.parse().unwrap()
}

pub(crate) fn kind<T: Debug>(outcome: Result<T>) -> ErrorKind {
    outcome.unwrap_err().kind()
}

pub(crate) fn units(codes: &[MarkingCode]) -> Vec<PackageCode> {
    codes.iter().map(|code| code.identification().into()).collect()
}

pub(crate) fn sscc(number: u32) -> Sscc {
    (0..10).find_map(|check| format!("0460{number:013}{check}").parse().ok()).unwrap()
}

pub(crate) fn request(group: &str, gtin: &str, quantity: u32) -> OrderRequest {
    OrderRequest::new("may", group, [OrderLine::new(of(gtin), quantity)]).release(Release::Import)
}

pub(crate) fn import(group: &str, codes: &[PackageCode]) -> Statement {
    Statement::new(Step::Imported, group, codes.to_vec()).country(of("CN")).declaration(DECLARATION)
}

/// What a test may change about a client.
#[derive(Default)]
pub(crate) struct Options {
    pub(crate) settle_time: Option<Duration>,
    pub(crate) cache: Option<Arc<dyn TokenCache>>,
    pub(crate) oms_id: Option<&'static str>,
    pub(crate) short_sscc: bool,
    pub(crate) http: Option<HttpOptions>,
}

pub(crate) fn client(url: &str, options: Options) -> Gismt {
    Gismt::builder()
        .environment(markirovka_core::Environment::url(url))
        .pacing(Pacing::unlimited())
        .signer(Arc::new(SandboxSigner::default()))
        .oms_id(options.oms_id.unwrap_or(gismt::OMS_ID))
        .oms_connection(gismt::OMS_CONNECTION)
        .taxpayer_id(gismt::TAXPAYER_ID)
        .maybe_settle_time(options.settle_time)
        .maybe_token_cache(options.cache)
        .short_sscc(options.short_sscc)
        .http(options.http.unwrap_or_default().retry_delay(Duration::ZERO))
        .build()
        .unwrap()
}

pub(crate) struct Rig {
    pub(crate) server: Server<GismtSandbox>,
    pub(crate) gismt: Gismt,
    boxes: AtomicU32,
}

impl Rig {
    pub(crate) async fn start() -> Self {
        let server = Server::start(GismtSandbox::default()).await.unwrap();
        server.state().set_rate_limits(false);
        Self { gismt: client(server.url(), Options::default()), server, boxes: AtomicU32::new(0) }
    }

    /// Another process, which remembers nothing.
    pub(crate) fn other_client(&self) -> Gismt {
        client(self.server.url(), Options::default())
    }

    /// A client that waits for nothing to show.
    pub(crate) fn impatient_client(&self) -> Gismt {
        client(
            self.server.url(),
            Options { settle_time: Some(Duration::ZERO), ..Options::default() },
        )
    }

    pub(crate) async fn order(&self, quantity: u32) -> OrderId {
        self.gismt.order(&request("lp", SHIRT, quantity)).await.unwrap()
    }

    pub(crate) async fn codes_of(&self, request: OrderRequest) -> Vec<MarkingCode> {
        let (order, line) = (self.gismt.order(&request).await.unwrap(), &request.lines[0]);
        self.gismt
            .pack(&PackRequest::new(order, line.gtin, line.quantity, None))
            .await
            .unwrap()
            .codes
    }

    /// Applied units of a group that needs no report, ordered for import.
    pub(crate) async fn applied(&self, group: &str, gtin: &str, quantity: u32) -> Vec<PackageCode> {
        units(&self.codes_of(request(group, gtin, quantity)).await)
    }

    /// Packs `contents` into a new box.
    pub(crate) async fn packed(&self, contents: &[PackageCode]) -> Aggregate {
        let number = self.boxes.fetch_add(1, Ordering::Relaxed);
        let packed = Aggregate::new(sscc(number).into(), contents.to_vec());
        let report = Report::Aggregated { packages: vec![packed.clone()], packed_at: Utc::now() };
        let id = self.gismt.report(&report, None).await.unwrap();
        assert_eq!(
            self.gismt.report_result(&id, &report).await.unwrap().state,
            ReportState::Accepted
        );
        packed
    }

    /// Files every document of `statement`, and gives their results.
    pub(crate) async fn state(&self, statement: &Statement) -> Vec<ReportStatus> {
        let mut results = Vec::new();
        for document in self.gismt.documents(statement).await.unwrap() {
            let id = self.gismt.file(&document, None).await.unwrap();
            results.push(self.gismt.statement_status(&id, &document).await.unwrap());
        }
        results
    }

    pub(crate) async fn carry_out(&self, statement: &Statement) {
        let results = self.state(statement).await;
        let is_accepted = results.iter().all(|status| status.state == ReportState::Accepted);
        assert!(is_accepted && !results.is_empty(), "{results:?}");
    }

    pub(crate) async fn standing(&self, statement: &Statement, code: &PackageCode) -> Standing {
        let facts = self.gismt.look_up(std::slice::from_ref(code), Some(&statement.group)).await;
        self.gismt.standing(statement, &facts.unwrap()[0])
    }

    /// Why `statement` is barred for `code`.
    pub(crate) async fn bar(&self, statement: &Statement, code: &PackageCode) -> String {
        match self.standing(statement, code).await {
            Standing::Barred(reason) => reason,
            other => format!("not barred, but {other:?}"),
        }
    }

    /// The type and the JSON of the last document.
    pub(crate) fn last_document(&self) -> (String, Value) {
        let document = self.server.state().documents().pop().unwrap();
        (document.kind, serde_json::from_str(&document.content).unwrap())
    }

    pub(crate) fn status(&self, code: &PackageCode) -> String {
        self.server.state().code_status(code.to_string()).unwrap()
    }

    pub(crate) fn requests_to(&self, path: &str) -> usize {
        self.server.requests().iter().filter(|request| request.path.ends_with(path)).count()
    }
}
