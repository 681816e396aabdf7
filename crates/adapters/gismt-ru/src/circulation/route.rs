//! Which of the operator's documents states a fact.

use markirovka_core::{Country, Error, Result, Statement, Step};

use crate::{
    api::{DocumentType, ProductGroup},
    groups,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Route {
    Production,
    CustomsCode,
    CustomsImport,
    /// Through customs, of goods that need no marking yet.
    VoluntaryImport,
    /// From the member of the EAEU with this number.
    EaeuImport(&'static str),
    Acceptance,
    /// To the member with this number, whose operator takes the codes over.
    EaeuShipment(&'static str),
    /// To the member with this number, as a withdrawal.
    EaeuTrade(&'static str),
    ExportBeyondEaeu,
    Withdrawal,
    WriteOff,
    Return,
    Unpacking,
}

impl Route {
    pub(super) fn of(statement: &Statement) -> Result<Self> {
        let group = ProductGroup::named(&statement.group);
        match statement.step {
            Step::Produced if group == ProductGroup::Beer => Err(Error::unsupported(
                "beer enters circulation with its report of applied codes; send only that",
            )),
            Step::Produced => Ok(Self::Production),
            Step::Customs if groups::has_customs_code(&group) => Ok(Self::CustomsCode),
            Step::Customs => Err(Error::unsupported(format!(
                "the group {group} has no customs code; name its packages in the declaration"
            ))),
            Step::Imported if matches!(Note::of(statement), Some(Note::Shipment(_))) => {
                Ok(Self::Acceptance)
            }
            Step::Imported => {
                match groups::eaeu_number(other_country(statement, "--shipped-from")?) {
                    Some(number) => Ok(Self::EaeuImport(number)),
                    None if statement.with.get("decision_code").is_some() => {
                        Ok(Self::VoluntaryImport)
                    }
                    None if groups::has_customs_code(&group) => Ok(Self::CustomsImport),
                    None => Ok(Self::VoluntaryImport),
                }
            }
            Step::Exported => {
                let country = other_country(statement, "--shipped-to")?;
                Ok(match groups::eaeu_number(country) {
                    Some(number) if groups::is_shipped_to(&group, country) => {
                        Self::EaeuShipment(number)
                    }
                    Some(number) => Self::EaeuTrade(number),
                    None => Self::ExportBeyondEaeu,
                })
            }
            Step::Withdrawn if !statement.write_off => Ok(Self::Withdrawal),
            Step::Withdrawn if groups::has_write_off(&group) => Ok(Self::WriteOff),
            Step::Withdrawn => Err(Error::unsupported(format!(
                "the group {group} has no write-off; withdraw goods that are in circulation with a \
                 reason such as DESTRUCTION, and let unused codes lapse"
            ))),
            Step::Returned => Ok(Self::Return),
            Step::Unpacked => Ok(Self::Unpacking),
            Step::Applied | Step::Aggregated => Err(Error::unsupported(format!(
                "\"{}\" is a report and not a statement; send it as a report",
                statement.step
            ))),
            step => Err(Error::unsupported(format!("Russia has no step \"{step}\"; leave it out"))),
        }
    }

    pub(super) fn document_type(self) -> DocumentType {
        match self {
            Self::Production => DocumentType::Production,
            Self::CustomsCode => DocumentType::CustomsAggregation,
            Self::CustomsImport => DocumentType::CustomsImport,
            Self::VoluntaryImport => DocumentType::VoluntaryImport,
            Self::EaeuImport(_) => DocumentType::EaeuImport,
            Self::Acceptance => DocumentType::Acceptance,
            Self::EaeuShipment(_) => DocumentType::EaeuShipment,
            Self::EaeuTrade(_) | Self::ExportBeyondEaeu | Self::Withdrawal => {
                DocumentType::Withdrawal
            }
            Self::WriteOff => DocumentType::WriteOff,
            Self::Return => DocumentType::Return,
            Self::Unpacking => DocumentType::Disaggregation,
        }
    }
}

fn other_country(statement: &Statement, flag: &str) -> Result<Country> {
    match statement.country {
        Some(country) if country.as_str() != "RU" => Ok(country),
        _ => Err(Error::invalid(format!(
            "goods that are {} need a country other than Russia; give {flag}",
            statement.step
        ))),
    }
}

/// What a prepared document names in place of its codes. Notes are stored: never change their words.
#[derive(Clone, Copy)]
pub(super) enum Note<'a> {
    /// The customs code that covers them.
    CustomsCode(&'a str),
    /// The incoming shipment that they came with.
    Shipment(&'a str),
}

impl<'a> Note<'a> {
    pub(super) fn of(statement: &'a Statement) -> Option<Self> {
        match statement.note.as_deref()?.split_once(' ')? {
            ("atk", code) => Some(Self::CustomsCode(code)),
            ("shipment", id) => Some(Self::Shipment(id)),
            _ => None,
        }
    }

    pub(super) fn text(self) -> String {
        match self {
            Self::CustomsCode(code) => format!("atk {code}"),
            Self::Shipment(id) => format!("shipment {id}"),
        }
    }
}
