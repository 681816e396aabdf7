//! How documents travel: JSON with sorted keys, in base64, beside a detached signature.

use base64::{Engine, engine::general_purpose::STANDARD};
use markirovka_core::{DocumentId, ErrorKind, Result, SignatureKind, Signer, SignerExt};
use markirovka_http::{Operation, Request};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{
    Protocol,
    error::local,
    wire::{self, requests, to_json},
};

requests! {
    struct Envelope {
        document_body: String,
        signature: Option<String>,
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Receipt {
    #[serde(deserialize_with = "wire::id")]
    document_id: String,
}

impl Protocol {
    /// The client's place of business, which `operation` needs.
    pub fn business_place(&self, operation: &Operation) -> Result<u64> {
        let message = "set the business place (МОД) with `business_place`";
        self.settings
            .business_place
            .ok_or_else(|| local(self.system(), operation, ErrorKind::Config, message))
    }

    /// `body` as JSON, with the client's place of business if it names none.
    pub fn placed(&self, operation: &Operation, body: &impl Serialize) -> Result<Value> {
        const PLACE: &str = "businessPlaceId";
        let mut body = to_json(self.system(), operation, body)?;
        if let Some(fields) = body.as_object_mut().filter(|fields| !fields.contains_key(PLACE)) {
            let place = self.business_place(operation)?;
            fields.insert(PLACE.to_owned(), place.into());
        }
        Ok(body)
    }

    /// Registers `document`, signed if there is a `signer`.
    pub async fn send_document(
        &self,
        operation: Operation,
        mut document: Value,
        signer: Option<&dyn Signer>,
    ) -> Result<DocumentId> {
        document.sort_all_objects();
        let text = document.to_string();
        let mut envelope = Envelope { document_body: STANDARD.encode(&text), signature: None };
        if let Some(signer) = signer {
            // The signature covers the JSON, not its base64.
            let signature = signer.sign_one(SignatureKind::Detached, text.as_bytes()).await;
            let signature =
                signature.map_err(|error| error.with_origin(self.system(), operation.name))?;
            envelope.signature = Some(STANDARD.encode(signature));
        }
        let receipt: Receipt = self.pipeline.json(Request::new(operation).json(&envelope)).await?;
        Ok(DocumentId::new(receipt.document_id))
    }
}
