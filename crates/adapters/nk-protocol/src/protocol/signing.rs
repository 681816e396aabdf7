//! Publishing cards with signatures.

use base64::{Engine, engine::general_purpose::STANDARD};
use markirovka_core::{
    Error, ErrorKind, Gtin, Result, SignatureKind, Signer, SignerExt, SignerFault,
};
use markirovka_http::Operation;
use serde::Serialize;

use super::{Protocol, cards::take};
use crate::{
    error::missing,
    model::{
        CardDocument, CardDocuments, DetachedSignature, DocumentQuery, EnvelopedSignature,
        SignedCards,
    },
    operations::{FEED_PRODUCT_DOCUMENT, FEED_PRODUCT_SIGN, FEED_PRODUCT_SIGN_PKCS},
};

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct DocumentsBody<'a> {
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    good_ids: &'a [u64],
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    gtins: &'a [Gtin],
    #[serde(skip_serializing_if = "Option::is_none")]
    publication_agreement: Option<bool>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct EnvelopedItem {
    good_id: u64,
    xml: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct DetachedItem {
    base64_xml: String,
    good_id: u64,
    signature: String,
}

impl Protocol {
    /// `feed-product-document`, for any number of cards.
    pub async fn documents(&self, query: &DocumentQuery) -> Result<CardDocuments> {
        let most = self.dialect.cards_in_a_signing;
        let mut ids = &*query.ids;
        let mut gtins = &*query.gtins;
        let mut reads = Vec::new();
        while !ids.is_empty() || !gtins.is_empty() {
            let some_ids = take(&mut ids, most);
            let body = DocumentsBody {
                good_ids: some_ids,
                gtins: take(&mut gtins, most - some_ids.len()),
                publication_agreement: query.publication_agreement,
            };
            reads.push(
                self.read_with(
                    self.request(FEED_PRODUCT_DOCUMENT).json(&body),
                    with_every_document,
                ),
            );
        }
        let mut all = CardDocuments::default();
        for part in self.all(reads).await? {
            all.documents.extend(part.documents);
            all.errors.extend(part.errors);
        }
        Ok(all)
    }

    /// `feed-product-sign`, for any number of cards.
    pub async fn send_enveloped(&self, signed: &[EnvelopedSignature]) -> Result<SignedCards> {
        let item =
            |it: &EnvelopedSignature| EnvelopedItem { good_id: it.card_id, xml: it.xml.clone() };
        self.send_signatures(FEED_PRODUCT_SIGN, signed, item).await
    }

    /// `feed-product-sign-pkcs`, for any number of cards.
    pub async fn send_detached(&self, signed: &[DetachedSignature]) -> Result<SignedCards> {
        let item = |it: &DetachedSignature| DetachedItem {
            base64_xml: STANDARD.encode(&it.xml),
            good_id: it.card_id,
            signature: STANDARD.encode(&it.signature),
        };
        self.send_signatures(FEED_PRODUCT_SIGN_PKCS, signed, item).await
    }

    /// Each batch is encoded when its turn comes, so that only one is held twice.
    async fn send_signatures<S, I: Serialize>(
        &self,
        operation: Operation,
        signed: &[S],
        item: fn(&S) -> I,
    ) -> Result<SignedCards> {
        let mut all = SignedCards::default();
        for batch in signed.chunks(self.dialect.cards_in_a_signing) {
            let items: Vec<_> = batch.iter().map(item).collect();
            let request = self.request(operation.clone()).json(&items);
            let sent = self.read_with(request, answered).await;
            let part = sent.map_err(|error| match all.signed.len() {
                0 => error,
                1 => error.context("after 1 card was published"),
                count => error.context(format!("after {count} cards were published")),
            })?;
            all.signed.extend(part.signed);
            all.errors.extend(part.errors);
        }
        Ok(all)
    }

    /// Gets the documents of all `queries`, has `signer` sign them in one call, and sends them.
    pub async fn sign_cards(
        &self,
        queries: &[DocumentQuery],
        signer: &dyn Signer,
    ) -> Result<SignedCards> {
        let kind = signer.capabilities().choose(self.dialect.signatures)?;
        let mut found = CardDocuments::default();
        for query in queries {
            let part = self.documents(query).await?;
            found.documents.extend(part.documents);
            found.errors.extend(part.errors);
        }
        let mut seen = std::collections::HashSet::new();
        found.documents.retain(|document| seen.insert(document.card_id));

        let texts: Vec<_> = found.documents.iter().map(|it| it.xml.as_bytes()).collect();
        let signatures = signer.sign_all(kind, &texts).await?;
        let signed = found.documents.into_iter().zip(signatures);
        let mut outcome = if kind == SignatureKind::EnvelopedXml {
            self.send_enveloped(&signed.map(enveloped).collect::<Result<Vec<_>>>()?).await?
        } else {
            self.send_detached(&signed.map(detached).collect::<Vec<_>>()).await?
        };
        outcome.errors.extend(found.errors);
        Ok(outcome)
    }
}

fn enveloped((document, signed): (CardDocument, Vec<u8>)) -> Result<EnvelopedSignature> {
    let xml = String::from_utf8(signed).map_err(|cause| {
        Error::new(ErrorKind::Signer(SignerFault::Failed), "the signed XML is not UTF-8")
            .with_source(cause.utf8_error())
    })?;
    Ok(EnvelopedSignature::new(document.card_id, xml))
}

fn detached((document, signature): (CardDocument, Vec<u8>)) -> DetachedSignature {
    DetachedSignature::new(document.card_id, document.xml, signature)
}

fn with_every_document(found: CardDocuments) -> Result<CardDocuments> {
    let has_blank = found.documents.iter().any(|document| document.xml.is_empty());
    if has_blank || found == CardDocuments::default() {
        Err(missing("document"))
    } else {
        Ok(found)
    }
}

fn answered(outcome: SignedCards) -> Result<SignedCards> {
    if outcome == SignedCards::default() { Err(missing("outcome")) } else { Ok(outcome) }
}
