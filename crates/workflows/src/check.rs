use markirovka_core::{CodeInfo, CodeOrders, CodeState, IdentificationCode, Ownership, Result};
use serde::Serialize;

/// What is wrong with a scanned code, if anything.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// It is the account's own, and in an expected state.
    Ok,
    /// The service does not know it.
    Unknown,
    /// It is someone else's.
    Foreign,
    /// It is the account's own, in another state than expected.
    WrongStatus,
}

/// Asks `service` about each code, and judges it against the `expected` states. With none
/// expected, any state will do but withdrawn and written off.
pub async fn check_codes(
    service: &dyn CodeOrders,
    codes: &[IdentificationCode],
    expected: &[CodeState],
) -> Result<Vec<(CodeInfo, Verdict)>> {
    let usable = [CodeState::Issued, CodeState::Applied, CodeState::InCirculation];
    let expected = if expected.is_empty() { &usable } else { expected };
    let judge = |info: CodeInfo| {
        let verdict = match info.ownership {
            Ownership::Own if info.state.as_ref().is_some_and(|state| expected.contains(state)) => {
                Verdict::Ok
            }
            Ownership::Own => Verdict::WrongStatus,
            Ownership::Foreign => Verdict::Foreign,
            _ => Verdict::Unknown,
        };
        (info, verdict)
    };
    Ok(service.inspect(codes).await?.into_iter().map(judge).collect())
}
