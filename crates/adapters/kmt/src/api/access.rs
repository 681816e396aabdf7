//! Granting and revoking a sub-account's access (3.5.3, 3.5.4).

use base64::{Engine, engine::general_purpose::STANDARD};
use markirovka_core::{Error, Gtin, Result, SignatureKind, Signer, SignerExt, open_enum, setters};
use markirovka_nk_protocol::{missing, reply, words};
use serde::Serialize;

use super::Barcode;
use crate::{
    Kmt,
    config::{ACCOUNTS_IN_A_REQUEST, GTINS_IN_A_REQUEST},
    operations::{LINKED_ACCOUNTS_DOCUMENTS, LINKED_ACCOUNTS_SIGN},
};

/// A change to which of the account's GTINs a sub-account may order codes for.
///
/// Full access and access to named GTINs are kept apart: revoking one leaves the other.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct AccessChange {
    /// The sub-account's taxpayer id (ИНН).
    pub inn: String,
    /// Whether access is granted or revoked.
    pub allowed: bool,
    /// The GTINs, which must be Russian ones. `None` is full access; an empty list is refused.
    pub gtins: Option<Vec<Gtin>>,
}

impl AccessChange {
    /// Grants `inn` full access, or with [`gtins`](Self::gtins) access to those.
    pub fn grant(inn: impl Into<String>) -> Self {
        Self { inn: inn.into(), allowed: true, gtins: None }
    }

    /// Revokes the full access of `inn`, or with [`gtins`](Self::gtins) its access to those.
    pub fn revoke(inn: impl Into<String>) -> Self {
        Self { allowed: false, ..Self::grant(inn) }
    }
}

setters!(AccessChange { gtins: impl Into<Vec<Gtin>> });

/// A document that changes access, with its detached signature.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct AccessSignature {
    /// The sub-account's taxpayer id.
    pub inn: String,
    /// The document, as it was received.
    pub xml: String,
    /// The CMS signature, in binary.
    pub signature: Vec<u8>,
}

impl AccessSignature {
    /// The `signature` of the document `xml` about the sub-account `inn`.
    pub fn new(
        inn: impl Into<String>,
        xml: impl Into<String>,
        signature: impl Into<Vec<u8>>,
    ) -> Self {
        Self { inn: inn.into(), xml: xml.into(), signature: signature.into() }
    }
}

reply! {
    /// Documents to sign, and the changes that have none.
    #[derive(Default)]
    pub struct AccessDocuments {
        /// The documents.
        documents: Vec<AccessDocument> = "xmls",
        /// Why the other changes have none.
        errors: Vec<AccessError> = "errors",
    }

    /// The document whose signature changes a sub-account's access.
    pub struct AccessDocument {
        /// The sub-account's taxpayer id.
        inn: String = "linked_account_inn",
        /// The document. Sign exactly these bytes.
        xml: String = "xml",
    }

    /// What became of changes to access.
    #[derive(Default)]
    pub struct AccessOutcome {
        /// The changes that were made.
        changed: Vec<ChangedAccess> = "signed",
        /// Why the others were not.
        errors: Vec<AccessError> = "errors",
    }

    /// A change to access that was made.
    pub struct ChangedAccess {
        /// The sub-account's taxpayer id.
        inn: String = "linked_account_inn",
        /// Which way it went.
        access: Option<Access> = "access",
    }

    /// Why a query or a change about access was refused.
    pub struct AccessError {
        /// The sub-account's taxpayer id.
        inn: Option<String> = "linked_account_inn",
        /// The GTIN that it is about.
        gtin: Option<Barcode> = "gtin" | "GTIN",
        /// The reason.
        message: String = "message",
        /// The reason's code.
        code: Option<i64> = "code",
        /// The reasons for single GTINs, where the service nests them.
        details: Vec<AccessError> = "errors" | "gtins" | "linked_goods",
    }
}

open_enum! {
    /// Which way access was changed.
    pub enum Access {
        /// It was granted.
        Granted = "allowed",
        /// It was revoked.
        Revoked = "deleted",
    }
}

words!(Access);

#[derive(Serialize)]
struct WireChange<'a> {
    linked_account_inn: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    linked_goods: Option<&'a [Gtin]>,
    is_access_allowed: bool,
}

#[derive(Serialize)]
struct WireSignature<'a> {
    linked_account_inn: &'a str,
    base64_xml: String,
    signature: String,
}

impl Kmt {
    /// Grants and revokes access in one call: gets the documents, has `signer` sign all of them
    /// under one prompt, and sends the signatures. What the catalog refused at either step, such as
    /// a right that was already granted, is in [`AccessOutcome::errors`].
    pub async fn change_access(
        &self,
        changes: &[AccessChange],
        signer: &dyn Signer,
    ) -> Result<AccessOutcome> {
        let kind = signer.capabilities().choose(&[SignatureKind::Detached])?;
        let AccessDocuments { documents, errors } = self.access_documents(changes).await?;
        let texts: Vec<_> = documents.iter().map(|document| document.xml.as_bytes()).collect();
        let signatures = signer.sign_all(kind, &texts).await?;
        let signed = documents.into_iter().zip(signatures);
        let signed = signed.map(|(it, signature)| AccessSignature::new(it.inn, it.xml, signature));
        let mut outcome = self.send_access_signatures(&signed.collect::<Vec<_>>()).await?;
        outcome.errors.splice(..0, errors);
        Ok(outcome)
    }

    /// The documents whose signatures make these changes (`linked-accounts-documents`). A change of
    /// over 1,000 GTINs gets several.
    pub async fn access_documents(&self, changes: &[AccessChange]) -> Result<AccessDocuments> {
        let parts =
            split(changes).map_err(|it| self.protocol.refuse(&LINKED_ACCOUNTS_DOCUMENTS, it))?;
        let mut all = AccessDocuments::default();
        for batch in batches(&parts, |part| part.linked_account_inn) {
            let request = self.protocol.request(LINKED_ACCOUNTS_DOCUMENTS).json(batch);
            let part = self.protocol.read_with(request, whole).await?;
            all.documents.extend(part.documents);
            all.errors.extend(part.errors);
        }
        Ok(all)
    }

    /// Changes access with signed documents (`linked-accounts-sign`), 100 to a request. After an
    /// error, the changes of the earlier requests stay made.
    pub async fn send_access_signatures(
        &self,
        signed: &[AccessSignature],
    ) -> Result<AccessOutcome> {
        let encoded = signed.iter().map(|it| WireSignature {
            linked_account_inn: &it.inn,
            base64_xml: STANDARD.encode(&it.xml),
            signature: STANDARD.encode(&it.signature),
        });
        let mut all = AccessOutcome::default();
        for batch in batches(&encoded.collect::<Vec<_>>(), |it| it.linked_account_inn) {
            let request = self.protocol.request(LINKED_ACCOUNTS_SIGN).json(batch);
            let sent = self.protocol.read_with(request, answered).await;
            let part = sent.map_err(|error| match all.changed.len() {
                0 => error,
                1 => error.context("after 1 change was made"),
                count => error.context(format!("after {count} changes were made")),
            })?;
            all.changed.extend(part.changed);
            all.errors.extend(part.errors);
        }
        Ok(all)
    }
}

fn split(changes: &[AccessChange]) -> Result<Vec<WireChange<'_>>> {
    let mut parts = Vec::new();
    for AccessChange { inn, allowed, gtins } in changes {
        if !matches!(inn.len(), 10 | 12) || !inn.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(Error::invalid(format!(
                "\"{inn}\" is not a taxpayer id of 10 or 12 digits"
            )));
        }
        let part = |linked_goods| WireChange {
            linked_account_inn: inn,
            linked_goods,
            is_access_allowed: *allowed,
        };
        match gtins.as_deref() {
            None => parts.push(part(None)),
            // The service could take this for full access.
            Some([]) => {
                return Err(Error::invalid(format!("the list of GTINs for {inn} is empty")));
            }
            Some(gtins) => parts.extend(gtins.chunks(GTINS_IN_A_REQUEST).map(Some).map(part)),
        }
    }
    Ok(parts)
}

/// Runs of up to 100 items that name no account twice, since the limit on GTINs is an account's.
fn batches<T>(mut items: &[T], inn: impl Fn(&T) -> &str) -> Vec<&[T]> {
    let mut batches = Vec::new();
    while !items.is_empty() {
        let mut seen = std::collections::HashSet::new();
        let run = items.iter().take(ACCOUNTS_IN_A_REQUEST).take_while(|it| seen.insert(inn(it)));
        let (batch, rest) = items.split_at(run.count());
        batches.push(batch);
        items = rest;
    }
    batches
}

fn whole(found: AccessDocuments) -> Result<AccessDocuments> {
    let has_blank = found.documents.iter().any(|it| it.xml.is_empty() || it.inn.is_empty());
    if has_blank || found == AccessDocuments::default() {
        Err(missing("document"))
    } else {
        Ok(found)
    }
}

fn answered(outcome: AccessOutcome) -> Result<AccessOutcome> {
    if outcome == AccessOutcome::default() { Err(missing("outcome")) } else { Ok(outcome) }
}
