//! [`CodeOrders`] over orders, reports and look-ups.

use std::collections::HashMap;

use chrono::{DateTime, Utc};
use futures::TryStreamExt;
use markirovka_core::{
    CodeCapabilities, CodeInfo, CodeOrders, CodeState, DocumentId, Error, ErrorKind, Gtin,
    IdentificationCode, LineStatus, OrderId, OrderLine, OrderPurpose, OrderRequest, OrderState,
    OrderStatus, Ownership, Pack, PackInfo, PackRequest, PackageLevel, Report, ReportState,
    ReportStatus, Result, Signer, async_trait,
};

use crate::{
    Asl,
    api::{
        self, BufferStatus, CodeDetails, CodeId, CodeStatus, EmissionType, NewOrder, NewSubOrder,
        OrderFilter, PackageType, SubOrder, SubOrderFilter,
    },
    code_reports,
    config::limits,
    error::{local, require},
    operations::{CREATE_ORDER, ORDERS, SUB_ORDERS, SYSTEM},
};

#[async_trait]
impl CodeOrders for Asl {
    fn code_capabilities(&self) -> CodeCapabilities {
        let mut capabilities = CodeCapabilities::new(SYSTEM);
        capabilities.order_lines = limits::SUB_ORDERS;
        capabilities.line_quantity = limits::SUB_ORDER_CODES;
        capabilities.pack_size = self.settings.pack_size;
        capabilities.report_size = limits::DOCUMENT_CODES;
        capabilities.settle_time = self.settings.settle_time;
        capabilities
    }

    async fn order(&self, request: &OrderRequest) -> Result<OrderId> {
        let named = !request.reference.trim().is_empty();
        require(&CREATE_ORDER, named, "an order needs a reference, to be found again")?;
        let products: Vec<_> = request.lines.iter().map(sub_order).collect::<Result<_>>()?;
        let order = NewOrder::new(request.group.as_str().into(), products)
            .release_method_type(emission_type(&request.purpose))
            .po_number(&request.reference);
        self.create_order(&order).await
    }

    async fn find_orders(&self, reference: &str) -> Result<Vec<OrderId>> {
        require(&ORDERS, !reference.trim().is_empty(), "the reference is empty")?;
        let filter = OrderFilter::default().po_number(reference);
        let mut orders: Vec<_> = self.orders(filter).try_collect().await?;
        let any_unnamed = orders.iter().any(|order| order.po_number.is_none());
        // The manual does not promise that the search is exact.
        orders.retain(|order| order.po_number.as_deref().map(str::trim) == Some(reference.trim()));
        if orders.is_empty() && any_unnamed {
            // It may be the very one, and "none" would have it ordered again.
            let message = format!("the search for \"{reference}\" gave an order with no poNumber");
            return Err(local(&ORDERS, ErrorKind::Decode, message));
        }
        orders.reverse();
        orders.sort_by_key(|order| order.create_date);
        Ok(orders.into_iter().map(|order| order.order_id).collect())
    }

    async fn order_status(&self, order: &OrderId) -> Result<OrderStatus> {
        let found = self.one_order(order).await?;
        let mut status = OrderStatus::new(order_state(&found.order_status), Vec::new());
        status.reason = found.rejection_reason;
        if status.state != OrderState::Pending {
            let filter = SubOrderFilter::default().order_id(order.clone());
            let subs = self.sub_orders_page(&filter).await?.into_iter();
            let subs = subs.filter(|sub| sub.parent_order_id == *order);
            let is_open = status.state == OrderState::Ready;
            status.lines = subs.map(|sub| line_status(sub, is_open)).collect::<Result<_>>()?;
        }
        if status.state == OrderState::Closed && status.lines.is_empty() {
            // No lines would read as "nothing was issued", while packs may still be had again.
            let message = format!("order {order} is closed, and no sub-order of it is listed");
            return Err(local(&SUB_ORDERS, ErrorKind::Decode, message));
        }
        let of_lines = status.lines.iter_mut().flat_map(|line| &mut line.reason);
        self.scrub(of_lines.chain(&mut status.reason));
        Ok(status)
    }

    async fn pack(&self, request: &PackRequest) -> Result<Pack> {
        self.download_codes(request).await
    }

    async fn packs(&self, order: &OrderId, gtin: &Gtin) -> Result<Vec<PackInfo>> {
        let mut packs = self.issued_packs(order, *gtin).await?.packs;
        if packs.iter().all(|pack| pack.pack_date_time.is_some()) {
            packs.sort_by_key(|pack| pack.pack_date_time);
        }
        Ok(packs.into_iter().map(|pack| PackInfo::new(pack.pack_id, pack.quantity)).collect())
    }

    /// An order closes itself when it is drained, so one that is closed already is no error.
    async fn close(&self, order: &OrderId) -> Result<()> {
        let Err(error) = self.close_order(order, None).await else { return Ok(()) };
        let may_be_closed = matches!(error.kind(), ErrorKind::Conflict | ErrorKind::OutcomeUnknown);
        let is_closed = |found: api::Order| found.order_status == api::OrderStatus::Closed;
        if may_be_closed && self.one_order(order).await.is_ok_and(is_closed) {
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
        let mut status =
            outcome.map_or(ReportStatus::new(ReportState::Processing), code_reports::status);
        let of_codes = status.codes.iter_mut().flat_map(|code| &mut code.reason);
        self.scrub(of_codes.chain(&mut status.errors));
        Ok(status)
    }

    async fn inspect(&self, codes: &[IdentificationCode]) -> Result<Vec<CodeInfo>> {
        let mut known = HashMap::new();
        // A code's details are large, so only a round of requests is held at a time.
        for round in codes.chunks(limits::LOOKUP_CODES * self.pipeline.concurrency()) {
            // A short code cannot exist, and would make the service refuse its whole batch.
            let possible = round.iter().filter(|it| it.as_str().len() >= limits::SHORTEST_CODE);
            let ids: Vec<CodeId> = possible.cloned().map(Into::into).collect();
            self.learn(&ids, &mut known).await?;
        }
        let info = |code: &IdentificationCode| {
            let found = known.get(&code.clone().into()).cloned();
            let (ownership, state) = found.unwrap_or((Ownership::Unknown, None));
            CodeInfo::new(code.clone(), ownership, state)
        };
        Ok(codes.iter().map(info).collect())
    }
}

impl Asl {
    async fn one_order(&self, order: &OrderId) -> Result<api::Order> {
        let orders = self.orders_page(&OrderFilter::default().order_id(order.clone())).await?;
        let absent = || local(&ORDERS, ErrorKind::NotFound, format!("there is no order {order}"));
        orders.into_iter().find(|found| found.order_id == *order).ok_or_else(absent)
    }

    /// Reasons are stored and shown, and the service's texts can echo the credential.
    fn scrub<'a>(&self, reasons: impl Iterator<Item = &'a mut String>) {
        reasons.for_each(|reason| *reason = self.pipeline.scrub(reason));
    }

    async fn learn(
        &self,
        ids: &[CodeId],
        known: &mut HashMap<CodeId, (Ownership, Option<CodeState>)>,
    ) -> Result<()> {
        let api::PrivateCodes { results, mut forbidden_codes, mut public } =
            self.private_codes(ids).await?;
        for details in results {
            let ownership = self.ownership(&details).await?;
            let state = code_state(&details.code_data.status);
            known.insert(details.code_data.code, (ownership, Some(state)));
        }
        known.extend(forbidden_codes.iter().map(|id| (id.clone(), (Ownership::Foreign, None))));
        if public.len() < forbidden_codes.len() {
            forbidden_codes.retain(|id| id.as_str().len() >= limits::SHORTEST_CODE);
            public = self.public_codes(&forbidden_codes).await?;
        }
        for code in public {
            known.insert(code.code, (Ownership::Foreign, Some(code_state(&code.status))));
        }
        Ok(())
    }

    /// Details are shown to a code's owner, and also to its issuer after the goods are sold.
    async fn ownership(&self, details: &CodeDetails) -> Result<Ownership> {
        let owner = details.turnover_data.as_ref().and_then(|it| it.owner_info.as_ref());
        let issuer = details.marking_data.as_ref().and_then(|it| it.issuer_info.as_ref());
        let issuer = issuer.and_then(|issuer| issuer.issuer_tin.as_ref());
        let Some(owner) = owner.and_then(|owner| owner.owner_tin.as_ref()) else {
            return Ok(Ownership::Own);
        };
        let is_own = match self.settings.tin.as_ref().or(self.found_tin.get()) {
            Some(tin) => tin == owner,
            None if issuer == Some(owner) => true,
            None => {
                let is_own = self.check_api_key(owner).await?.is_tin_correct;
                if let Some(tin) = if is_own { Some(owner) } else { issuer } {
                    self.found_tin.get_or_init(|| tin.clone());
                }
                is_own
            }
        };
        Ok(if is_own { Ownership::Own } else { Ownership::Foreign })
    }
}

fn sub_order(line: &OrderLine) -> Result<NewSubOrder> {
    let package = match &line.level {
        PackageLevel::Unit => PackageType::Unit,
        PackageLevel::InnerPack => PackageType::Group,
        PackageLevel::Box => PackageType::Box,
        PackageLevel::Pallet => PackageType::Pallet,
        PackageLevel::Unknown(word) => word.as_str().into(),
        level => return Err(Error::unsupported(format!("{SYSTEM} has no codes for a {level}"))),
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
        _ => OrderState::Pending,
    }
}

/// A line that cannot be named or counted is an error: a guess here could lose paid codes.
fn line_status(sub: SubOrder, order_is_open: bool) -> Result<LineStatus> {
    let lacks = |field| local(&SUB_ORDERS, ErrorKind::Decode, format!("a sub-order lacks {field}"));
    let state = match sub.buffer_status {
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

fn code_state(status: &CodeStatus) -> CodeState {
    match status {
        CodeStatus::Received => CodeState::Issued,
        CodeStatus::Applied => CodeState::Applied,
        CodeStatus::Introduced => CodeState::InCirculation,
        CodeStatus::Withdrawn => CodeState::Withdrawn,
        CodeStatus::WrittenOff => CodeState::WrittenOff,
        CodeStatus::Unknown(word) => CodeState::Unknown(word.clone()),
    }
}
