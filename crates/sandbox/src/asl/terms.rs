//! The dictionaries of the manual's chapter 13, as far as the simulator acts on them.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Group {
    Tobacco,
    Alcohol,
    Beer,
    Appliances,
    Pharma,
    Medicals,
    Water,
    VegetableOil,
    Bio,
    Antiseptic,
    Fertilizers,
}

impl Group {
    /// The groups that the simulator's one participant has a contract for.
    pub(super) const CONTRACTED: [Self; 4] = [Self::Water, Self::Beer, Self::Alcohol, Self::Pharma];

    pub(super) fn id(self) -> u32 {
        match self {
            Self::Tobacco => 3,
            Self::Pharma => 7,
            Self::Medicals => 10,
            Self::Alcohol => 11,
            Self::Water => 13,
            Self::Beer => 15,
            Self::Bio => 17,
            Self::Appliances => 18,
            Self::Antiseptic => 19,
            Self::VegetableOil => 33,
            Self::Fertilizers => 53,
        }
    }

    pub(super) fn category(self) -> &'static str {
        match self {
            Self::Water => "category_water_drinks",
            Self::Beer => "category_beer_malt",
            Self::Alcohol => "category_alcohol_fermented",
            Self::Pharma => "category_pharma_medicines",
            _ => "category_other",
        }
    }

    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Water => "Вода и прохладительные напитки",
            Self::Beer => "Пиво и пивные напитки",
            Self::Alcohol => "Алкогольная продукция",
            Self::Pharma => "Лекарственные средства",
            _ => "Прочие товары",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub(super) enum Package {
    Unit,
    Group,
    Set,
    #[serde(rename = "BOX_LV_1")]
    Box,
    #[serde(rename = "BOX_LV_2")]
    Pallet,
    #[serde(rename = "ACC")]
    Customs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub(super) enum Purpose {
    Primary,
    Remains,
    Comission,
    Remark,
    External,
    Shipping,
    Customs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub(super) enum Release {
    Production,
    Import,
    Circulation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub(super) enum OrderStatus {
    Created,
    Pending,
    Ready,
    Rejected,
    Closed,
    Outsourced,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub(super) enum BufferStatus {
    Pending,
    Active,
    Exhausted,
    Rejected,
    Closed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub(super) enum CodeStatus {
    Received,
    Applied,
    Introduced,
    Withdrawn,
    WrittenOff,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub(super) enum DocumentKind {
    Utilisation,
    Validation,
    Aggregation,
    Correction,
    Disaggregation,
    TransferRequest,
    TransferConfirmation,
    CustomsCodeRegistration,
    CustomsCodeWithdrawal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub(super) enum DocumentStatus {
    Created,
    Validating,
    InProcess,
    PartiallyProcessed,
    Success,
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub(super) enum Confirmation {
    #[serde(rename = "AWAITING_CONFIRMATION")]
    Awaiting,
    Revoked,
    Confirmed,
    Rejected,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub(super) enum CardStatus {
    Published,
    Blocked,
}

/// The wire spelling of a dictionary value.
pub(super) fn spelling(term: impl Serialize) -> String {
    match serde_json::to_value(term) {
        Ok(serde_json::Value::String(text)) => text,
        _ => String::new(),
    }
}
