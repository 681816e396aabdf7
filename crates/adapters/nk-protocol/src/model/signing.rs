//! The documents that publish a card, and the answers to their signatures.

use markirovka_core::Gtin;

use super::Barcode;

/// Which cards to get documents for.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DocumentQuery {
    /// Cards by id.
    pub ids: Vec<u64>,
    /// Cards by GTIN.
    pub gtins: Vec<Gtin>,
    /// Whether they may be shown on the catalog's public site. The service's default is no. Leave
    /// it unset for sets.
    pub publication_agreement: Option<bool>,
}

impl DocumentQuery {
    /// The cards with these ids.
    pub fn ids(ids: impl IntoIterator<Item = u64>) -> Self {
        Self { ids: ids.into_iter().collect(), ..Self::default() }
    }

    /// The cards of these GTINs.
    pub fn gtins(gtins: impl IntoIterator<Item = Gtin>) -> Self {
        Self { gtins: gtins.into_iter().collect(), ..Self::default() }
    }
}

markirovka_core::setters!(DocumentQuery { publication_agreement: bool });

crate::reply! {
    /// Documents to sign, and the cards that have none.
    #[derive(Default)]
    pub struct CardDocuments {
        /// The documents.
        documents: Vec<CardDocument> = "xmls" | "_xmls",
        /// Why the other cards have none.
        errors: Vec<CardError> = "errors" | "_errors",
    }

    /// The document whose signature publishes a card.
    pub struct CardDocument {
        /// The card's id.
        card_id: u64 = "goodId",
        /// The card's code.
        gtin: Option<Barcode> = "GTIN" | "gtin",
        /// The document. Sign exactly these bytes.
        xml: String = "xml",
    }

    /// Why a card has no document, or why its signature was refused.
    pub struct CardError {
        /// The card's id, if the card was found.
        card_id: Option<u64> = "goodId",
        /// The code that it was asked for by.
        gtin: Option<Barcode> = "GTIN" | "gtin",
        /// The reason.
        message: String = "message",
    }

    /// What became of the signatures.
    #[derive(Default)]
    pub struct SignedCards {
        /// The ids of the cards that are now published.
        signed: Vec<u64> = "signed",
        /// Why the others are not.
        errors: Vec<CardError> = "errors" | "_errors",
    }
}

/// A card's document with a detached signature.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct DetachedSignature {
    /// The card's id.
    pub card_id: u64,
    /// The document, as it was received.
    pub xml: String,
    /// The CMS signature, in binary.
    pub signature: Vec<u8>,
}

impl DetachedSignature {
    /// The `signature` of the document `xml` of the card `card_id`.
    pub fn new(card_id: u64, xml: impl Into<String>, signature: impl Into<Vec<u8>>) -> Self {
        Self { card_id, xml: xml.into(), signature: signature.into() }
    }
}

/// A card's document with an XML signature inside.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct EnvelopedSignature {
    /// The card's id.
    pub card_id: u64,
    /// The signed document.
    pub xml: String,
}

impl EnvelopedSignature {
    /// The signed document `xml` of the card `card_id`.
    pub fn new(card_id: u64, xml: impl Into<String>) -> Self {
        Self { card_id, xml: xml.into() }
    }
}
