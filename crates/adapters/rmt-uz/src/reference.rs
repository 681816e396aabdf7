//! Categories and dictionaries as the neutral traits need them, cached for a while.

use std::{
    collections::HashMap,
    sync::{Arc, OnceLock},
};

use markirovka_core::{Choice, Country, Language, Result, text::fold};

use crate::{
    Rmt,
    api::{self, AttributeType, CategoryQuery, DictionaryQuery, ProductGroup, Translations},
    config::guesses,
    error,
};

/// The entries of one dictionary. It is empty if the service does not have the dictionary.
#[derive(Default)]
pub(crate) struct Entries {
    pub(crate) choices: Vec<Choice>,
    by_code: HashMap<String, Choice>,
    /// How many entries have each folded code or name.
    spellings: HashMap<String, usize>,
    /// The entries that are countries, found when first needed.
    countries: OnceLock<Vec<(Country, String)>>,
}

impl Entries {
    fn new(entries: &[api::DictionaryEntry]) -> Self {
        let choices: Vec<_> = entries.iter().map(|e| choice(&e.code, &e.translations)).collect();
        let mut spellings = HashMap::new();
        for choice in &choices {
            let mut own: Vec<_> =
                choice.names.iter().chain([&choice.code]).map(|s| fold(s)).collect();
            own.sort();
            own.dedup();
            for spelling in own {
                *spellings.entry(spelling).or_default() += 1;
            }
        }
        let by_code = choices.iter().map(|choice| (choice.code.clone(), choice.clone())).collect();
        Self { choices, by_code, spellings, countries: OnceLock::new() }
    }

    /// The entry's Russian name, or its code if another entry has the same name.
    pub(crate) fn label<'a>(&'a self, code: &'a str) -> &'a str {
        let label = self.by_code.get(code).map(Choice::label);
        label.filter(|label| self.spellings.get(&fold(label)) == Some(&1)).unwrap_or(code)
    }

    /// The country that the entry stands for, told by its code or any of its names.
    pub(crate) fn country(&self, code: &str) -> Option<Country> {
        let names = self.by_code.get(code).into_iter().flat_map(|choice| &choice.names);
        names.map(String::as_str).chain([code]).find_map(|text| text.parse().ok())
    }

    /// The code of the first entry that stands for `country`.
    pub(crate) fn code_of_country(&self, country: Country) -> Option<&str> {
        let countries = self.countries.get_or_init(|| {
            let with_country =
                |entry: &Choice| Some((self.country(&entry.code)?, entry.code.clone()));
            self.choices.iter().filter_map(with_country).collect()
        });
        countries.iter().find(|(known, _)| *known == country).map(|(_, code)| code.as_str())
    }

    /// What to call the unit `code`, in a form that [`unit`](Self::unit) accepts.
    pub(crate) fn unit_label<'a>(&'a self, code: &'a str) -> &'a str {
        unit_symbol(code).unwrap_or_else(|| self.label(code))
    }

    /// The unit `code`, known by its Russian symbol too.
    pub(crate) fn unit(&self, code: &str) -> Choice {
        let names = self.by_code.get(code).into_iter().flat_map(|choice| &choice.names);
        Choice::new(code).named(unit_symbol(code)).named(names)
    }
}

/// The dictionaries that some attributes refer to.
#[derive(Default)]
pub(crate) struct Dictionaries {
    by_name: HashMap<String, Arc<Entries>>,
    empty: Entries,
    pub(crate) units: Arc<Entries>,
}

impl Dictionaries {
    pub(crate) fn of(&self, attribute: &api::Attribute) -> &Entries {
        match dictionary_name(attribute).and_then(|name| self.by_name.get(name)) {
            Some(entries) => entries,
            None => &self.empty,
        }
    }
}

fn dictionary_name(attribute: &api::Attribute) -> Option<&str> {
    let constraints = attribute.constraints.as_ref()?;
    let is_enum = matches!(constraints.kind, AttributeType::Enum | AttributeType::EnumList);
    constraints.reference.as_deref().filter(|_| is_enum)
}

impl Rmt {
    pub(crate) async fn product_groups(&self) -> Result<Arc<Vec<ProductGroup>>> {
        self.cache.get("", self.categories(&CategoryQuery::default())).await
    }

    pub(crate) async fn dictionaries_of(
        &self,
        attributes: Vec<&api::Attribute>,
    ) -> Result<Dictionaries> {
        let mut dictionaries = Dictionaries::default();
        for attribute in attributes {
            let has_units = attribute.constraints.as_ref().is_some_and(|c| !c.units.is_empty());
            if has_units || attribute.unit.is_some() {
                dictionaries.units = self.units().await?;
            }
            if let Some(name) = dictionary_name(attribute) {
                let entries = self.entries(DictionaryQuery::new(name)).await?;
                dictionaries.by_name.insert(name.to_owned(), entries);
            }
        }
        Ok(dictionaries)
    }

    /// The dictionary of units. Constraints give only their codes, and do not name the dictionary.
    async fn units(&self) -> Result<Arc<Entries>> {
        let index = self.entries(DictionaryQuery::index()).await?;
        match guesses::UNIT_DICTIONARY.iter().find_map(|name| Choice::find(&index.choices, name)) {
            Some(found) => self.entries(DictionaryQuery::new(&found.code)).await,
            None => Ok(Arc::default()),
        }
    }

    async fn entries(&self, query: DictionaryQuery) -> Result<Arc<Entries>> {
        let load = async {
            match self.dictionary(&query).await {
                Ok(dictionary) => Ok(Entries::new(&dictionary.values)),
                Err(error) if error::is_refusal(&error) && error.status() >= Some(400) => {
                    Ok(Entries::default())
                }
                Err(error) => Err(error),
            }
        };
        self.cache.get(&query.name, load).await
    }
}

/// The Russian text, or failing that any other.
pub(crate) fn russian(texts: &Translations) -> Option<&str> {
    texts.get(&Language::Ru).or_else(|| texts.values().next()).map(|text| text.trim())
}

/// `code` with its names, the Russian one first.
pub(crate) fn choice(code: &str, names: &Translations) -> Choice {
    let mut choice = Choice::new(code);
    for name in russian(names).into_iter().chain(names.values().map(|name| name.trim())) {
        if !name.is_empty() && !choice.names.iter().any(|known| known == name) {
            choice.names.push(name.to_owned());
        }
    }
    choice
}

fn unit_symbol(code: &str) -> Option<&'static str> {
    guesses::UNIT_SYMBOLS.iter().find(|(known, _)| *known == code).map(|(_, symbol)| *symbol)
}
