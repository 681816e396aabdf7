//! The notice that puts imported goods into circulation (B.17).

use chrono::{DateTime, Utc};
use markirovka_core::{Country, DocumentId, NamedValues, PackageCode, Result, setters};
use markirovka_http::Operation;
use markirovka_xtrace_protocol::{
    error::{require, require_count},
    named_values::with_texts,
    wire::requests,
};
use serde::Serialize;

use crate::{
    Ismpt,
    config::{is_home, is_in_eaeu, limits},
    operations::{IMPORT, SYSTEM},
};

requests! {
    /// A notice of import (уведомление о ввозе маркированных товаров).
    pub struct Import {
        /// The place of business. The default is the client's.
        pub business_place_id: Option<u64>,
        /// The country that the goods were shipped from.
        pub export_country: Country,
        /// Up to 30,000 units and packages.
        pub codes: Vec<PackageCode>,
        /// Required from outside the Eurasian Economic Union (ЕАЭС), and forbidden from inside it.
        pub customs_declaration: Option<ImportDeclaration>,
        /// Optional from inside the union, and forbidden from outside it.
        pub import_document: Option<ImportDocument>,
    }

    /// The customs declaration of an import.
    pub struct ImportDeclaration {
        /// Its number.
        pub number: String,
        /// When it was registered.
        pub date: DateTime<Utc>,
        /// The customs office that released the goods.
        pub authority_code: Option<String>,
    }

    /// The paper that goods came with from another member of the union (документ ввоза).
    pub struct ImportDocument {
        /// Its number.
        pub number: String,
        /// Its date.
        pub date: DateTime<Utc>,
    }
}

impl Import {
    /// `codes` came from `export_country`.
    pub fn new(
        export_country: Country,
        codes: impl IntoIterator<Item = impl Into<PackageCode>>,
    ) -> Self {
        Self {
            business_place_id: None,
            export_country,
            codes: codes.into_iter().map(Into::into).collect(),
            customs_declaration: None,
            import_document: None,
        }
    }

    /// Checks all but the number of codes.
    pub(crate) fn check(&self) -> Result<()> {
        let country = self.export_country;
        let rule = |holds, text: &str| require(SYSTEM, &IMPORT, holds, text);
        rule(
            !is_home(country),
            "an import cannot come from KZ: name the country it was shipped from",
        )?;
        if is_in_eaeu(country) {
            let text = format!(
                "{country} is in the EAEU, and an import from there has no customs declaration: \
                 leave it out"
            );
            rule(self.customs_declaration.is_none(), &text)?;
        } else {
            let text = format!(
                "{country} is outside the EAEU, so an import from there needs its customs \
                 declaration: give its number (--declaration) and date (--date)"
            );
            rule(self.customs_declaration.is_some(), &text)?;
            rule(self.import_document.is_none(), "an import document is only for the EAEU")?;
        }
        if let Some(declaration) = &self.customs_declaration {
            require_text(&IMPORT, "the declaration's number", &declaration.number)?;
            if let Some(code) = &declaration.authority_code {
                require_text(&IMPORT, "authorityCode", code)?;
            }
        }
        match &self.import_document {
            Some(document) => require_text(&IMPORT, "the document's number", &document.number),
            None => Ok(()),
        }
    }
}

impl ImportDeclaration {
    /// The declaration `number`, registered at `date`.
    pub fn new(number: impl Into<String>, date: DateTime<Utc>) -> Self {
        Self { number: number.into(), date, authority_code: None }
    }
}

impl ImportDocument {
    /// The document `number` of `date`.
    pub fn new(number: impl Into<String>, date: DateTime<Utc>) -> Self {
        Self { number: number.into(), date }
    }
}

setters!(Import {
    business_place_id: u64,
    customs_declaration: ImportDeclaration,
    import_document: ImportDocument,
});
setters!(ImportDeclaration { authority_code: impl Into<String> });

pub(super) fn require_text(operation: &Operation, what: &str, text: &str) -> Result<()> {
    let most = limits::TEXT_LENGTH;
    let fits = !text.trim().is_empty() && text.chars().count() <= most;
    require(SYSTEM, operation, fits, &format!("{what} must have 1 to {most} characters"))
}

impl Ismpt {
    /// Registers a notice of import. [`wait_for_document`](Self::wait_for_document) gives its
    /// result.
    pub async fn notify_import(&self, notice: &Import) -> Result<DocumentId> {
        notice.check()?;
        self.send_notice(IMPORT, notice, notice.codes.len(), &NamedValues::default()).await
    }

    /// Registers a checked `notice` of so many `codes`, with each of `texts` as a further field.
    pub(crate) async fn send_notice(
        &self,
        operation: Operation,
        notice: &(impl Serialize + Sync),
        codes: usize,
        texts: &NamedValues,
    ) -> Result<DocumentId> {
        require_count(SYSTEM, &operation, "codes", codes, limits::DOCUMENT_CODES)?;
        let document = with_texts(self.protocol.placed(&operation, notice)?, texts);
        self.protocol.send_document(operation, document, None).await
    }
}
