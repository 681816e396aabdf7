//! The systems. All that the command line knows of one is in its file, and this list names the files.

mod asl;
mod gismt;
mod ismpt;
mod kmt;
mod natcat;
mod nkt;
mod rmt;
mod sfera;

use std::fmt;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser, ValueParser};
use futures::future::LocalBoxFuture;
use markirovka::{GroupCapabilities, Release, Result};

use crate::{
    client::{Client, Setup},
    sandbox::{Simulator, Site},
};

/// The order is that of the sandbox's ports, and decides which system a country's name means.
const ALL: &[&Definition] = &[
    &kmt::KMT,
    &nkt::NKT,
    &rmt::RMT,
    &asl::ASL,
    &sfera::SFERA,
    &natcat::NATCAT,
    &gismt::GISMT,
    &ismpt::ISMPT,
];

pub(crate) struct Definition {
    pub(crate) name: &'static str,
    /// For `--help`.
    pub(crate) about: &'static str,
    /// Its country's two letters, in lower case.
    pub(crate) country: Option<&'static str>,
    /// Its settings beside those of every connection.
    pub(crate) settings: &'static [&'static [&'static str]],
    pub(crate) connect: fn(Setup<'_>) -> Result<Client>,
    pub(crate) simulate: fn(Site) -> LocalBoxFuture<'static, Result<Simulator>>,
    /// For a system that issues codes: the steps of a product group, which need no account.
    pub(crate) groups: Option<fn(&str, Option<Release>) -> GroupCapabilities>,
}

#[derive(Clone, Copy)]
pub(crate) struct System(&'static Definition);

/// What a system is wanted for. A country has one for its cards and another for its codes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Cards,
    Codes,
}

impl System {
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        ALL.iter().copied().map(Self)
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::all().find(|system| system.name.eq_ignore_ascii_case(name))
    }

    pub(crate) fn purpose(self) -> Purpose {
        if self.groups.is_some() { Purpose::Codes } else { Purpose::Cards }
    }

    /// The steps of `group`, if this system issues codes.
    pub(crate) fn group(self, group: &str, release: Option<Release>) -> Option<GroupCapabilities> {
        self.groups.map(|groups| groups(group, release))
    }
}

impl std::ops::Deref for System {
    type Target = Definition;

    fn deref(&self) -> &Definition {
        self.0
    }
}

impl PartialEq for System {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl fmt::Display for System {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name)
    }
}

/// A system as the user names it: by its own name, or by its country's.
#[derive(Debug, Clone)]
pub(crate) struct SystemName {
    word: String,
    purpose: Purpose,
}

impl SystemName {
    pub(crate) fn new(word: &str, purpose: Purpose) -> Self {
        Self { word: word.to_lowercase(), purpose }
    }

    /// Takes any system. A country means its catalog.
    pub(crate) fn any() -> ValueParser {
        Self::parser(System::all(), Purpose::Cards)
    }

    /// Takes a system that issues codes.
    pub(crate) fn of_codes() -> ValueParser {
        Self::parser(System::all().filter(|it| it.purpose() == Purpose::Codes), Purpose::Codes)
    }

    /// The systems that it may mean, the usual one first.
    pub(crate) fn candidates(&self) -> Vec<System> {
        let is_of_country = |system: &System| {
            system.purpose() == self.purpose && system.country == Some(self.word.as_str())
        };
        match System::named(&self.word) {
            Some(system) => vec![system],
            None => System::all().filter(is_of_country).collect(),
        }
    }

    fn parser(systems: impl Iterator<Item = System>, purpose: Purpose) -> ValueParser {
        let mut countries = Vec::new();
        let mut values = Vec::new();
        for system in systems {
            let value = PossibleValue::new(system.name);
            match system.country {
                Some(country) if system.purpose() == purpose && !countries.contains(&country) => {
                    countries.push(country);
                    values.push(
                        value.alias(country).help(format!("{} (also: {country})", system.about)),
                    );
                }
                _ => values.push(value.help(system.about)),
            }
        }
        PossibleValuesParser::new(values).map(move |word| Self::new(&word, purpose)).into()
    }
}

impl fmt::Display for SystemName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.word)
    }
}
