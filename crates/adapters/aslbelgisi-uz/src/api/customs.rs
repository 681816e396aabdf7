//! Aggregated import codes (АИК), under which consignments clear customs (chapter 7).

use chrono::{DateTime, Utc};
use markirovka_core::{
    CustomsCode, DocumentId, Error, Gtin, NamedValues, PackageCode, Result, Signer, Tnved,
    open_enum, setters,
};
use markirovka_http::Request;
use markirovka_xtrace_protocol::{
    error::{require, require_count},
    named_values::with_texts,
};
use rust_decimal::Decimal;
use serde::Deserialize;
use serde_json::{Value, json};

use super::ProductGroup;
use crate::{
    Asl,
    config::{guesses, limits},
    operations::{GENERATE_CUSTOMS_CODE, REGISTER_CUSTOMS_CODE, SYSTEM, WITHDRAW_CUSTOMS_CODE},
};

open_enum! {
    /// The unit in which customs counts a TN VED code (дополнительная единица измерения).
    pub enum AdditionalUnit {
        /// Pieces.
        Pieces = "796",
        /// Thousands of pieces.
        ThousandPieces = "798",
        /// Litres.
        Litres = "112",
        /// Litres of pure alcohol.
        LitresOfAlcohol = "831",
    }
}

/// An amount of goods in customs' own unit, worked out exactly.
///
/// ```
/// # use markirovka_aslbelgisi_uz::api::AdditionalQuantity;
/// // 1,200 bottles of 0.7 l at 40 %
/// let spirit = AdditionalQuantity::pure_alcohol("0.7".parse()?, 40.into(), 1_200)?;
/// assert_eq!(spirit.quantity.to_string(), "336");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct AdditionalQuantity {
    /// The unit.
    pub unit: AdditionalUnit,
    /// The amount.
    pub quantity: Decimal,
}

impl AdditionalQuantity {
    /// An amount that is already known.
    pub fn new(unit: AdditionalUnit, quantity: Decimal) -> Self {
        Self { unit, quantity }
    }

    /// The pieces in `units` consumer units of `pieces_each`.
    pub fn pieces(pieces_each: u32, units: u32) -> Result<Self> {
        Self::product(AdditionalUnit::Pieces, &[pieces_each.into(), units.into()], 1)
    }

    /// The thousands of pieces, such as cigarettes, in `units` consumer units of `pieces_each`.
    pub fn thousand_pieces(pieces_each: u32, units: u32) -> Result<Self> {
        Self::product(AdditionalUnit::ThousandPieces, &[pieces_each.into(), units.into()], 1000)
    }

    /// The litres in `units` consumer units of `litres_each`.
    pub fn litres(litres_each: Decimal, units: u32) -> Result<Self> {
        Self::product(AdditionalUnit::Litres, &[litres_each, units.into()], 1)
    }

    /// The pure alcohol in `units` consumer units of `litres_each`, of strength `percent`.
    pub fn pure_alcohol(litres_each: Decimal, percent: Decimal, units: u32) -> Result<Self> {
        if percent > Decimal::ONE_HUNDRED {
            return Err(Error::invalid(format!("a strength of {percent} % is impossible")));
        }
        let factors = [litres_each, percent, units.into()];
        Self::product(AdditionalUnit::LitresOfAlcohol, &factors, guesses::STRENGTH_SCALE)
    }

    fn product(unit: AdditionalUnit, factors: &[Decimal], divisor: u32) -> Result<Self> {
        let multiply = |product: Decimal, factor: &Decimal| {
            product.checked_mul(*factor).filter(|_| *factor > Decimal::ZERO)
        };
        let product = factors.iter().try_fold(Decimal::ONE, multiply);
        let quantity = product.and_then(|product| product.checked_div(divisor.into()));
        let wrong = || Error::invalid("each factor must be above zero, and their product in range");
        Ok(Self::new(unit, quantity.ok_or_else(wrong)?.normalize()))
    }

    /// The unit and the amount as JSON numbers, if those say exactly the same.
    fn numbers(&self) -> Option<(Value, Value)> {
        let unit: u32 = self.unit.as_str().parse().ok()?;
        let text = self.quantity.normalize().to_string();
        let double: f64 = text.parse().ok()?;
        (double > 0.0 && double.to_string() == text).then(|| (unit.into(), double.into()))
    }
}

/// What an aggregated import code stands for: one product, in any packages.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Consignment {
    /// The product.
    pub gtin: Gtin,
    /// The id of its card.
    pub product_id: String,
    /// Its group.
    pub product_group: ProductGroup,
    /// Its customs commodity code.
    pub tnved: Tnved,
    /// How many consumer units there are, at any depth.
    pub quantity: u32,
    /// The amount in customs' own unit, if the TN VED code has one.
    pub additional: Option<AdditionalQuantity>,
    /// Up to 30,000 outermost packages and loose units.
    pub codes: Vec<PackageCode>,
}

impl Consignment {
    /// `quantity` consumer units of the card `product_id`, under `codes`.
    pub fn new(
        gtin: Gtin,
        product_id: impl Into<String>,
        product_group: ProductGroup,
        tnved: Tnved,
        quantity: u32,
        codes: impl IntoIterator<Item = impl Into<PackageCode>>,
    ) -> Self {
        let product_id = product_id.into();
        let codes = codes.into_iter().map(Into::into).collect();
        Self { gtin, product_id, product_group, tnved, quantity, additional: None, codes }
    }
}

setters!(Consignment { additional: AdditionalQuantity });

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Generated {
    aggregated_customs_code: CustomsCode,
}

impl Asl {
    /// Makes an empty aggregated import code, to be registered next.
    pub async fn generate_customs_code(&self) -> Result<CustomsCode> {
        let generated: Generated =
            self.protocol.pipeline.json(Request::new(GENERATE_CUSTOMS_CODE)).await?;
        Ok(generated.aggregated_customs_code)
    }

    /// Says what a generated `code` stands for. The document must be signed.
    pub async fn register_customs_code(
        &self,
        code: CustomsCode,
        goods: &Consignment,
        signer: &dyn Signer,
    ) -> Result<DocumentId> {
        self.register_customs_code_with(code, goods, &NamedValues::default(), signer).await
    }

    pub(crate) async fn register_customs_code_with(
        &self,
        code: CustomsCode,
        goods: &Consignment,
        texts: &NamedValues,
        signer: &dyn Signer,
    ) -> Result<DocumentId> {
        let operation = REGISTER_CUSTOMS_CODE;
        require_count(SYSTEM, &operation, "codes", goods.codes.len(), limits::DOCUMENT_CODES)?;
        let enough = goods.quantity as usize >= goods.codes.len();
        require(SYSTEM, &operation, enough, "there are fewer consumer units than codes")?;
        let numbers = goods.additional.as_ref().map(AdditionalQuantity::numbers);
        let rule = "the additional unit must be a number, and its amount positive, in 15 digits";
        require(SYSTEM, &operation, numbers != Some(None), rule)?;
        // Where there is no additional unit, the service wants both keys with `null`.
        let (unit, amount) = numbers.flatten().unwrap_or_default();
        let document = json!({
            "additionalUnit": unit,
            "additionalUnitQuantity": amount,
            "aggregatedCustomsCode": code,
            "codes": goods.codes,
            "gtin": goods.gtin,
            "productGroup": goods.product_group,
            "productId": goods.product_id,
            "quantity": goods.quantity,
            "tnved": goods.tnved,
        });
        self.protocol.send_document(operation, with_texts(document, texts), Some(signer)).await
    }

    /// Takes apart, as of `date`, a registered `code` that has not cleared customs. The document
    /// must be signed.
    pub async fn withdraw_customs_code(
        &self,
        code: CustomsCode,
        date: DateTime<Utc>,
        signer: &dyn Signer,
    ) -> Result<DocumentId> {
        let document = json!({ "businessDatetime": date, "code": code });
        self.protocol.send_document(WITHDRAW_CUSTOMS_CODE, document, Some(signer)).await
    }
}
