//! The operator's reasons for which goods leave circulation and come back. Which of them a group
//! has is left to the service.

pub(super) const EAEU_TRADE: &str = "EAS_TRADE";
pub(super) const BEYOND_EAEU: &str = "BEYOND_EEC_EXPORT";

/// The reasons for a withdrawal that must have no primary document.
pub(super) const WITHOUT_PAPER: [&str; 3] = [EAEU_TRADE, "STATE_CONTRACT", "STATE_SECRET"];
/// Those that may have none.
pub(super) const PAPER_OPTIONAL: [&str; 4] = ["BY_SAMPLES", "DISTANCE", "PACKING", "VENDING"];
/// Those that may name who is given the goods.
pub(super) const WITH_BUYER: [&str; 3] = ["DONATION", "OWN_USE", "PRODUCTION_USE"];

pub(super) const WITHDRAWALS: &str = "RETAIL, DISTANCE, BY_SAMPLES, VENDING, OWN_USE, \
    PRODUCTION_USE, DONATION, STATE_CONTRACT, LOSS, DESTRUCTION, UTILIZATION, CONFISCATION, \
    EXPIRATION, RECALL, RETURN, MISMATCH, OTHER, or another word of the operator's";
pub(super) const WRITE_OFFS: &str =
    "DEFECT, DAMAGE_LOSS, DESTRUCTION, BEFORE_MARKING, or another word of the operator's";
pub(super) const RETURNS: &str = "RETAIL_RETURN, REMOTE_SALE_RETURN, OWN_USE_RETURN, \
    NOT_FOR_SALE_RETURN, VENDING_RETURN, STATE_CONTRACT_RETURN";

/// A reason as the operator spells it.
pub(super) fn reason_word(reason: &str) -> String {
    reason.trim().to_uppercase().replace('-', "_")
}
