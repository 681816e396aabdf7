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
        /// The taking apart of such a code.
        CustomsCodeWithdrawal = "CUSTOMS_CODE_WITHDRAWAL",
        /// A customs declaration.
        OriginalCustomsDeclaration = "ORIGINAL_CUSTOMS_DECLARATION",
        /// A correction of a customs declaration.
        CorrectedCustomsDeclaration = "CORRECTED_CUSTOMS_DECLARATION",
        /// The taking apart of packages.
        Disaggregation = "TRANSPORT_CODE_DISAGGREGATION",
        /// A correction of what was reported of codes.
        CodeCorrection = "CODE_CORRECTION",
        /// A write-off.
        WriteOffNotice = "WRITE_OFF_NOTICE",
        /// A return into circulation. The search cannot filter by it.
        ReturnToTurnover = "RETURN_TO_TURNOVER",
        /// A request to transfer codes.
        TransferRequest = "TRANSFER_REQUEST",
        /// The answer to such a request.
        TransferConfirmation = "TRANSFER_CONFIRMATION",
        /// A report on stock.
        StockReport = "STOCK_REPORT",
        /// The recognition of another state's codes.
        ExternalEnrollment = "EXTERNAL_ENROLLMENT",
        /// An electronic invoice.
        EInvoice = "EINVOICE",
        /// A correction of an electronic invoice.
        EInvoiceCorrection = "EINVOICE_CORRECTION",
        /// A cancellation of an electronic invoice.
        EInvoiceCancellation = "EINVOICE_CANCELLATION",
        /// A cancellation of another document.
        Cancellation = "CANCELLATION",
        /// A notice that goods changed hands.
        OwnerChangeNotice = "OWNER_CHANGE_NOTICE",
        /// A kind that the service has no word for.
        Undefined = "UNDEFINED",
    }
}

open_enum! {
    /// What a document did to one code.
    pub enum ProcessingState {
        /// It was carried out.
        Success = "SUCCESS",
        /// In ASL BELGISI it was carried out, with a remark. In ИС МПТ the code was left as it was.
        Warning = "WARNING",
        /// It was refused.
        Error = "ERROR",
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
        /// Taken out of use, so that no codes can be ordered (ИС МПТ).
        Inactive = "INACTIVE",
    }
}

open_enum! {
    /// Where a card's GTIN was registered.
    pub enum CardScope {
        /// In the system's own country.
        Local = "LOCAL",
        /// Abroad.
        Global = "GLOBAL",
        /// Nowhere: the system made it up.
        Technical = "TECHNICAL",
    }
}
