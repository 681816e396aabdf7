//! The events in a code's history (9.2).

use chrono::{DateTime, Utc};
use markirovka_core::Country;
use rust_decimal::Decimal;

use super::{
    CodeId, CodeStatus, Datum, DocumentType, EventType, ExtendedStatus, Names, PackageChange,
    PrintQuality, ReleaseMethod, ReturnReason, WithdrawalReason,
};
use crate::wire::replies;

replies! {
    /// One thing that happened to a code.
    pub struct CodeEvent {
        /// When, as its document says.
        pub event_business_date: Option<DateTime<Utc>>,
        /// When the service registered it.
        pub event_date: Option<DateTime<Utc>>,
        /// What happened.
        pub event_type: Option<EventType>,
        /// The id of its document or order.
        pub event_source_id: Option<String>,
        /// The kind of that document.
        pub document_type: Option<DocumentType>,
        /// Whether the code's state changed.
        pub code_state_changed: Option<bool>,
        /// The taxpayer number of the document's sender.
        pub sender_tin: Option<String>,
        /// The sender's name.
        pub sender_name: Names,
        /// The taxpayer number of the document's receiver.
        pub receiver_tin: Option<String>,
        /// The receiver's name.
        pub receiver_name: Names,
        /// The code's status afterwards.
        pub event_changed_code_status: Option<CodeStatus>,
        /// Its extended status afterwards.
        pub event_changed_code_ext_status: Option<ExtendedStatus>,
        /// The particulars.
        pub event_description: Option<EventDescription>,
    }

    /// The particulars of an event. Go by its type: parts that do not apply may be there, empty.
    pub struct EventDescription {
        /// Of grading the print.
        #[serde(rename = "eventValidationShortResponse")]
        pub validation: Option<ValidationEvent>,
        /// Of applying the code.
        #[serde(rename = "eventUtilisationShortResponse")]
        pub utilisation: Option<UtilisationEvent>,
        /// Of paying for it.
        #[serde(rename = "eventPaymentShortResponse")]
        pub payment: Option<PaymentEvent>,
        /// Of a change to its contents.
        #[serde(rename = "eventUpdateChildrenShortResponse")]
        pub update_children: Option<UpdateChildrenEvent>,
        /// Of its move to another package.
        #[serde(rename = "eventChangeParentShortResponse")]
        pub change_parent: Option<ChangeParentEvent>,
        /// Of its entry into circulation.
        #[serde(rename = "eventIntroductionShortResponse")]
        pub introduction: Option<IntroductionEvent>,
        /// Of a sale.
        #[serde(rename = "eventWithdrawShortResponse")]
        pub withdrawal: Option<WithdrawalEvent>,
        /// Of a write-off.
        #[serde(rename = "eventDropoutShortResponse")]
        pub dropout: Option<DropoutEvent>,
        /// Of its return into circulation.
        #[serde(rename = "eventReturnShortResponse")]
        pub returned: Option<ReturnEvent>,
        /// Of a change of owner.
        #[serde(rename = "eventOwnerChangeShortResponse")]
        pub owner_change: Option<OwnerChangeEvent>,
        /// Of a correction.
        #[serde(rename = "eventCodeCorrectionShortResponse")]
        pub correction: Option<CorrectionEvent>,
        /// Of a return to the supplier.
        #[serde(rename = "eventOwnerReturnShortResponse")]
        pub owner_return: Option<OwnerReturnEvent>,
        /// Of a cancelled shipment.
        #[serde(rename = "eventReversalShortResponse")]
        pub reversal: Option<ReversalEvent>,
        /// Of customs clearance.
        #[serde(rename = "eventCustomsControlShortResponse")]
        pub customs_control: Option<CustomsControlEvent>,
    }

    /// A code's print was graded.
    pub struct ValidationEvent {
        /// The grade.
        pub print_quality_class: Option<PrintQuality>,
    }

    /// A code was applied to goods.
    pub struct UtilisationEvent {
        /// Where they were made.
        pub manufacturer_country: Option<Country>,
        /// The fields that its producer added to the code, each as `aiCode` and `aiValue`.
        pub added_application_identifier: Vec<Datum>,
    }

    /// A code was paid for.
    pub struct PaymentEvent {
        /// The id of the charge.
        pub charge_id: Option<String>,
    }

    /// A package's contents changed.
    pub struct UpdateChildrenEvent {
        /// Whether something went in or out.
        pub package_change_type: Option<PackageChange>,
        /// How much it can hold.
        pub max_package_capacity: Option<u32>,
        /// How much it holds.
        pub actually_packed: Option<u32>,
        /// How much was taken out.
        pub actually_removed: Option<u32>,
        /// Whether it is now empty.
        pub empty_package: Option<bool>,
    }

    /// A code moved to another package.
    pub struct ChangeParentEvent {
        /// Where it lay.
        pub former_parent_code: Option<CodeId>,
        /// Where it lies.
        pub actual_parent_code: Option<CodeId>,
    }

    /// Goods entered circulation.
    pub struct IntroductionEvent {
        /// In which way.
        pub original_release_method: Option<ReleaseMethod>,
    }

    /// Goods were sold.
    pub struct WithdrawalEvent {
        /// The kind of sale.
        pub withdrawal_reason: Option<WithdrawalReason>,
        /// What is left, if only a part was sold.
        pub partial_quantity: Option<Decimal>,
        /// By how much that changed.
        pub changed_partial_quantity: Option<Decimal>,
        /// The price, with VAT.
        pub price: Option<Decimal>,
        /// The rate of VAT, in percent.
        pub vat_rate: Option<Decimal>,
        /// Whether this sale left the code's state as it was. Only ИС МПТ tells.
        pub first_withdraw_code_state_unchanged: Option<bool>,
    }

    /// A code was written off.
    pub struct DropoutEvent {
        /// The reason.
        pub withdrawal_reason: Option<WithdrawalReason>,
        /// Whether all its contents went with it.
        pub children_write_off: Option<bool>,
    }

    /// Goods came back into circulation.
    pub struct ReturnEvent {
        /// The reason.
        pub return_reason: Option<ReturnReason>,
        /// What is left of a package that is sold in parts.
        pub partial_quantity: Option<Decimal>,
        /// By how much that changed.
        pub changed_partial_quantity: Option<Decimal>,
    }

    /// Goods changed hands.
    pub struct OwnerChangeEvent {
        /// The new owner's taxpayer number.
        pub receiver_tin: Option<String>,
        /// The new owner's name.
        pub receiver_name: Names,
    }

    /// What was reported of a code was corrected.
    pub struct CorrectionEvent {
        /// The new date of production.
        pub production_date: Option<DateTime<Utc>>,
        /// The new batch.
        pub product_series: Option<String>,
        /// The new country of production.
        pub manufacturer_country: Option<Country>,
        /// The new date of expiry.
        pub expiration_date: Option<DateTime<Utc>>,
        /// What they were.
        pub values_before_correction: Option<FormerValues>,
    }

    /// The values that a correction replaced.
    pub struct FormerValues {
        /// The old date of production.
        pub production_date: Option<DateTime<Utc>>,
        /// The old batch.
        pub product_series: Option<String>,
        /// The old country of production.
        pub manufacturer_country: Option<Country>,
        /// The old date of expiry.
        pub expiration_date: Option<DateTime<Utc>>,
    }

    /// Goods went back to their supplier.
    pub struct OwnerReturnEvent {
        /// The taxpayer number of the participant that returns them.
        pub receiver_tin: Option<String>,
        /// That of the participant that takes them back.
        pub principal_tin: Option<String>,
    }

    /// A shipment was cancelled.
    pub struct ReversalEvent {
        /// The taxpayer number of the participant that returns the goods.
        pub receiver_tin: Option<String>,
        /// That of the participant that takes them back.
        pub principal_tin: Option<String>,
        /// That of their owner.
        pub owner_tin: Option<String>,
        /// The owner's name.
        pub owner_name: Names,
    }

    /// Customs acted on the goods.
    pub struct CustomsControlEvent {
        /// The code's extended status afterwards.
        pub extended_status: Option<ExtendedStatus>,
    }
}
