/// Implements `CodeOrders`, `ProductSource` and `Connection` for a client whose field `protocol` is
/// a [`Protocol`](crate::Protocol). Call it in a module of its own.
#[macro_export]
macro_rules! shared_traits {
    ($client:ty) => {
        use chrono::{DateTime, Utc};
        use markirovka_core::*;

        #[async_trait]
        impl CodeOrders for $client {
            fn code_capabilities(&self) -> CodeCapabilities {
                self.protocol.code_capabilities()
            }

            fn group_capabilities(
                &self,
                group: &str,
                release: Option<Release>,
            ) -> GroupCapabilities {
                self.protocol.group_capabilities(group, release)
            }

            async fn taxpayer(&self) -> Result<Option<String>> {
                self.protocol.taxpayer().await
            }

            fn check_order(&self, request: &OrderRequest) -> Result<()> {
                self.protocol.check_order(request)
            }

            async fn order(&self, request: &OrderRequest) -> Result<OrderId> {
                self.protocol.order(request).await
            }

            async fn find_orders(&self, reference: &str) -> Result<Vec<OrderId>> {
                self.protocol.find_orders(reference).await
            }

            async fn order_status(&self, order: &OrderId) -> Result<OrderStatus> {
                self.protocol.order_status(order).await
            }

            async fn pack(&self, request: &PackRequest) -> Result<Pack> {
                self.protocol.pack(request).await
            }

            async fn packs(&self, order: &OrderId, gtin: &Gtin) -> Result<Vec<PackInfo>> {
                self.protocol.packs(order, gtin).await
            }

            async fn close(&self, order: &OrderId) -> Result<()> {
                self.protocol.close(order).await
            }

            async fn report(
                &self,
                report: &Report,
                signer: Option<&dyn Signer>,
            ) -> Result<DocumentId> {
                self.protocol.report(report, signer).await
            }

            async fn find_reports(
                &self,
                report: &Report,
                since: DateTime<Utc>,
            ) -> Result<Vec<DocumentId>> {
                self.protocol.find_reports(report, since).await
            }

            async fn report_status(&self, document: &DocumentId) -> Result<ReportStatus> {
                self.protocol.report_status(document).await
            }

            async fn inspect(&self, codes: &[IdentificationCode]) -> Result<Vec<CodeInfo>> {
                self.protocol.inspect(codes).await
            }

            async fn look_up(
                &self,
                codes: &[PackageCode],
                group: Option<&str>,
            ) -> Result<Vec<CodeFacts>> {
                self.protocol.look_up(codes, group).await
            }
        }

        #[async_trait]
        impl ProductSource for $client {
            fn capabilities(&self) -> Capabilities {
                self.protocol.capabilities()
            }

            async fn products(&self, gtins: &[Gtin]) -> Result<Vec<Product>> {
                self.protocol.products(gtins).await
            }

            async fn index(&self, listing: &Listing) -> Result<IndexPage> {
                self.protocol.index(listing).await
            }

            async fn fetch(&self, ids: &[String]) -> Result<Fetched> {
                self.protocol.fetch(ids).await
            }
        }

        #[async_trait]
        impl Connection for $client {
            async fn raw(&self, request: RawRequest) -> Result<RawReply> {
                self.protocol.raw(request).await
            }

            fn writes(&self, request: &RawRequest) -> bool {
                self.protocol.writes(request)
            }

            async fn health(&self) -> Result<Health> {
                self.protocol.health().await
            }
        }
    };
}
