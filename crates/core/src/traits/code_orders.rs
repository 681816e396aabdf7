use async_trait::async_trait;
use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};

use crate::{
    CodeCapabilities, CodeFacts, CodeInfo, DocumentId, Error, GroupCapabilities, Gtin,
    IdentificationCode, MarkingCode, NamedValues, PackageCode, PackageLevel, Release, Report,
    ReportStatus, Result, Signer, macros::opaque_id,
};

/// A service that issues marking codes (коды маркировки) and takes reports on them.
#[async_trait]
pub trait CodeOrders: Send + Sync {
    /// The service's name and limits.
    fn code_capabilities(&self) -> CodeCapabilities;

    /// The steps that goods of `group` take here. The group may have any of its
    /// [names](crate::ProductGroup::names).
    fn group_capabilities(&self, group: &str, release: Option<Release>) -> GroupCapabilities {
        let _ = release;
        GroupCapabilities::new(group)
    }

    /// The taxpayer number (ИНН, БИН) that the credentials belong to, where the service tells.
    async fn taxpayer(&self) -> Result<Option<String>> {
        Ok(None)
    }

    /// Refuses what [`order`](Self::order) would refuse before it sent anything, apart from size.
    fn check_order(&self, request: &OrderRequest) -> Result<()> {
        match request.with.names().next() {
            Some(name) => Err(Error::unsupported(format!(
                "{} takes no further values in an order, such as {name}",
                self.code_capabilities().system
            ))),
            None => Ok(()),
        }
    }

    /// Places one order, within the limits. After `OutcomeUnknown`, look for it with
    /// [`find_orders`](Self::find_orders): ordering again pays again.
    async fn order(&self, request: &OrderRequest) -> Result<OrderId>;

    /// The orders whose reference is exactly `reference`, oldest first.
    async fn find_orders(&self, reference: &str) -> Result<Vec<OrderId>>;

    /// Where an order stands. One that is too new to be found is `Pending`.
    async fn order_status(&self, order: &OrderId) -> Result<OrderStatus>;

    /// The pack that follows [`PackRequest::after`]: a new one if there is none yet, and otherwise
    /// the same one again. So a request is safe to repeat, as long as the caller moves on only
    /// after it has stored the pack. `OutcomeUnknown` means that a pack may have been issued and
    /// does not show yet: ask again later.
    async fn pack(&self, request: &PackRequest) -> Result<Pack>;

    /// The packs issued so far for one line of an order, oldest first.
    async fn packs(&self, order: &OrderId, gtin: &Gtin) -> Result<Vec<PackInfo>>;

    /// Closes an order. Codes not yet downloaded are void, and packs cannot be repeated.
    async fn close(&self, order: &OrderId) -> Result<()>;

    /// Sends one report, within the limits, signed if a signer is given and the service takes a
    /// signature on it. After `OutcomeUnknown`, look for it with [`find_reports`](Self::find_reports).
    async fn report(&self, report: &Report, signer: Option<&dyn Signer>) -> Result<DocumentId>;

    /// The documents registered since about `since` that hold exactly the codes of `report`, in
    /// any state, oldest first. The adapter allows for a difference between the clocks.
    async fn find_reports(&self, report: &Report, since: DateTime<Utc>) -> Result<Vec<DocumentId>>;

    /// Where a report stands. One that is too new to be found is `Processing`.
    async fn report_status(&self, document: &DocumentId) -> Result<ReportStatus>;

    /// As [`report_status`](Self::report_status), for a service that must be told what kind of
    /// report the document is.
    async fn report_result(&self, document: &DocumentId, report: &Report) -> Result<ReportStatus> {
        let _ = report;
        self.report_status(document).await
    }

    /// What the service knows of each code, in order. Any number may be asked for.
    async fn inspect(&self, codes: &[IdentificationCode]) -> Result<Vec<CodeInfo>>;

    /// All that the service tells of each unit or package, in order. Any number may be asked for.
    ///
    /// A code that the service gave no answer on is an error, never an unknown code. Credentials
    /// that may not read codes give `Forbidden`.
    async fn look_up(&self, codes: &[PackageCode], group: Option<&str>) -> Result<Vec<CodeFacts>> {
        let _ = group;
        let units: Vec<_> = codes.iter().filter_map(PackageCode::marked).cloned().collect();
        let mut answers = self.inspect(&units).await?.into_iter();
        let facts = codes.iter().map(|code| match code.marked().and_then(|_| answers.next()) {
            Some(info) => CodeFacts::new(code.clone(), info.ownership, info.state),
            None => CodeFacts::unknown(code.clone()),
        });
        Ok(facts.collect())
    }
}

opaque_id! {
    /// A service's id of an order.
    OrderId
}

opaque_id! {
    /// A service's id of a pack of codes.
    PackId
}

/// An order for codes.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct OrderRequest {
    /// The caller's own name for the order, by which it can be found again.
    pub reference: String,
    /// The product group (товарная группа), in the service's own word.
    pub group: String,
    /// Why the goods are marked.
    pub purpose: OrderPurpose,
    /// What to order.
    pub lines: Vec<OrderLine>,
    /// Whether the goods are made at home or imported. Some services need to know.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub release: Option<Release>,
    /// Further values for the service.
    #[serde(default, skip_serializing_if = "NamedValues::is_empty")]
    pub with: NamedValues,
}

crate::setters!(OrderRequest { release: Release });

impl OrderRequest {
    /// An order for newly made or imported goods.
    pub fn new(
        reference: impl Into<String>,
        group: impl Into<String>,
        lines: impl IntoIterator<Item = OrderLine>,
    ) -> Self {
        Self {
            reference: reference.into(),
            group: group.into(),
            purpose: OrderPurpose::Primary,
            lines: lines.into_iter().collect(),
            release: None,
            with: NamedValues::default(),
        }
    }
}

crate::open_enum! {
    /// Why goods are marked.
    pub enum OrderPurpose {
        /// They are newly made or imported.
        Primary = "primary",
        /// They were in stock before marking became mandatory (маркировка остатков).
        Remains = "remains",
        /// Their code was lost or damaged (перемаркировка).
        Remarking = "remarking",
        /// They are sold on commission.
        Commission = "commission",
    }
}

/// The codes for one GTIN in an order.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct OrderLine {
    /// The product or package.
    pub gtin: Gtin,
    /// How many codes.
    pub quantity: u32,
    /// What the codes go on.
    pub level: PackageLevel,
}

impl OrderLine {
    /// `quantity` codes for consumer units.
    pub fn new(gtin: Gtin, quantity: u32) -> Self {
        Self { gtin, quantity, level: PackageLevel::Unit }
    }
}

/// Where an order, or one line of it, stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum OrderState {
    /// Codes are being made. A state that the adapter does not know is this too.
    Pending,
    /// Codes can be downloaded.
    Ready,
    /// No new packs: it is drained, closed or expired.
    Closed,
    /// The service will issue no codes.
    Rejected,
}

/// Where an order stands.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct OrderStatus {
    /// The order as a whole.
    pub state: OrderState,
    /// Why it was rejected.
    pub reason: Option<String>,
    /// Its lines. They may be missing while it is pending or if it was rejected.
    pub lines: Vec<LineStatus>,
    /// When the service registered it, by the service's clock.
    pub created_at: Option<DateTime<Utc>>,
}

impl OrderStatus {
    /// An order in `state`.
    pub fn new(state: OrderState, lines: Vec<LineStatus>) -> Self {
        Self { state, reason: None, lines, created_at: None }
    }
}

/// Where one line of an order stands.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct LineStatus {
    /// The line's GTIN.
    pub gtin: Gtin,
    /// Its state.
    pub state: OrderState,
    /// How many codes have left the service in packs.
    pub issued: u32,
    /// How many can still be downloaded.
    pub remaining: u32,
    /// Why it was rejected.
    pub reason: Option<String>,
    /// When its unused codes lapse, if the service says.
    pub expires_at: Option<DateTime<Utc>>,
}

impl LineStatus {
    /// A line in `state`.
    pub fn new(gtin: Gtin, state: OrderState, issued: u32, remaining: u32) -> Self {
        Self { gtin, state, issued, remaining, reason: None, expires_at: None }
    }
}

/// A request for one pack of codes.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct PackRequest {
    /// The order.
    pub order: OrderId,
    /// Its line.
    pub gtin: Gtin,
    /// How many codes a new pack should hold. A repeated pack may keep its first size.
    pub quantity: u32,
    /// The last pack that the caller has stored, or `None` for the first.
    pub after: Option<PackId>,
}

impl PackRequest {
    /// The pack that follows `after`.
    pub fn new(order: OrderId, gtin: Gtin, quantity: u32, after: Option<PackId>) -> Self {
        Self { order, gtin, quantity, after }
    }
}

/// A pack of codes.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pack {
    /// Its id, the cursor for the next.
    pub id: PackId,
    /// The codes, in the service's order.
    pub codes: Vec<MarkingCode>,
    /// Entries that do not even begin as a code does. They are paid for, so they are kept.
    pub unreadable: Vec<String>,
}

impl Pack {
    /// A pack of the texts that a service sent, each taken as it is.
    pub fn new(id: PackId, texts: impl IntoIterator<Item = String>) -> Self {
        let mut pack = Self { id, codes: Vec::new(), unreadable: Vec::new() };
        for text in texts {
            match MarkingCode::issued(&text) {
                Ok(code) => pack.codes.push(code),
                Err(_) => pack.unreadable.push(text),
            }
        }
        pack
    }
}

/// A pack that was issued.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct PackInfo {
    /// Its id.
    pub id: PackId,
    /// How many codes it holds.
    pub quantity: u32,
}

impl PackInfo {
    /// A pack of `quantity` codes.
    pub fn new(id: PackId, quantity: u32) -> Self {
        Self { id, quantity }
    }
}
