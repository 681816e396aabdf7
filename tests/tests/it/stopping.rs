//! A code service with small limits, in front of which the client can be stopped.

use std::sync::atomic::{AtomicUsize, Ordering};

use chrono::{DateTime, Utc};
use markirovka::*;
use tokio::sync::Notify;

pub(crate) struct Stopping {
    service: Asl,
    /// Each call has two steps: before it is sent, and after its reply has come.
    steps_left: AtomicUsize,
    stopped: Notify,
}

impl Stopping {
    pub(crate) fn new(service: &Asl) -> Self {
        Self { service: service.clone(), steps_left: usize::MAX.into(), stopped: Notify::new() }
    }

    /// Runs `work`, and drops it as a kill would if it gets to `step`.
    pub(crate) async fn until<T>(&self, step: usize, work: impl Future<Output = T>) -> Option<T> {
        self.steps_left.store(step, Ordering::Relaxed);
        tokio::select! {
            result = work => Some(result),
            () = self.stopped.notified() => None,
        }
    }

    async fn step(&self) {
        if self.steps_left.fetch_sub(1, Ordering::Relaxed) == 0 {
            self.stopped.notify_one();
            std::future::pending::<()>().await;
        }
    }

    async fn call<T>(&self, call: impl Future<Output = T>) -> T {
        self.step().await;
        let result = call.await;
        self.step().await;
        result
    }
}

#[async_trait]
impl CodeOrders for Stopping {
    fn code_capabilities(&self) -> CodeCapabilities {
        let mut limits = self.service.code_capabilities();
        limits.order_lines = 2;
        limits.line_quantity = 8;
        limits.pack_size = 3;
        limits.report_size = 4;
        limits
    }

    fn group_capabilities(&self, group: &str, release: Option<Release>) -> GroupCapabilities {
        self.service.group_capabilities(group, release)
    }

    async fn look_up(&self, codes: &[PackageCode], group: Option<&str>) -> Result<Vec<CodeFacts>> {
        self.call(self.service.look_up(codes, group)).await
    }

    async fn order(&self, request: &OrderRequest) -> Result<OrderId> {
        self.call(self.service.order(request)).await
    }

    async fn find_orders(&self, reference: &str) -> Result<Vec<OrderId>> {
        self.call(self.service.find_orders(reference)).await
    }

    async fn order_status(&self, order: &OrderId) -> Result<OrderStatus> {
        self.call(self.service.order_status(order)).await
    }

    async fn pack(&self, request: &PackRequest) -> Result<Pack> {
        self.call(self.service.pack(request)).await
    }

    async fn packs(&self, order: &OrderId, gtin: &Gtin) -> Result<Vec<PackInfo>> {
        self.call(self.service.packs(order, gtin)).await
    }

    async fn close(&self, order: &OrderId) -> Result<()> {
        self.call(self.service.close(order)).await
    }

    async fn report(&self, report: &Report, signer: Option<&dyn Signer>) -> Result<DocumentId> {
        self.call(self.service.report(report, signer)).await
    }

    async fn find_reports(&self, report: &Report, since: DateTime<Utc>) -> Result<Vec<DocumentId>> {
        self.call(self.service.find_reports(report, since)).await
    }

    async fn report_status(&self, document: &DocumentId) -> Result<ReportStatus> {
        self.call(self.service.report_status(document)).await
    }

    async fn inspect(&self, codes: &[IdentificationCode]) -> Result<Vec<CodeInfo>> {
        self.call(self.service.inspect(codes)).await
    }
}
