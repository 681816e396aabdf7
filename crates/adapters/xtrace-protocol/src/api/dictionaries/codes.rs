//! The words of a code's state and history.

use markirovka_core::open_enum;

open_enum! {
    /// The layout of a code (шаблон КМ).
    pub enum CodeTemplate {
        /// Not GS1, with a check of 8 characters.
        Tobacco = "TOBACCO",
        /// GS1, with a check of 4 or 8 characters.
        Gs1Short = "GS1_AISTR_SHORT",
        /// GS1, with a key id and a check of 44 characters.
        Gs1AsymmetricShort = "GS1_AISTR_ASYM_SHORT",
        /// GS1, with a key id and a check of 88 characters.
        Gs1 = "GS1_AISTR",
        /// An SSCC, with `00` in front.
        Sscc = "SSCC",
        /// Free form.
        Custom = "CUSTOM",
    }
}

open_enum! {
    /// Where a code is in its life.
    pub enum CodeStatus {
        /// Downloaded (получен).
        Received = "RECEIVED",
        /// On goods (нанесен).
        Applied = "APPLIED",
        /// In circulation (в обороте).
        Introduced = "INTRODUCED",
        /// Out of circulation (выведен из оборота).
        Withdrawn = "WITHDRAWN",
        /// Written off (списан).
        WrittenOff = "WRITTEN_OFF",
    }
}

open_enum! {
    /// A detail beside a code's status. `ACC` is also read with the manual's Cyrillic letter.
    pub enum ExtendedStatus {
        /// Released by customs.
        CustomsIssued = "CUSTOMS_ISSUED",
        /// Under customs control.
        CustomsAccepted = "CUSTOMS_ACCEPTED",
        /// Inside an aggregated import code.
        InCustomsCode = "INSERT_INTO_ACC",
        /// An aggregated import code that is formed.
        CustomsCodeFormed = "ACC_AGGREGATED" | "A\u{421}C_AGGREGATED",
        /// An aggregated import code that was taken apart.
        CustomsCodeDissolved = "ACC_DISAGGREGATED" | "A\u{421}C_DISAGGREGATED",
        /// Shipped, and not yet accepted.
        AwaitingAcceptance = "WAIT_SHIPMENT",
        /// Linked to another code.
        Connected = "CONNECTED",
        /// Waiting for its import to be confirmed (ИС МПТ).
        WaitingForImport = "WAITING_FOR_IMPORT",
    }
}

open_enum! {
    /// A kind of event in a code's history.
    pub enum EventType {
        /// It was handed out.
        Usage = "USAGE",
        /// It was applied to goods.
        Utilisation = "UTILISATION",
        /// Its print was graded.
        Validation = "VALIDATION",
        /// It was paid for.
        Payment = "PAYMENT",
        /// It was packed or unpacked.
        ChangeParent = "CHANGE_PARENT",
        /// Its contents changed.
        UpdateChildren = "UPDATE_CHILDREN",
        /// It entered circulation.
        Introduction = "INTRODUCTION",
        /// It was sold to a consumer.
        Withdraw = "WITHDRAW",
        /// A consumer returned it.
        Return = "RETURN",
        /// It changed hands.
        OwnerChange = "OWNER_CHANGE",
        /// It was registered.
        Enrollment = "ENROLLMENT",
        /// It was written off.
        WriteOff = "WRITE_OFF",
        /// It went back to its owner.
        OwnerReturn = "OWNER_RETURN",
        /// An operation was annulled.
        Reversal = "REVERSAL",
        /// It came under customs control.
        CustomsControl = "CUSTOMS_CONTROL",
        /// Customs refused it.
        CustomsRefusal = "CUSTOMS_REFUSAL",
        /// What was reported of it was corrected.
        CodeCorrection = "CODE_CORRECTION",
        /// Facts were added to it.
        Enrichment = "ENRICHMENT",
    }
}

open_enum! {
    /// Why goods left circulation.
    pub enum WithdrawalReason {
        /// They were marked wrongly.
        Defect = "DEFECT",
        /// Used as samples.
        Samples = "SAMPLES",
        /// For a reason not listed.
        Other = "OTHER",
        /// Used by the business itself.
        ProductionUse = "PRODUCTION_USE",
        /// They expired.
        Expiration = "EXPIRATION",
        /// They were confiscated.
        Confiscation = "CONFISCATION",
        /// Recalled from the market.
        ProductRecall = "PRODUCT_RECALL",
        /// After a complaint.
        Complaints = "COMPLAINTS",
        /// They were lost.
        Loss = "LOSS",
        /// Destroyed or recycled.
        Destruction = "DESTRUCTION",
        /// Sold at retail.
        Retail = "RETAIL",
        /// They were exported.
        Export = "EXPORT",
        /// Returned by a buyer, as faulty or otherwise.
        Return = "RETURN",
        /// Sold at a distance.
        Distance = "DISTANCE",
        /// Dispensed free on prescription.
        FreePrescription = "FREE_PRESCRIPTION",
        /// Used in treatment.
        MedicalPurpose = "MEDICAL_PURPOSE",
        /// Repacked into portions (фасовка).
        Packing = "PACKING",
        /// Sold with a till receipt.
        ReceiptSale = "RECEIPT_SALE",
        /// The package was dissolved automatically.
        AutoDisaggregated = "AUTO_DISAGGREGATED",
        /// Sold with a receipt in catering.
        ReceiptSaleHoreca = "RECEIPT_SALE_HORECA",
        /// The package was taken apart by hand.
        ManualDisaggregated = "MANUAL_DISAGGREGATED",
        /// Used by a company for its own needs.
        EnterpriseUse = "ENTERPRISE_USE",
        /// Processed as raw material.
        Processing = "PROCESSING",
        /// The code was never used.
        IdleCodeCleanup = "IDLE_CODE_CLEANUP",
        /// They were damaged.
        Damage = "DAMAGE",
        /// Exported within the Eurasian Economic Union (ЕАЭС).
        EaeuExport = "EAEU_EXPORT",
        /// Bought by a state enterprise.
        StateEnterprise = "STATE_ENTERPRISE",
        /// Missing at a stocktaking.
        Inventory = "INVENTORY",
        /// Named in a notice of export.
        ExportNotice = "EXPORT_NOTICE",
        /// Bought by invoice for catering.
        InvoicePurchaseHoreca = "INVOICE_PURCHASE_HORECA",
    }
}

open_enum! {
    /// Why goods came back into circulation.
    pub enum ReturnReason {
        /// Returned after a retail sale.
        Retail = "RETAIL_RETURN",
        /// Returned with a till receipt.
        Receipt = "RECEIPT_RETURN",
        /// Not used in production after all.
        ProductionUse = "PRODUCTION_USE_RETURN",
        /// Not used by the business after all.
        OwnUse = "OWN_USE_RETURN",
        /// Returned by a buyer who had not meant to resell.
        NotForSale = "NOT_FOR_SALE_RETURN",
        /// Returned with a receipt in catering.
        ReceiptHoreca = "RECEIPT_RETURN_HORECA",
        /// Returned, with no more said.
        Goods = "GOODS_RETURN",
        /// Found as a surplus.
        Surplus = "SURPLUS_RETURN",
        /// Returned by invoice from catering.
        InvoiceHoreca = "INVOICE_RETURN_HORECA",
    }
}

open_enum! {
    /// How a package's contents changed.
    pub enum PackageChange {
        /// Something was put in.
        Packing = "PACKING",
        /// Something was taken out.
        Removing = "REMOVING",
    }
}

open_enum! {
    /// Where on the goods a code stands.
    pub enum MarkingPlace {
        /// On their package.
        Package = "ON_PACKAGE",
        /// On the goods themselves.
        Product = "ON_PRODUCT",
        /// On their label.
        Label = "ON_PRODUCT_LABEL",
    }
}

open_enum! {
    /// How a code was put on the goods.
    pub enum MarkingMethod {
        /// Printed on them.
        Printed = "PRINTED",
        /// On a sticker.
        Glued = "GLUED",
        /// On a hanging tag.
        Hinged = "HINGED",
    }
}
