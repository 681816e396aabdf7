//! Whether a 400 is about the card that was sent, or about the account.
//!
//! The manual gives no codes for this, so the fields and words of the reply decide.

use markirovka_core::{Error, ErrorKind, text::fold};

use crate::config::guesses::{ACCOUNT_FIELDS, ACCOUNT_WORDS, CARD_WORDS};

/// What a refusal is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Blame {
    Card,
    Account,
    Unclear,
}

impl Blame {
    pub(crate) fn of(error: &Error) -> Self {
        // A local refusal, or a status such as 404 or 413, is about what was sent.
        if error.kind() != ErrorKind::Invalid || !matches!(error.status(), Some(400 | 422)) {
            return Self::Card;
        }
        let fields: Vec<_> = error.problems().iter().filter_map(|p| p.field.as_ref()).collect();
        if !fields.is_empty() {
            let all_of_account =
                fields.iter().all(|field| ACCOUNT_FIELDS.contains(&field.as_str()));
            return if all_of_account { Self::Account } else { Self::Card };
        }
        if mentions(error, CARD_WORDS) {
            Self::Card
        } else if mentions(error, ACCOUNT_WORDS) {
            Self::Account
        } else {
            Self::Unclear
        }
    }
}

/// Whether a word of the message or of a violation begins with one of `stems`.
fn mentions(error: &Error, stems: &[&str]) -> bool {
    let mut texts = vec![error.message()];
    texts.extend(error.problems().iter().map(|problem| problem.message.as_str()));
    let text = fold(&texts.join(" "));
    let mut words = text.split(|letter: char| !letter.is_alphabetic());
    words.any(|word| stems.iter().any(|stem| word.starts_with(stem)))
}

/// Makes a refusal of the account `Forbidden`, so that the caller stops and blames no card.
pub(crate) fn forbid_if_about_account(error: Error) -> Error {
    match Blame::of(&error) {
        Blame::Account => error.with_kind(ErrorKind::Forbidden),
        Blame::Card | Blame::Unclear => error,
    }
}
