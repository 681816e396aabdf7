//! Publishing cards (3.4).

use markirovka_core::{Result, Signer};

use super::{CardDocuments, DetachedSignature, DocumentQuery, EnvelopedSignature, SignedCards};
use crate::Kmt;

impl Kmt {
    /// Publishes approved cards in one call: gets their documents, has `signer` sign all of them
    /// under one prompt, and sends the detached signatures.
    pub async fn sign_cards(
        &self,
        query: &DocumentQuery,
        signer: &dyn Signer,
    ) -> Result<SignedCards> {
        self.protocol.sign_cards(std::slice::from_ref(query), signer).await
    }

    /// The documents whose signatures publish these cards (`feed-product-document`), 10 to a request.
    pub async fn card_documents(&self, query: &DocumentQuery) -> Result<CardDocuments> {
        self.protocol.documents(query).await
    }

    /// Publishes cards with detached signatures (`feed-product-sign-pkcs`), 10 to a request. After
    /// an error, the cards of the earlier requests stay published.
    pub async fn send_detached_signatures(
        &self,
        signatures: &[DetachedSignature],
    ) -> Result<SignedCards> {
        self.protocol.send_detached(signatures).await
    }

    /// As [`send_detached_signatures`](Self::send_detached_signatures), with the signatures inside
    /// the documents (`feed-product-sign`). The operator calls this method obsolete.
    pub async fn send_enveloped_signatures(
        &self,
        signatures: &[EnvelopedSignature],
    ) -> Result<SignedCards> {
        self.protocol.send_enveloped(signatures).await
    }
}
