//! Telling a fault of one card from a fault of the account or the service.

use markirovka_core::{Error, ErrorKind, Field, Problem};

use crate::error::is_about_a_value;

/// Why a card was not finished.
pub(super) enum WriteError {
    /// The card is at fault.
    Refused(Vec<Problem>),
    /// Sfera refused a write, and its reply does not show whether the card or the account is at
    /// fault. The problem is the one to report if it proves to be the card.
    Unclear(Problem, Error),
    /// The account, the service or the connection is at fault.
    Failed(Error),
}

impl From<Error> for WriteError {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl From<Problem> for WriteError {
    fn from(problem: Problem) -> Self {
        Self::Refused(vec![problem])
    }
}

impl From<Vec<Problem>> for WriteError {
    fn from(problems: Vec<Problem>) -> Self {
        Self::Refused(problems)
    }
}

impl WriteError {
    /// What the failure of a write to an existing product means. `field` is what was written.
    pub(super) fn of_change(error: Error, field: Option<&Field>) -> Self {
        let mut problem = Problem::error(error.message());
        problem.field = field.cloned();
        match error.kind() {
            ErrorKind::Conflict => problem.into(),
            // Sfera bars changes to another supplier's card. A 403 with no code may be a gateway's.
            ErrorKind::Forbidden if error.code().is_some() => problem.into(),
            ErrorKind::Invalid if is_about_a_value(&error) => problem.into(),
            ErrorKind::Invalid => Self::Unclear(problem, error),
            _ => Self::Failed(error),
        }
    }

    /// What the failure of `addProduct` means. Of the card's values, it sends only the name.
    pub(super) fn of_creation(error: Error) -> Self {
        let is_about_the_name = match error.kind() {
            ErrorKind::Conflict => true,
            ErrorKind::Invalid => is_about_a_value(&error) || error.message().contains("prod_name"),
            _ => false,
        };
        if is_about_the_name {
            problem_in(Field::Name, error.message()).into()
        } else {
            Self::Failed(error)
        }
    }
}

pub(super) fn problem_in(field: Field, cause: impl Into<String>) -> Problem {
    Problem::error(cause).field(field)
}
