//! The primary document (первичный документ) on which a withdrawal, write-off or return rests.

use chrono::NaiveDate;
use markirovka_core::{Error, Result};

use crate::{config::guesses, named_values::Values};

const OTHER: &str = "OTHER";

pub(super) struct Paper {
    pub(super) kind: String,
    pub(super) number: String,
    pub(super) date: NaiveDate,
    /// Only one of the kind "other" needs a name.
    pub(super) name: Option<String>,
}

/// What one type of document calls the fields of its primary document.
#[derive(Clone, Copy)]
pub(super) struct PaperNames {
    kind: &'static str,
    number: &'static str,
    date: &'static str,
    name: &'static str,
}

pub(super) const WITHDRAWAL_PAPER: PaperNames = PaperNames {
    kind: "document_type",
    number: "document_number",
    date: "document_date",
    name: "primary_document_custom_name",
};

pub(super) const WRITE_OFF_PAPER: PaperNames = PaperNames {
    kind: "sourceDocType",
    number: "sourceDocNum",
    date: "sourceDocDate",
    name: "sourceDocName",
};

pub(super) const RETURN_PAPER: PaperNames = PaperNames {
    kind: "primary_document_type",
    number: "primary_document_number",
    date: "primary_document_date",
    name: "primary_document_custom_name",
};

impl PaperNames {
    /// The primary document, if its number is given. Its kind is "other" unless the user says.
    pub(super) fn read(
        self,
        number: Option<&str>,
        date: NaiveDate,
        values: &mut Values,
    ) -> Result<Option<Paper>> {
        let Some(number) = values.fact(number, self.number)? else { return Ok(None) };
        let kind = values.text(self.kind).unwrap_or_else(|| OTHER.to_owned());
        let default_name = (kind == OTHER).then(|| guesses::PRIMARY_DOCUMENT_NAME.to_owned());
        let name = values.text(self.name).or(default_name);
        let date = values.day(self.date)?.unwrap_or(date);
        Ok(Some(Paper { kind, number, date, name }))
    }
}

pub(super) fn missing_paper() -> Error {
    Error::invalid(
        "the document needs the number of the act, receipt or invoice that it rests on; give --invoice",
    )
}
