use chrono::{DateTime, Utc};
use markirovka_core::{
    CodeCapabilities, CodeFacts, CodeInfo, CodeOrders, DocumentId, Error, GroupCapabilities, Gtin,
    IdentificationCode, OrderId, OrderRequest, OrderStatus, Pack, PackInfo, PackRequest,
    PackageCode, Release, Report, ReportState, ReportStatus, Result, Signer, async_trait,
};

use crate::{
    Gismt,
    api::ProductGroup,
    config::{self, limits},
    groups,
    operations::SYSTEM,
    order_request::new_order,
};

#[async_trait]
impl CodeOrders for Gismt {
    fn code_capabilities(&self) -> CodeCapabilities {
        let mut capabilities = CodeCapabilities::new(SYSTEM);
        capabilities.order_lines = limits::ORDER_LINES;
        capabilities.line_quantity = limits::LINE_CODES;
        capabilities.single_line_quantity = Some(limits::SINGLE_LINE_CODES);
        capabilities.pack_size = self.settings.pack_size;
        capabilities.report_size = limits::DOCUMENT_CODES;
        capabilities.settle_time = self.settings.settle_time;
        capabilities.needs_closing = true;
        capabilities.zone = config::zone();
        capabilities
    }

    fn group_capabilities(&self, group: &str, release: Option<Release>) -> GroupCapabilities {
        groups::group_capabilities(group, release)
    }

    async fn taxpayer(&self) -> Result<Option<String>> {
        Ok(self.settings.taxpayer_id.clone())
    }

    fn check_order(&self, request: &OrderRequest) -> Result<()> {
        new_order(request)?;
        Ok(())
    }

    async fn order(&self, request: &OrderRequest) -> Result<OrderId> {
        Ok(OrderId::new(self.create_order(&new_order(request)?).await?.order_id))
    }

    async fn find_orders(&self, reference: &str) -> Result<Vec<OrderId>> {
        self.orders_named(reference).await
    }

    async fn order_status(&self, order: &OrderId) -> Result<OrderStatus> {
        self.status_of_order(order).await
    }

    async fn pack(&self, request: &PackRequest) -> Result<Pack> {
        self.next_pack(request).await
    }

    async fn packs(&self, order: &OrderId, gtin: &Gtin) -> Result<Vec<PackInfo>> {
        self.issued_packs(order, *gtin).await
    }

    async fn close(&self, order: &OrderId) -> Result<()> {
        self.close_whole_order(order).await
    }

    /// Applied codes are reported to the station, and packages to True API.
    async fn report(&self, report: &Report, signer: Option<&dyn Signer>) -> Result<DocumentId> {
        match report {
            Report::Applied { codes, production } => {
                self.report_applied(codes, production, signer).await
            }
            Report::Aggregated { packages, .. } => self.report_packages(packages, signer).await,
            _ => Err(unknown_report()),
        }
    }

    async fn find_reports(&self, report: &Report, since: DateTime<Utc>) -> Result<Vec<DocumentId>> {
        match report {
            Report::Applied { codes, .. } => self.find_applied(codes, since).await,
            Report::Aggregated { packages, .. } => self.find_packages(packages, since).await,
            _ => Err(unknown_report()),
        }
    }

    async fn report_status(&self, document: &DocumentId) -> Result<ReportStatus> {
        match self.applied_status(document, None).await? {
            Some(status) => Ok(status),
            None => self.packing_status(document, None).await,
        }
    }

    async fn report_result(&self, document: &DocumentId, report: &Report) -> Result<ReportStatus> {
        match report {
            Report::Applied { codes, .. } => {
                let status = self.applied_status(document, Some(codes)).await?;
                Ok(status.unwrap_or(ReportStatus::new(ReportState::Processing)))
            }
            Report::Aggregated { packages, .. } => {
                self.packing_status(document, Some(packages)).await
            }
            _ => Err(unknown_report()),
        }
    }

    async fn inspect(&self, codes: &[IdentificationCode]) -> Result<Vec<CodeInfo>> {
        let asked: Vec<PackageCode> = codes.iter().cloned().map(Into::into).collect();
        let facts = codes.iter().zip(self.facts(&asked, None).await?);
        Ok(facts.map(|(code, it)| CodeInfo::new(code.clone(), it.ownership, it.state)).collect())
    }

    async fn look_up(&self, codes: &[PackageCode], group: Option<&str>) -> Result<Vec<CodeFacts>> {
        self.facts(codes, group.map(ProductGroup::named).as_ref()).await
    }
}

fn unknown_report() -> Error {
    Error::unsupported(format!("{SYSTEM} takes no report of this kind"))
}
