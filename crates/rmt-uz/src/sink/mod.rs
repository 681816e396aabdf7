//! The steps behind `FeedSink`: category and template, draft, files, signature, moderation.

mod attachments;
mod encode;
mod form;
mod progress;
mod receipt;
mod rules;
mod signing;
mod submit;

use markirovka_core::{Field, Problem};

use crate::convert::Slot;

/// Moves problems that name an attribute's code to the neutral field that it holds.
fn relocate(problems: &mut [Problem], slots: &[Slot<'_>]) {
    for problem in problems {
        if let Some(Field::Attribute(code)) = &problem.field
            && let Some(slot) = slots.iter().find(|slot| slot.attribute.code == *code)
        {
            problem.field = Some(slot.field.clone());
        }
    }
}
