use std::collections::BTreeMap;

use base64::{Engine, engine::general_purpose::STANDARD};
use markirovka_core::{
    Balance, Connection, Error, Health, RawReply, RawRequest, Result, async_trait,
};
use markirovka_http::{Operation, Request};
use serde_json::value::{RawValue, to_raw_value};

use crate::{
    Gismt,
    api::ProductGroup,
    operations::{self, STATION, TRUE_API},
    wire,
};

#[async_trait]
impl Connection for Gismt {
    /// A path with `true-api` in it goes to True API, and any other to the station, with `omsId`
    /// added. To sign is to fill in the `signature` of a body that has a `product_document`, and
    /// to send `X-Signature` with any other body.
    async fn raw(&self, mut raw: RawRequest) -> Result<RawReply> {
        let operation = operation_of(&raw);
        let names_station =
            raw.path.contains("omsId=") || raw.query.iter().any(|(name, _)| name == "omsId");
        if !operations::takes_bearer(&operation) && !names_station {
            raw = raw.query("omsId", self.oms_id()?);
        }
        let mut signature = None;
        if raw.signed
            && let Some(body) = &mut raw.body
        {
            match self.with_document_signed(body).await? {
                Some(signed) => *body = signed,
                None => signature = Some(self.signature(body, None).await?),
            }
        }
        let mut request = self.addressed(Request::raw(operation, raw));
        if let Some(signature) = signature {
            request = request.header("x-signature", signature);
        }
        Ok(self.send(request).await?.into_raw())
    }

    fn writes(&self, request: &RawRequest) -> bool {
        operation_of(request).writes()
    }

    /// Pings the station, if the client has one, and reads the balances from True API.
    async fn health(&self) -> Result<Health> {
        if self.settings.oms_id.is_some() {
            self.ping().await?;
        }
        let mut health = Health::default();
        for account in self.balances().await? {
            let (Some(id), Some(kopecks)) = (account.product_group_id, account.balance) else {
                continue;
            };
            let group = ProductGroup::with_id(id).map_or(id.to_string(), |group| group.to_string());
            health.balances.push(Balance::new(group, kopecks, "RUB"));
        }
        Ok(health)
    }
}

impl Gismt {
    /// `body` with the signature of its `product_document`, if it has such a field.
    async fn with_document_signed(&self, body: &[u8]) -> Result<Option<Vec<u8>>> {
        let Ok(mut fields) = serde_json::from_slice::<BTreeMap<String, Box<RawValue>>>(body) else {
            return Ok(None);
        };
        let Some(document) = fields.get("product_document") else { return Ok(None) };
        let text = serde_json::from_str::<String>(document.get()).ok();
        let document = text.and_then(|text| STANDARD.decode(text).ok());
        let document = document.ok_or_else(|| Error::invalid("product_document must be base64"))?;
        let signature = to_raw_value(&self.signature(&document, None).await?);
        fields.insert("signature".to_owned(), signature.map_err(wire::unwritable)?);
        wire::to_json(&fields).map(Some)
    }
}

fn operation_of(raw: &RawRequest) -> Operation {
    let operation = Operation::of_raw(&operations::ALL, raw);
    let path = raw.path.split('?').next().unwrap_or_default();
    if path.split('/').any(|segment| segment == "true-api") {
        operation.limited_by(&[TRUE_API])
    } else {
        operation.limited_by(&[STATION])
    }
}
