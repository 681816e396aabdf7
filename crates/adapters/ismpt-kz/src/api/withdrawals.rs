//! The notices that take goods out of circulation, and bring them back (B.18, B.19).

use chrono::{DateTime, NaiveDate, Utc};
use markirovka_core::{DocumentId, NamedValues, PackageCode, Result, open_enum, setters};
use markirovka_http::Operation;
use markirovka_xtrace_protocol::{error::require, wire::requests};
use rust_decimal::Decimal;
use serde::{Serialize, Serializer};

use super::{ReturnReason, WithdrawalReason, imports::require_text};
use crate::{
    Ismpt,
    operations::{RETURN, SYSTEM, WITHDRAWAL},
};

open_enum! {
    /// Whether goods that leave circulation can come back.
    pub enum WithdrawalType {
        /// They can (вывод из оборота).
        Withdrawal = "WITHDRAWAL",
        /// They never can (списание).
        WriteOff = "WRITE_OFF",
    }
}

requests! {
    /// A notice that goods left circulation (уведомление о выводе из оборота).
    pub struct Withdrawal {
        /// The place of business. The default is the client's.
        pub business_place_id: Option<u64>,
        /// Whether they can come back. A write-off can never be undone.
        pub withdrawal_type: WithdrawalType,
        /// When they left.
        pub withdrawal_date: DateTime<Utc>,
        /// Why they left.
        pub withdrawal_reason: WithdrawalReason,
        /// The reason in words, when it is `Other`.
        pub withdrawal_reason_other: Option<String>,
        /// Whether what is in a package is written off with it. The service's default is no.
        pub children_write_off: Option<bool>,
        /// Whether all that is left in a partly sold unit leaves.
        pub withdraw_partial_quantity: Option<bool>,
        /// The paper behind the notice.
        pub primary_document: Option<PrimaryDocument>,
        /// Up to 30,000 units and packages.
        pub codes: Vec<NoticeCode>,
    }

    /// A notice that withdrawn goods came back into circulation (возврат в оборот).
    pub struct ReturnToTurnover {
        /// The place of business. The default is the client's.
        pub business_place_id: Option<u64>,
        /// When they came back.
        pub business_date: DateTime<Utc>,
        /// Why they came back.
        pub return_reason: ReturnReason,
        /// The paper behind the notice.
        pub primary_document: Option<PrimaryDocument>,
        /// Up to 30,000 units and packages.
        pub codes: Vec<NoticeCode>,
    }

    /// The paper behind a withdrawal or a return (первичный документ).
    pub struct PrimaryDocument {
        /// What it is, such as `Приказ`.
        #[serde(rename = "type")]
        pub kind: String,
        /// Its number.
        pub number: String,
        /// Its date.
        pub date: NaiveDate,
    }

    /// One unit or package of a withdrawal or a return.
    pub struct NoticeCode {
        /// The unit or package.
        pub code: PackageCode,
        /// The share of its goods, above 0 and below 1, if it is not all of them.
        #[serde(serialize_with = "as_number")]
        pub partial_quantity: Option<Decimal>,
    }
}

fn as_number<S: Serializer>(share: &Option<Decimal>, out: S) -> Result<S::Ok, S::Error> {
    share.and_then(|share| share.to_string().parse::<f64>().ok()).serialize(out)
}

impl Withdrawal {
    /// `codes` left circulation at `date`, and can be returned.
    pub fn new(
        date: DateTime<Utc>,
        reason: WithdrawalReason,
        codes: impl IntoIterator<Item = impl Into<NoticeCode>>,
    ) -> Self {
        Self {
            business_place_id: None,
            withdrawal_type: WithdrawalType::Withdrawal,
            withdrawal_date: date,
            withdrawal_reason: reason,
            withdrawal_reason_other: None,
            children_write_off: None,
            withdraw_partial_quantity: None,
            primary_document: None,
            codes: codes.into_iter().map(Into::into).collect(),
        }
    }

    /// Makes it a write-off (списание), which can never be undone.
    #[must_use]
    pub fn write_off(self) -> Self {
        Self { withdrawal_type: WithdrawalType::WriteOff, ..self }
    }

    /// Checks all but the number of codes.
    pub(crate) fn check(&self) -> Result<()> {
        if let Some(reason) = &self.withdrawal_reason_other {
            require_text(&WITHDRAWAL, "withdrawalReasonOther", reason)?;
        }
        check_parts(&WITHDRAWAL, self.primary_document.as_ref(), &self.codes)
    }
}

impl ReturnToTurnover {
    /// `codes` came back into circulation at `date`.
    pub fn new(
        date: DateTime<Utc>,
        reason: ReturnReason,
        codes: impl IntoIterator<Item = impl Into<NoticeCode>>,
    ) -> Self {
        Self {
            business_place_id: None,
            business_date: date,
            return_reason: reason,
            primary_document: None,
            codes: codes.into_iter().map(Into::into).collect(),
        }
    }

    /// Checks all but the number of codes.
    pub(crate) fn check(&self) -> Result<()> {
        check_parts(&RETURN, self.primary_document.as_ref(), &self.codes)
    }
}

impl PrimaryDocument {
    /// A paper of this `kind`, with its `number` and `date`.
    pub fn new(kind: impl Into<String>, number: impl Into<String>, date: NaiveDate) -> Self {
        Self { kind: kind.into(), number: number.into(), date }
    }
}

impl NoticeCode {
    /// All the goods under `code`.
    pub fn new(code: impl Into<PackageCode>) -> Self {
        Self { code: code.into(), partial_quantity: None }
    }
}

impl From<PackageCode> for NoticeCode {
    fn from(code: PackageCode) -> Self {
        Self::new(code)
    }
}

setters!(Withdrawal {
    business_place_id: u64,
    withdrawal_reason_other: impl Into<String>,
    children_write_off: bool,
    withdraw_partial_quantity: bool,
    primary_document: PrimaryDocument,
});
setters!(ReturnToTurnover { business_place_id: u64, primary_document: PrimaryDocument });
setters!(NoticeCode { partial_quantity: Decimal });

fn check_parts(
    operation: &Operation,
    document: Option<&PrimaryDocument>,
    codes: &[NoticeCode],
) -> Result<()> {
    if let Some(document) = document {
        require_text(operation, "the document's type", &document.kind)?;
        require_text(operation, "the document's number", &document.number)?;
    }
    let mut shares = codes.iter().filter_map(|code| code.partial_quantity);
    let are_shares = shares.all(|share| Decimal::ZERO < share && share < Decimal::ONE);
    require(SYSTEM, operation, are_shares, "a partial quantity must be above 0 and below 1")
}

impl Ismpt {
    /// Registers a withdrawal or a write-off. [`wait_for_document`](Self::wait_for_document) gives
    /// its result.
    pub async fn notify_withdrawal(&self, notice: &Withdrawal) -> Result<DocumentId> {
        notice.check()?;
        self.send_notice(WITHDRAWAL, notice, notice.codes.len(), &NamedValues::default()).await
    }

    /// Registers a return into circulation. [`wait_for_document`](Self::wait_for_document) gives
    /// its result.
    pub async fn notify_return(&self, notice: &ReturnToTurnover) -> Result<DocumentId> {
        notice.check()?;
        self.send_notice(RETURN, notice, notice.codes.len(), &NamedValues::default()).await
    }
}
