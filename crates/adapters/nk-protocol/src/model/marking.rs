//! The replies of `mark-check`, `generate-gtins` and `feed-moderation`.

use super::Barcode;
use crate::wire::Gather;

crate::reply! {
    /// Which products and customs codes must be marked.
    #[derive(Default)]
    pub struct MarkCheck {
        /// The answers for GTINs.
        gtins: Vec<MarkVerdict> = "gtins",
        /// The answers for customs codes.
        tnveds: Vec<MarkVerdict> = "tnveds",
    }

    /// Whether one product or customs code must be marked.
    pub struct MarkVerdict {
        /// The GTIN that was asked about.
        gtin: Option<Barcode> = "gtin" | "GTIN",
        /// The customs code that was asked about, or that of the product.
        tnved: Option<String> = "tnved",
        /// Kazakhstan only: the product's class (КПВЭД).
        kpved: Option<String> = "kpved",
        /// The answer.
        marking: Option<Marking> = "is_marked_code",
        /// The answer in words.
        text: String = "is_marked",
    }

    /// GTINs that the catalog has issued as drafts.
    pub struct GtinDrafts {
        /// The month's allowance.
        monthly_limit: Option<MonthlyLimit> = "monthly-limit",
        /// The GTINs, in 13 digits. A feed wants [`Barcode::gtin`].
        gtins: Vec<Barcode> = "drafts" => Gather::column("gtin"),
        /// Why there are fewer than were asked for.
        error: Option<String> = "error",
    }

    /// How many GTINs may be issued in a month.
    pub struct MonthlyLimit {
        /// The allowance.
        limit: Option<u32> = "limit",
        /// How much of it is used.
        used: Option<u32> = "usage",
    }

    /// A draft that went to a moderator.
    pub struct SentToModeration {
        /// The id of the card, or in Kazakhstan of its draft.
        id: u64 = "good_id" | "good_draft_id",
    }
}

markirovka_core::open_enum! {
    /// Whether marking applies.
    pub enum Marking {
        /// It does not.
        NotRequired = "0",
        /// It does.
        Required = "1",
        /// The catalog does not know the product or the code.
        NotFound = "2",
        /// The customs code is too short to tell.
        Ambiguous = "3",
    }
}

crate::words!(Marking);
