//! [`CodeOrders`] over orders, reports and look-ups.

use chrono::{DateTime, TimeDelta, Utc};
use futures::TryStreamExt;
use markirovka_core::{
    CodeCapabilities, CodeFacts, CodeInfo, CodeOrders, DocumentId, Error, ErrorKind,
    GroupCapabilities, Gtin, IdentificationCode, LineStatus, NamedValues, OrderId, OrderLine,
    OrderPurpose, OrderRequest, OrderState, OrderStatus, Pack, PackInfo, PackRequest, PackageCode,
    PackageLevel, Release, Report, ReportState, ReportStatus, Result, Signer, async_trait,
};

use crate::{
    Protocol,
    api::{
        self, BufferStatus, Contractor, EmissionType, NewOrder, NewSubOrder, OrderFilter,
        PackageType, SubOrder, SubOrderFilter,
    },
    code_facts, code_packs, code_reports,
    config::{guesses, limits},
    error::{found, local, require},
    groups::service_group,
    named_values::Extras,
    operations::{CREATE_ORDER, ORDERS, SUB_ORDERS},
};

/// The fields of an order and of its lines that the adapter fills.
const FILLED: &[&str] = &[
    "businessPlaceId",
    "cisType",
    "contractorInfo",
    "gtin",
    "poNumber",
    "productGroup",
    "products",
    "quantity",
    "releaseMethodType",
    "serialNumberType",
    "serialNumbers",
];

#[async_trait]
impl CodeOrders for Protocol {
    fn code_capabilities(&self) -> CodeCapabilities {
        let mut capabilities = CodeCapabilities::new(self.system());
        capabilities.order_lines = limits::SUB_ORDERS;
        capabilities.line_quantity = limits::SUB_ORDER_CODES;
        capabilities.pack_size = (self.settings.pack_size.unwrap_or(guesses::PACK_SIZE))
            .clamp(1, limits::SUB_ORDER_CODES);
        capabilities.report_size = limits::DOCUMENT_CODES;
        capabilities.settle_time = self.settle_time();
        capabilities.place = self.settings.business_place.map(|place| place.to_string());
        capabilities.zone = self.installation.zone;
        capabilities
    }

    fn group_capabilities(&self, group: &str, release: Option<Release>) -> GroupCapabilities {
        let mut capabilities = (self.installation.group_capabilities)(group, release);
        capabilities.code_lifetime = self.settings.code_lifetime.or(capabilities.code_lifetime);
        capabilities
    }

    /// With the `tin` setting, a key of another taxpayer is a `Config` error.
    async fn taxpayer(&self) -> Result<Option<String>> {
        self.confirmed_tin().await
    }

    fn check_order(&self, request: &OrderRequest) -> Result<()> {
        let (order, _) = new_order(self.system(), request)?;
        if order.contractor_info.is_none() {
            self.business_place(&CREATE_ORDER)?;
        }
        Ok(())
    }

    async fn order(&self, request: &OrderRequest) -> Result<OrderId> {
        let (order, texts) = new_order(self.system(), request)?;
        self.create_order_with(&order, &texts).await
    }

    async fn find_orders(&self, reference: &str) -> Result<Vec<OrderId>> {
        require(self.system(), &ORDERS, !reference.trim().is_empty(), "the reference is empty")?;
        let filter = OrderFilter::default().po_number(reference);
        let mut orders: Vec<_> = self.orders(filter).try_collect().await?;
        let any_unnamed = orders.iter().any(|order| order.po_number.is_none());
        // The manual does not promise that the search is exact.
        orders.retain(|order| order.po_number.as_deref().map(str::trim) == Some(reference.trim()));
        if orders.is_empty() && any_unnamed {
            // One of them may be this order, and answering "none" would have it placed again.
            let message = format!("the search for \"{reference}\" gave an order with no poNumber");
            return Err(local(self.system(), &ORDERS, ErrorKind::Decode, message));
        }
        orders.reverse();
        orders.sort_by_key(|order| order.create_date);
        Ok(orders.into_iter().map(|order| order.order_id).collect())
    }

    async fn order_status(&self, order: &OrderId) -> Result<OrderStatus> {
        let Some(listed) = self.listed_order(order).await? else {
            return Ok(OrderStatus::new(OrderState::Pending, Vec::new()));
        };
        let mut status = OrderStatus::new(order_state(&listed.order_status), Vec::new());
        status.reason = listed.rejection_reason;
        if is_cancelled(&listed.order_status) {
            status.reason.get_or_insert_with(|| "the operator cancelled the order".to_owned());
        }
        status.created_at = listed.create_date;
        if status.state != OrderState::Pending {
            status.lines = self.lines(order, &status).await?;
        }
        if status.state == OrderState::Ready && status.lines.is_empty() {
            // The list of sub-orders lags behind that of orders.
            status.state = OrderState::Pending;
        }
        if status.state == OrderState::Closed && status.lines.is_empty() {
            // No lines would read as "nothing was issued", while packs may still be had again.
            let message = format!("order {order} is closed, and no sub-order of it is listed");
            return Err(local(self.system(), &SUB_ORDERS, ErrorKind::Decode, message));
        }
        let of_lines = status.lines.iter_mut().flat_map(|line| &mut line.reason);
        self.scrub(of_lines.chain(&mut status.reason));
        Ok(status)
    }

    async fn pack(&self, request: &PackRequest) -> Result<Pack> {
        code_packs::download(self, request).await
    }

    async fn packs(&self, order: &OrderId, gtin: &Gtin) -> Result<Vec<PackInfo>> {
        code_packs::list(self, order, *gtin).await
    }

    /// An order closes itself when it is drained, so one that is closed already is no error.
    async fn close(&self, order: &OrderId) -> Result<()> {
        let Err(error) = self.close_order(order, None).await else { return Ok(()) };
        let may_be_closed = matches!(error.kind(), ErrorKind::Conflict | ErrorKind::OutcomeUnknown);
        if may_be_closed
            && let Ok(Some(listed)) = self.listed_order(order).await
            && listed.order_status == api::OrderStatus::Closed
        {
            return Ok(());
        }
        Err(error)
    }

    async fn report(&self, report: &Report, signer: Option<&dyn Signer>) -> Result<DocumentId> {
        code_reports::send(self, report, signer).await
    }

    async fn find_reports(&self, report: &Report, since: DateTime<Utc>) -> Result<Vec<DocumentId>> {
        code_reports::find(self, report, since).await
    }

    async fn report_status(&self, document: &DocumentId) -> Result<ReportStatus> {
        let outcome = self.document_outcome(document).await?;
        let mut status = match outcome {
            Some(outcome) => code_reports::status(outcome),
            None => ReportStatus::new(ReportState::Processing),
        };
        let of_codes = status.codes.iter_mut().flat_map(|code| &mut code.reason);
        self.scrub(of_codes.chain(&mut status.errors));
        Ok(status)
    }

    async fn inspect(&self, codes: &[IdentificationCode]) -> Result<Vec<CodeInfo>> {
        code_facts::inspect(self, codes).await
    }

    async fn look_up(&self, codes: &[PackageCode], _group: Option<&str>) -> Result<Vec<CodeFacts>> {
        code_facts::look_up(self, codes).await
    }
}

impl Protocol {
    /// A new order can be missing from the list, or be "not found".
    pub(crate) async fn listed_order(&self, order: &OrderId) -> Result<Option<api::Order>> {
        let filter = OrderFilter::default().order_id(order.clone());
        let orders = found(self.orders_page(&filter).await)?.unwrap_or_default();
        Ok(orders.into_iter().find(|listed| listed.order_id == *order))
    }

    async fn lines(&self, order: &OrderId, status: &OrderStatus) -> Result<Vec<LineStatus>> {
        let filter = SubOrderFilter::default().order_id(order.clone());
        let subs = found(self.sub_orders_page(&filter).await)?.unwrap_or_default();
        let mut lines = Vec::new();
        for sub in subs.into_iter().filter(|sub| sub.parent_order_id == *order) {
            let created_at = sub.create_date.or(status.created_at);
            let mut line = line_status(self.system(), sub, status.state)?;
            line.expires_at = created_at.and_then(|created_at| self.expiry(created_at));
            lines.push(line);
        }
        Ok(lines)
    }

    fn expiry(&self, ordered_at: DateTime<Utc>) -> Option<DateTime<Utc>> {
        ordered_at.checked_add_signed(TimeDelta::from_std(self.settings.code_lifetime?).ok()?)
    }

    /// Reasons are stored and shown, and the service's texts can echo the credential.
    fn scrub<'a>(&self, reasons: impl Iterator<Item = &'a mut String>) {
        for reason in reasons {
            *reason = self.pipeline.scrub(reason);
        }
    }
}

/// The native order, and the further values that go with it as text.
fn new_order(system: &'static str, request: &OrderRequest) -> Result<(NewOrder, NamedValues)> {
    let is_named = !request.reference.trim().is_empty();
    require(system, &CREATE_ORDER, is_named, "an order needs a reference, to be found again")?;
    let products: Vec<_> =
        request.lines.iter().map(|line| sub_order(system, line)).collect::<Result<_>>()?;
    let mut order = NewOrder::new(service_group(&request.group), products)
        .release_method_type(emission_type(&request.purpose))
        .po_number(&request.reference);
    let mut extras = Extras::new(system, CREATE_ORDER, &request.with, FILLED)?;
    order.is_paid = extras.flag("isPaid")?;
    let country = extras.parsed("contractorCountryCode", "a country's code, such as UZ")?;
    order.contractor_info = match (extras.text("contractorTin"), country) {
        (Some(tin), Some(country)) => Some(Contractor::new(tin, country)),
        (None, None) => None,
        _ => return Err(extras.invalid("give contractorTin and contractorCountryCode together")),
    };
    Ok((order, extras.rest()))
}

fn sub_order(system: &str, line: &OrderLine) -> Result<NewSubOrder> {
    let package = match &line.level {
        PackageLevel::Unit => PackageType::Unit,
        PackageLevel::InnerPack => PackageType::Group,
        PackageLevel::Box => PackageType::Box,
        PackageLevel::Pallet => PackageType::Pallet,
        PackageLevel::Unknown(word) => word.as_str().into(),
        level => return Err(Error::unsupported(format!("{system} has no codes for a {level}"))),
    };
    Ok(NewSubOrder::new(line.gtin, line.quantity).cis_type(package))
}

fn emission_type(purpose: &OrderPurpose) -> EmissionType {
    match purpose {
        OrderPurpose::Primary => EmissionType::Primary,
        OrderPurpose::Remains => EmissionType::Remains,
        OrderPurpose::Remarking => EmissionType::Remarking,
        OrderPurpose::Commission => EmissionType::Commission,
        other => other.as_str().into(),
    }
}

fn order_state(status: &api::OrderStatus) -> OrderState {
    match status {
        api::OrderStatus::Ready => OrderState::Ready,
        // Only a ready order gives new packs: an outsourced one's codes are with its provider.
        api::OrderStatus::Closed | api::OrderStatus::Outsourced => OrderState::Closed,
        api::OrderStatus::Rejected => OrderState::Rejected,
        _ if is_cancelled(status) => OrderState::Rejected,
        _ => OrderState::Pending,
    }
}

fn is_cancelled(status: &api::OrderStatus) -> bool {
    matches!(status, api::OrderStatus::Cancellation | api::OrderStatus::Cancelled)
}

/// A line that cannot be named or counted is an error: a guess here could lose paid codes.
fn line_status(system: &'static str, sub: SubOrder, order: OrderState) -> Result<LineStatus> {
    let order_is_open = order == OrderState::Ready;
    let lacks =
        |field| local(system, &SUB_ORDERS, ErrorKind::Decode, format!("a sub-order lacks {field}"));
    let state = match sub.buffer_status {
        // The lines of a cancelled order keep the status that they had.
        _ if order == OrderState::Rejected => OrderState::Rejected,
        BufferStatus::Active if order_is_open => OrderState::Ready,
        // The manual's own example is exhausted with codes left. Asking for them can do no harm.
        BufferStatus::Exhausted if order_is_open && sub.left_in_buffer > Some(0) => {
            OrderState::Ready
        }
        BufferStatus::Active | BufferStatus::Exhausted | BufferStatus::Closed => OrderState::Closed,
        BufferStatus::Rejected => OrderState::Rejected,
        _ => OrderState::Pending,
    };
    let issued = match state {
        OrderState::Ready | OrderState::Closed => {
            sub.total_passed.ok_or_else(|| lacks("counts"))?
        }
        _ => sub.total_passed.unwrap_or(0),
    };
    let remaining = match state {
        OrderState::Ready => sub.left_in_buffer.ok_or_else(|| lacks("counts"))?,
        _ => 0,
    };
    let mut line =
        LineStatus::new(sub.gtin.ok_or_else(|| lacks("a GTIN"))?, state, issued, remaining);
    line.reason = sub.rejection_reason;
    Ok(line)
}
