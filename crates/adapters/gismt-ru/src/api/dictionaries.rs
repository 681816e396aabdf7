//! The manuals' dictionaries. Each keeps the words that it does not know.

use markirovka_core::open_enum;

open_enum! {
    /// How goods come onto the market (способ выпуска в оборот). It decides which document can
    /// introduce their codes.
    pub enum ReleaseMethod {
        /// Made in Russia.
        Production = "PRODUCTION",
        /// Imported, from the EAEU too.
        Import = "IMPORT",
        /// In stock before marking became mandatory.
        Remains = "REMAINS",
        /// Marked anew.
        Remark = "REMARK",
        /// Taken on commission from a person.
        Commission = "COMMISSION",
        /// Marked outside production and import.
        Reapply = "REAPPLY",
    }
}

open_enum! {
    /// What a code is on.
    pub enum PackageType {
        /// A consumer unit.
        Unit = "UNIT",
        /// A group pack (КИГУ).
        Group = "GROUP",
        /// A set (набор).
        Set = "SET",
        /// A bundle of clothes (комплект).
        Bundle = "BUNDLE",
        /// A box or pallet (КИТУ).
        Box = "BOX",
        /// A customs code (АТК).
        CustomsCode = "ATK",
    }
}

open_enum! {
    /// Who makes the serial numbers.
    pub enum SerialNumberType {
        /// The operator.
        Operator = "OPERATOR",
        /// The participant.
        SelfMade = "SELF_MADE",
    }
}

open_enum! {
    /// Where an order is.
    pub enum OrderStatus {
        /// Registered.
        Created = "CREATED",
        /// Waiting to be confirmed.
        Pending = "PENDING",
        /// Confirmed.
        Approved = "APPROVED",
        /// Its codes can be drawn.
        Ready = "READY",
        /// Refused.
        Declined = "DECLINED",
        /// Closed.
        Closed = "CLOSED",
    }
}

open_enum! {
    /// Where one GTIN's line of an order is.
    pub enum BufferStatus {
        /// Its codes are being made.
        Pending = "PENDING",
        /// Its codes can be drawn.
        Active = "ACTIVE",
        /// All its codes are drawn.
        Exhausted = "EXHAUSTED",
        /// Refused.
        Rejected = "REJECTED",
        /// Closed.
        Closed = "CLOSED",
    }
}

open_enum! {
    /// Where a report to the station is.
    pub enum ReportStatus {
        /// Received.
        Draft = "DRAFT",
        /// Waiting.
        Pending = "PENDING",
        /// About to be passed on.
        ReadyToSend = "READY_TO_SEND",
        /// Being checked.
        Check = "CHECK",
        /// Passed on, with no result yet.
        Sent = "SENT",
        /// Every code was accepted.
        Success = "SUCCESS",
        /// Some codes were refused.
        Partially = "PARTIALLY",
        /// Every code was refused.
        Failed = "FAILED",
        /// Refused before its codes were looked at.
        Rejected = "REJECTED",
    }
}

open_enum! {
    /// How a receipt or one of its operations ended.
    pub enum ReceiptState {
        /// Well.
        Success = "SUCCESS",
        /// Well for some codes.
        Partially = "PARTIALLY",
        /// Badly.
        Failed = "FAILED" | "REJECTED",
        /// It has not ended.
        InProgress = "IN_PROGRESS",
    }
}

open_enum! {
    /// What a receipt is for.
    pub enum Workflow {
        /// An order.
        CreateOrder = "CREATE_ORDER",
        /// A block of codes.
        GetCodes = "GET_CODES",
        /// The closing of an order.
        CloseOrder = "CLOSE_ORDER",
        /// The annulment of codes.
        AnnulmentCodes = "ANNULMENT_CODES",
        /// A report of applied codes.
        ReportUtilize = "REPORT_UTILIZE",
        /// An aggregation report.
        ReportAggregation = "REPORT_AGGREGATION",
        /// A dropout report.
        ReportDropout = "REPORT_DROPOUT",
        /// A report of print quality.
        ReportQuality = "REPORT_QUALITY",
        /// A notice of surplus.
        ReportSurplus = "REPORT_SURPLUS",
    }
}

open_enum! {
    /// The kind of a document that waits at the station.
    pub enum WaitingKind {
        /// An order.
        Order = "ORDER",
        /// A report of applied codes.
        UtilisationReport = "UTILISATION_REPORT",
        /// An aggregation report.
        AggregationReport = "AGGREGATION_REPORT",
        /// A dropout report.
        DropoutReport = "DROPOUT_REPORT",
        /// A notice of surplus.
        SurplusPosting = "SURPLUS_POSTING",
    }
}

open_enum! {
    /// Where a code is in its life.
    pub enum CodeStatus {
        /// Issued.
        Emitted = "EMITTED",
        /// On goods.
        Applied = "APPLIED",
        /// In circulation.
        Introduced = "INTRODUCED",
        /// Withdrawn.
        Retired = "RETIRED" | "WITHDRAWN",
        /// Written off.
        WrittenOff = "WRITTEN_OFF",
        /// A package that was taken apart.
        Disaggregated = "DISAGGREGATION" | "DISAGGREGATED",
    }
}

open_enum! {
    /// A code's special state (особое состояние). Most bar it from most documents.
    pub enum SpecialState {
        /// None.
        Empty = "EMPTY",
        /// Customs has not answered.
        FtsRespondWaiting = "FTS_RESPOND_WAITING",
        /// Customs has refused.
        FtsRespondNotOk = "FTS_RESPOND_NOT_OK",
        /// Customs is checking the goods.
        FtsControl = "FTS_CONTROL",
        /// Shipped, and not yet accepted.
        WaitShipment = "WAIT_SHIPMENT",
        /// To be handed to its owner.
        WaitTransferToOwner = "WAIT_TRANSFER_TO_OWNER",
        /// Taken over by another country's operator.
        Exported = "EXPORTED",
        /// A keg that is on tap.
        ConnectTap = "CONNECT_TAP",
        /// Beer that is shipped.
        MovingByUd = "MOVING_BY_UD",
    }
}

open_enum! {
    /// The release method that a code was ordered with (тип эмиссии).
    pub enum EmissionType {
        /// Made in Russia.
        Local = "LOCAL",
        /// Imported.
        Foreign = "FOREIGN",
        /// Brought from the EAEU.
        Crossborder = "CROSSBORDER",
        /// In stock before marking became mandatory.
        Remains = "REMAINS",
        /// Marked anew.
        Remark = "REMARK",
        /// Taken on commission.
        Commission = "COMMISSION",
        /// Marked outside production and import.
        Reapply = "REAPPLY",
    }
}

open_enum! {
    /// Where a document of True API is.
    pub enum DocumentStatus {
        /// Being checked.
        InProgress = "IN_PROGRESS",
        /// Still being checked.
        WaitForContinuation = "WAIT_FOR_CONTINUATION",
        /// Carried out.
        CheckedOk = "CHECKED_OK",
        /// Refused.
        CheckedNotOk = "CHECKED_NOT_OK",
        /// Refused as malformed.
        ParseError = "PARSE_ERROR",
        /// The service failed on it.
        ProcessingError = "PROCESSING_ERROR",
        /// A shipment that is carried out, and not yet accepted.
        WaitAcceptance = "WAIT_ACCEPTANCE",
        /// A shipment to someone who is not yet registered.
        WaitParticipantRegistration = "WAIT_PARTICIPANT_REGISTRATION",
        /// A shipment that is accepted.
        Accepted = "ACCEPTED",
        /// Undone.
        Cancelled = "CANCELLED" | "CANCELED",
    }
}

open_enum! {
    /// The type of a document of True API.
    pub enum DocumentType {
        /// Goods made in Russia.
        Production = "LP_INTRODUCE_GOODS",
        /// An import through customs.
        CustomsImport = "LP_FTS_INTRODUCE",
        /// An import of goods that need no marking yet.
        VoluntaryImport = "LP_GOODS_IMPORT",
        /// An import from the EAEU, with Russian codes.
        EaeuImport = "CROSSBORDER",
        /// An incoming shipment of codes that Russia recognises.
        RecognisedShipment = "EAS_CROSSBORDER",
        /// An incoming shipment of Russian codes.
        IncomingShipment = "LP_SHIP_GOODS_CROSSBORDER",
        /// The answer to an incoming shipment.
        Acceptance = "LP_ACCEPT_GOODS",
        /// A shipment to a country that recognises the codes.
        EaeuShipment = "EAS_CROSSBORDER_EXPORT",
        /// The undoing of a shipment.
        ShipmentCancellation = "LP_CANCEL_SHIPMENT",
        /// A withdrawal from circulation.
        Withdrawal = "LK_RECEIPT",
        /// The undoing of a withdrawal.
        WithdrawalCancellation = "LK_RECEIPT_CANCEL",
        /// A return into circulation.
        Return = "LP_RETURN",
        /// A write-off.
        WriteOff = "WRITE_OFF",
        /// A notice of the state of codes.
        CodeNotice = "CIS_NOTICE",
        /// Packing.
        Aggregation = "AGGREGATION_DOCUMENT",
        /// Unpacking.
        Disaggregation = "DISAGGREGATION_DOCUMENT",
        /// A new customs code.
        CustomsAggregation = "ATK_AGGREGATION",
        /// A change to a customs code.
        CustomsTransformation = "ATK_TRANSFORMATION",
        /// The end of a customs code.
        CustomsDisaggregation = "ATK_DISAGGREGATION",
    }
}

open_enum! {
    /// The kind of a permit (разрешительный документ).
    pub enum PermitType {
        /// A certificate of conformity.
        ConformityCertificate = "CONFORMITY_CERTIFICATE",
        /// A declaration of conformity.
        ConformityDeclaration = "CONFORMITY_DECLARATION",
        /// A certificate of state registration (СГР).
        StateRegistrationCertificate = "STATE_REGISTRATION_CERTIFICATE",
    }
}
