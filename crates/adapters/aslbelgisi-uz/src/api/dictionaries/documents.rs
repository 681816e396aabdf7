//! The words of documents, exports and product cards.

use markirovka_core::open_enum;

open_enum! {
    /// Where a utilisation report stands, in the older method's words.
    pub enum UtilisationState {
        /// Being checked.
        InProcess = "IN_PROCESS",
        /// Accepted.
        Success = "SUCCESS",
        /// Refused.
        Error = "ERROR",
    }
}

open_enum! {
    /// Where a document stands.
    pub enum DocumentStatus {
        /// Registered.
        Created = "CREATED",
        /// Being checked.
        Validating = "VALIDATING",
        /// Being carried out.
        InProcess = "IN_PROCESS",
        /// Refused for some codes. This is not success.
        PartiallyProcessed = "PARTIALLY_PROCESSED",
        /// Carried out for every code.
        Success = "SUCCESS",
        /// Refused for every code.
        Error = "ERROR",
    }
}

open_enum! {
    /// A kind of document or report.
    pub enum DocumentType {
        /// Withdrawal from circulation.
        Withdrawal = "WITHDRAWAL",
        /// A receipt of a sale.
        SalesReceipt = "SALES_RECEIPT",
        /// A receipt of a refund.
        RefundReceipt = "REFUND_RECEIPT",
        /// An aggregation report.
        Aggregation = "AGGREGATION",
        /// A utilisation report (нанесение).
        Utilisation = "UTILISATION",
        /// An import.
        Import = "IMPORT",
        /// A report on print quality.
        Validation = "VALIDATION",
        /// An aggregation by a print shop.
        Typographic = "TYPOGRAPHIC",
        /// An order for codes.
        Order = "ORDER",
        /// An invoice (счет-фактура).
        OriginalInvoice = "ORIGINAL_INVOICE",
        /// An addition to an invoice.
        AdditionalInvoice = "ADDITIONAL_INVOICE",
        /// A correction of an invoice.
        CorrectedInvoice = "CORRECTED_INVOICE",
        /// A cancellation of an invoice.
        CancelledInvoice = "CANCELLED_INVOICE",
        /// The registration of an aggregated import code.
        CustomsCodeRegistration = "CUSTOMS_CODE_REGISTRATION",
    }
}

open_enum! {
    /// What a document did to one code.
    pub enum ProcessingState {
        /// It was carried out.
        Success = "SUCCESS",
        /// It was carried out, with a remark.
        Warning = "WARNING",
        /// It was refused.
        Error = "ERROR",
    }
}

open_enum! {
    /// Where a request to transfer codes stands.
    pub enum ConfirmationStatus {
        /// Not yet answered.
        AwaitingConfirmation = "AWAITING_CONFIRMATION",
        /// Not answered in time.
        Revoked = "REVOKED",
        /// Granted.
        Confirmed = "CONFIRMED",
        /// Refused.
        Rejected = "REJECTED",
    }
}

open_enum! {
    /// The answer to a request to transfer codes.
    pub enum Resolution {
        /// Grant it.
        Confirmed = "CONFIRMED",
        /// Refuse it.
        Rejected = "REJECTED",
    }
}

open_enum! {
    /// Where an export of codes stands.
    pub enum ExportStatus {
        /// Queued.
        Created = "CREATED",
        /// Being written.
        InProcessing = "IN_PROCESSING",
        /// Ready to download.
        Success = "SUCCESS",
        /// Failed.
        Error = "ERROR",
        /// Deleted, an hour after it was ready.
        Expired = "EXPIRED",
    }
}

open_enum! {
    /// A grade of print quality under ISO/IEC 15415.
    pub enum PrintQuality {
        /// The best.
        A = "A" | "4",
        /// Scans even when damaged.
        B = "B" | "3",
        /// Scans when undamaged.
        C = "C" | "2",
        /// Does not scan reliably.
        D = "D" | "1",
        /// A reject.
        F = "F" | "0",
    }
}

open_enum! {
    /// Where a product card stands. The registry shows no drafts.
    pub enum CardStatus {
        /// In force.
        Published = "PUBLISHED",
        /// Withdrawn by the operator.
        Blocked = "BLOCKED",
    }
}

open_enum! {
    /// Where a card's GTIN was registered.
    pub enum CardScope {
        /// In Uzbekistan.
        Local = "LOCAL",
        /// Abroad.
        Global = "GLOBAL",
        /// Nowhere: the system made it up.
        Technical = "TECHNICAL",
    }
}
