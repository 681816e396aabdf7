//! A consignment's amount in customs' own unit (дополнительная единица измерения, 7.2.2).

use markirovka_core::{Attribute, Product, Result, Tnved, text::fold};
use markirovka_xtrace_protocol::named_values::Extras;
use rust_decimal::Decimal;

use super::note::Amount;
use crate::{
    api::{AdditionalQuantity, AdditionalUnit},
    config::guesses,
};

/// What the caller says of the amount.
pub(super) struct GivenAmount {
    unit: Option<AdditionalUnit>,
    /// `additionalUnit=null`: the TN VED code has no such unit.
    has_no_unit: bool,
    total: Option<Decimal>,
}

impl GivenAmount {
    pub(super) fn take(extras: &mut Extras) -> Result<Self> {
        let word = extras.text("additionalUnit");
        let has_no_unit = word.as_deref() == Some("null");
        let unit = match word {
            Some(word) if word.parse::<u32>().is_ok() => Some(word.as_str().into()),
            Some(word) if !has_no_unit => {
                let expected = "a unit's number, such as 112, or null";
                return Err(
                    extras.invalid(format!("additionalUnit must be {expected}, not \"{word}\""))
                );
            }
            _ => None,
        };
        let total = extras.parsed("additionalUnitQuantity", "a number")?;
        if total.is_some_and(|total| total <= Decimal::ZERO || has_no_unit) {
            return Err(
                extras.invalid("additionalUnitQuantity must be above zero, and have a unit")
            );
        }
        Ok(Self { unit, has_no_unit, total })
    }

    pub(super) fn is_total(&self) -> bool {
        self.total.is_some()
    }
}

/// The amount of so many consumer `units`: as it is given, or else by the product's cards. With
/// neither there is none, and the service says whether it needs one.
pub(super) fn work_out(
    given: &GivenAmount,
    tnved: &Tnved,
    cards: &[&Product],
    units: u32,
) -> Result<Option<Amount>, &'static str> {
    if given.has_no_unit {
        return Ok(None);
    }
    let Some(unit) = given.unit.clone().or_else(|| usual_unit(tnved)) else {
        return if given.is_total() { Err("give additionalUnit too (--with)") } else { Ok(None) };
    };
    let by_cards = || cards.iter().find_map(|card| by_card(&unit, card, units));
    match given.total.or_else(by_cards) {
        Some(quantity) => Ok(Some(Amount { unit: unit.to_string(), quantity, units })),
        None if given.unit.is_some() => {
            Err("its card does not tell the amount, so give additionalUnitQuantity too (--with)")
        }
        None => Ok(None),
    }
}

fn usual_unit(tnved: &Tnved) -> Option<AdditionalUnit> {
    let tnved = tnved.to_string();
    let mut units = guesses::ADDITIONAL_UNITS.iter();
    units.find(|(heading, _)| tnved.starts_with(heading)).map(|(_, unit)| (*unit).into())
}

fn by_card(unit: &AdditionalUnit, card: &Product, units: u32) -> Option<Decimal> {
    let pieces = || u32::try_from(number(named(card, guesses::PIECES)?)?).ok();
    let amount = match unit {
        AdditionalUnit::Pieces => AdditionalQuantity::pieces(pieces()?, units),
        AdditionalUnit::ThousandPieces => AdditionalQuantity::thousand_pieces(pieces()?, units),
        AdditionalUnit::Litres => AdditionalQuantity::litres(litres(card)?, units),
        AdditionalUnit::LitresOfAlcohol => {
            let strength = number(named(card, guesses::STRENGTH)?)?;
            AdditionalQuantity::pure_alcohol(litres(card)?, strength, units)
        }
        _ => return None,
    };
    Some(amount.ok()?.quantity)
}

/// A volume counts only if the card says whether it is in litres or in millilitres.
fn litres(card: &Product) -> Option<Decimal> {
    let volume = named(card, guesses::VOLUME)?;
    let unit = match &volume.values.first()?.unit {
        Some(unit) => unit.as_str(),
        None => volume.name.rsplit_once(',')?.1,
    };
    match fold(unit).as_str() {
        "л" | "литр" | "l" | "112" => number(volume),
        "мл" | "миллилитр" | "ml" | "111" => {
            Some(number(volume)? / Decimal::ONE_THOUSAND)
        }
        _ => None,
    }
}

fn named<'a>(card: &'a Product, beginnings: &[&str]) -> Option<&'a Attribute> {
    card.attributes.iter().find(|attribute| {
        let name = fold(&attribute.name);
        beginnings.iter().any(|beginning| name.starts_with(beginning))
    })
}

fn number(attribute: &Attribute) -> Option<Decimal> {
    attribute.values.first()?.value.to_string().replace(',', ".").trim().parse().ok()
}
