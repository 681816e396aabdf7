//! A feed gives a country by its code, and a card shows it by its name in the catalog's dictionary.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use markirovka_core::{Country, ErrorKind, Result, Skipped, text::fold};

use crate::{Protocol, attribute_ids as ids, model::Card};

/// The code of each folded name.
pub(super) type CountryCodes = HashMap<String, String>;

/// Replaces the names of countries with their codes. A name that nothing explains stays.
pub(super) async fn use_codes(
    protocol: &Protocol,
    cards: &mut [Result<Card, Skipped>],
) -> Result<()> {
    let attributes = cards.iter_mut().flatten().flat_map(|card| &mut card.attributes);
    let countries: Vec<_> = attributes.filter(|it| it.id == Some(ids::COUNTRY)).collect();
    let names: HashSet<_> = countries.iter().map(|it| it.value.clone()).collect();

    let mut codes = HashMap::new();
    for name in names.into_iter().filter(|name| !name.trim().is_empty()) {
        if let Some(code) = code_of(protocol, &name).await? {
            codes.insert(name, code);
        }
    }
    for country in countries {
        if let Some(code) = codes.get(&country.value) {
            country.value.clone_from(code);
        }
    }
    Ok(())
}

async fn code_of(protocol: &Protocol, name: &str) -> Result<Option<String>> {
    let folded = fold(name);
    if let Ok(country) = name.parse::<Country>()
        && (country.as_str() == name.trim() || fold(country.russian_name()) == folded)
    {
        return Ok(Some(country.as_str().to_owned()));
    }
    if let Some(code) = dictionary(protocol).await?.get(&folded) {
        return Ok(Some(code.clone()));
    }
    // A name may be a short one with the official one in brackets.
    let parts = name.split(['(', ')']).filter(|part| !part.trim().is_empty());
    let countries: HashSet<_> = parts.map(|part| part.parse::<Country>().ok()).collect();
    match Vec::from_iter(countries).as_slice() {
        [Some(country)] => Ok(Some(country.as_str().to_owned())),
        _ => Ok(None),
    }
}

/// Empty if the catalog has none. A passing failure is an error, or a card would seem changed.
async fn dictionary(protocol: &Protocol) -> Result<Arc<CountryCodes>> {
    let mut known = protocol.memory.countries.lock().await;
    if let Some(codes) = &*known {
        return Ok(codes.clone());
    }
    let is_missing =
        |kind| matches!(kind, ErrorKind::Unsupported | ErrorKind::NotFound | ErrorKind::Forbidden);
    let countries = match protocol.countries().await {
        Ok(list) => list.countries,
        Err(error) if is_missing(error.kind()) => Vec::new(),
        Err(error) => return Err(error),
    };
    let codes = countries.iter().map(|it| (fold(&it.name), it.code.trim().to_uppercase()));
    Ok(known.insert(Arc::new(codes.collect())).clone())
}
