//! How a code stands towards each of the adapter's statements.

use markirovka_core::{CodeFacts, CodeState, Ownership, Standing, Statement, Step};
use markirovka_xtrace_protocol::unpacking;

use crate::api::{ExtendedStatus, WithdrawalReason};

pub(super) fn of(statement: &Statement, code: &CodeFacts) -> Standing {
    match statement.step {
        Step::Imported => imported(code),
        Step::Exported => exported(code),
        Step::Withdrawn if statement.write_off => written_off(code),
        Step::Unpacked => unpacking::standing(code),
        other => Standing::usual(other, code),
    }
}

/// Until its import, a code may belong to the supplier that applied it.
fn imported(code: &CodeFacts) -> Standing {
    let special = code.special_state.as_deref().map(ExtendedStatus::from);
    let is_notified = code.history.iter().any(|(step, _)| *step == Step::Imported);
    match (code.ownership, &code.state) {
        (Ownership::Unknown, _) => Standing::Barred(
            "the service does not know it. A code of another state must first be recognised by the \
             operator's support; otherwise order codes in Kazakhstan"
                .into(),
        ),
        (_, Some(CodeState::Applied | CodeState::InCirculation))
            if special == Some(ExtendedStatus::WaitingForImport) =>
        {
            if is_notified { Standing::Waiting("customs".into()) } else { Standing::Ready }
        }
        (Ownership::Foreign, Some(CodeState::Applied)) => Standing::Ready,
        _ => Standing::usual(Step::Imported, code),
    }
}

/// Goods that were sold are withdrawn too, and that is no export.
fn exported(code: &CodeFacts) -> Standing {
    use WithdrawalReason::{EaeuExport, Export, ExportNotice};

    let reason = code.withdrawal_reason.as_deref().map(WithdrawalReason::from);
    match (Standing::usual(Step::Exported, code), reason) {
        (standing, None | Some(Export | EaeuExport | ExportNotice)) => standing,
        (Standing::Done, Some(reason)) => {
            Standing::Barred(format!("it was withdrawn for another reason: {reason}"))
        }
        (standing, Some(_)) => standing,
    }
}

/// A withdrawal can be undone, so it does not stand for a write-off. A code that was never in
/// circulation can be written off too.
fn written_off(code: &CodeFacts) -> Standing {
    match (code.ownership, &code.state) {
        (Ownership::Own, Some(CodeState::WrittenOff)) => Standing::Done,
        (Ownership::Own, Some(_)) => Standing::Ready,
        _ => Standing::usual(Step::Withdrawn, code),
    }
}
