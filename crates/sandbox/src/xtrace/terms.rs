//! The dictionaries of the manual's chapter 13, as far as the simulator acts on them.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Group {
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
    Autofluids,
    Clothes,
}

impl Group {
    pub(crate) fn id(self) -> u32 {
        match self {
            Self::Clothes => 1,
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
            Self::Autofluids => 43,
            Self::Fertilizers => 53,
        }
    }

    pub(crate) fn category(self) -> &'static str {
        match self {
            Self::Water => "category_water_drinks",
            Self::Beer => "category_beer_malt",
            Self::Alcohol => "category_alcohol_fermented",
            Self::Pharma => "category_pharma_medicines",
            Self::Autofluids => "category_autofluids_motor",
            _ => "category_other",
        }
    }

    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Water => "Вода и прохладительные напитки",
            Self::Beer => "Пиво и пивные напитки",
            Self::Alcohol => "Алкогольная продукция",
            Self::Pharma => "Лекарственные средства",
            Self::Autofluids => "Моторные масла",
            Self::Clothes => "Товары легкой промышленности",
            _ => "Прочие товары",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub(crate) enum Package {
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
pub(crate) enum Purpose {
    Primary,
    Remains,
    #[serde(alias = "COMMISSION")]
    Comission,
    Remark,
    External,
    Shipping,
    Customs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub(crate) enum Release {
    Production,
    Import,
    Circulation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub(crate) enum OrderStatus {
    Created,
    Pending,
    Ready,
    Rejected,
    Closed,
    Outsourced,
    Cancelled,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub(crate) enum BufferStatus {
    Pending,
    Active,
    Exhausted,
    Rejected,
    Closed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub(crate) enum CodeStatus {
    Received,
    Applied,
    Introduced,
    Withdrawn,
    WrittenOff,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub(crate) enum DocumentKind {
    Utilisation,
    Validation,
    Aggregation,
    Correction,
    Disaggregation,
    TransferRequest,
    TransferConfirmation,
    CustomsCodeRegistration,
    CustomsCodeWithdrawal,
    Import,
    Withdrawal,
    ReturnToTurnover,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub(crate) enum DocumentStatus {
    Created,
    Validating,
    InProcess,
    PartiallyProcessed,
    Success,
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub(crate) enum Confirmation {
    #[serde(rename = "AWAITING_CONFIRMATION")]
    Awaiting,
    Revoked,
    Confirmed,
    Rejected,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub(crate) enum CardStatus {
    Published,
    Blocked,
    Inactive,
}

/// The wire spelling of a dictionary value.
pub(crate) fn spelling(term: impl Serialize) -> String {
    match serde_json::to_value(term) {
        Ok(serde_json::Value::String(text)) => text,
        _ => String::new(),
    }
}
