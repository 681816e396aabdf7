//! Publishing cards.

use markirovka_core::{Result, Signer};

use super::{CardDocuments, DetachedSignature, DocumentQuery, EnvelopedSignature, SignedCards};
use crate::Nkt;

impl Nkt {
    /// Publishes approved cards in one call: gets their documents, has `signer` sign all of them
    /// under one prompt, and sends the signatures. These are enveloped XML if the signer makes
    /// that, and otherwise detached.
    pub async fn sign_cards(
        &self,
        query: &DocumentQuery,
        signer: &dyn Signer,
    ) -> Result<SignedCards> {
        self.protocol.sign_cards(std::slice::from_ref(query), signer).await
    }

    /// The documents whose signatures publish these cards (`feed-product-document`), 25 to a request.
    pub async fn card_documents(&self, query: &DocumentQuery) -> Result<CardDocuments> {
        self.protocol.documents(query).await
    }

    /// Publishes cards with the signatures inside their documents (`feed-product-sign`), 25 to a
    /// request. After an error, the cards of the earlier requests stay published.
    pub async fn send_enveloped_signatures(
        &self,
        signatures: &[EnvelopedSignature],
    ) -> Result<SignedCards> {
        self.protocol.send_enveloped(signatures).await
    }

    /// As [`send_enveloped_signatures`](Self::send_enveloped_signatures), with detached signatures
    /// (`feed-product-sign-pkcs`, which is only named).
    pub async fn send_detached_signatures(
        &self,
        signatures: &[DetachedSignature],
    ) -> Result<SignedCards> {
        self.protocol.send_detached(signatures).await
    }
}
