//! How a code stands towards each of the adapter's statements.

use markirovka_core::{CodeFacts, CodeState, Ownership, Packing, Standing, Statement, Step};
use markirovka_xtrace_protocol::{service_group, unpacking};

use super::note::{Note, TransferPart};
use crate::{api::ExtendedStatus, groups::needs_transfer};

pub(super) fn of(statement: &Statement, code: &CodeFacts) -> Standing {
    if code.ownership == Ownership::Unknown {
        return Standing::usual(statement.step, code);
    }
    match statement.step {
        Step::Unpacked => unpacking::standing(code),
        Step::Transferred => transferred(statement, code),
        Step::Customs => customs(statement, code),
        other => Standing::usual(other, code),
    }
}

fn transferred(statement: &Statement, code: &CodeFacts) -> Standing {
    let part = match Note::of(statement) {
        Some(Note::Transfer(transfer)) => Some(transfer.part),
        _ => None,
    };
    let is_own = code.ownership == Ownership::Own;
    let has_moved = match part {
        Some(TransferPart::Incoming) => is_own,
        Some(TransferPart::Outgoing | TransferPart::Confirmation) => !is_own,
        None => code.history.iter().any(|(step, _)| *step == Step::Transferred),
    };
    if has_moved || is_under_customs_code(code) {
        return Standing::Done;
    }
    whoever_owns(Step::Transferred, code)
}

fn customs(statement: &Statement, code: &CodeFacts) -> Standing {
    let is_transferable = needs_transfer(&service_group(&statement.group));
    if code.ownership == Ownership::Foreign && !is_transferable {
        return Standing::usual(Step::Customs, code);
    }
    if is_under_customs_code(code) {
        return Standing::Done;
    }
    let standing = whoever_owns(Step::Customs, code);
    // Before the documents are prepared, the package may yet be among the statement's codes.
    if standing != Standing::Ready || statement.note.is_none() {
        return standing;
    }
    match &code.packing {
        Packing::Inside(parent) if statement.codes.contains(&code.code) => {
            Standing::Barred(format!("it is packed in {parent}: name the outermost package"))
        }
        // The service tells the packing only to a code's issuer and to its owner.
        Packing::NotTold if code.ownership == Ownership::Foreign => {
            Standing::Waiting("the codes' owner".into())
        }
        _ => Standing::Ready,
    }
}

fn is_under_customs_code(code: &CodeFacts) -> bool {
    use ExtendedStatus::{CustomsAccepted, CustomsIssued, InCustomsCode};

    let special = code.special_state.as_deref().map(ExtendedStatus::from);
    code.customs_code.is_some()
        || matches!(special, Some(InCustomsCode | CustomsAccepted | CustomsIssued))
}

/// The usual standing, for a step on the way of codes from one owner to another.
fn whoever_owns(step: Step, code: &CodeFacts) -> Standing {
    let state = code.state.clone().unwrap_or(CodeState::Applied);
    Standing::usual(step, &CodeFacts::new(code.code.clone(), Ownership::Own, Some(state)))
}
