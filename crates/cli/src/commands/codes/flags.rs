//! Flags that several `codes` commands share.

use std::ops::RangeInclusive;

use clap::{Args, ValueEnum};
use markirovka::{
    Error, IdentificationCode, NamedValues, PackageCode, ProductGroup, Release, Result,
    workflows::{CodeKind, Job, Stock},
};

use crate::{
    app::{App, wrong_usage},
    systems::{System, SystemName},
};

pub(super) const PURPOSES: [&str; 4] = ["primary", "remains", "remarking", "commission"];

#[derive(Debug, Args)]
pub(super) struct Service {
    /// The system that issues the codes [default: that of the job or the codes, or else asl, or else
    /// the only one that has settings]
    #[arg(long, visible_alias = "from", value_parser = SystemName::of_codes(), ignore_case = true)]
    system: Option<SystemName>,
}

impl Service {
    pub(super) fn named(&self, app: &App) -> Result<Option<System>> {
        self.system.as_ref().map(|name| app.system(name)).transpose()
    }

    pub(super) fn or_usual(&self, app: &App) -> Result<System> {
        self.or_else(app, None)
    }

    /// The system that was named, or else the one that issued codes of `kind`.
    pub(super) fn or_that_of(&self, app: &App, kind: Option<&CodeKind>) -> Result<System> {
        self.or_else(app, kind.map(|kind| kind.system.as_str()))
    }

    pub(super) fn or_else(&self, app: &App, name: Option<&str>) -> Result<System> {
        match self.named(app)?.or_else(|| System::named(name?)) {
            Some(system) => Ok(system),
            None => app.usual_code_system(),
        }
    }
}

#[derive(Debug, Args)]
pub(super) struct Further {
    /// A further value, which reaches the service under this name
    #[arg(long, value_name = "NAME=VALUE", value_parser = parse_named)]
    with: Vec<(String, String)>,
}

impl Further {
    pub(super) fn values(&self) -> NamedValues {
        self.with.iter().cloned().collect()
    }
}

fn parse_named(text: &str) -> Result<(String, String), &'static str> {
    let pair = text.split_once('=').filter(|(name, _)| !name.trim().is_empty());
    pair.map(|(name, value)| (name.trim().into(), value.into())).ok_or("write it as NAME=VALUE")
}

#[derive(Debug, Clone, Copy, ValueEnum)]
pub(super) enum ReleaseFlag {
    /// The goods are brought in from another country
    Import,
    /// The goods are made in the system's country
    Production,
}

impl From<ReleaseFlag> for Release {
    fn from(flag: ReleaseFlag) -> Self {
        match flag {
            ReleaseFlag::Import => Self::Import,
            ReleaseFlag::Production => Self::Production,
        }
    }
}

pub(super) fn parse_range(text: &str) -> Result<RangeInclusive<u64>, &'static str> {
    let (first, last) = text.split_once(['-', '–']).unwrap_or((text, text));
    match (first.trim().parse(), last.trim().parse()) {
        (Ok(first @ 1..), Ok(last)) if first <= last => Ok(first..=last),
        _ => Err("write it as 101-250; a job's codes are counted from 1"),
    }
}

/// The job `name`, or the `range` of it.
pub(super) async fn job(app: &App, name: &str, range: Option<RangeInclusive<u64>>) -> Result<Job> {
    let unknown =
        || Error::config(format!("the store has no job \"{name}\"; codes jobs lists them"));
    let stock = app.existing_stock().await?.ok_or_else(unknown)?;
    let job = stock.job(name).await?.ok_or_else(unknown)?;
    match range {
        Some(range) => job.part(range).map_err(wrong_usage),
        None => Ok(job),
    }
}

/// What the store's codes in or under `code` were ordered as, if it has them.
pub(super) async fn kind_of(app: &App, code: Option<&PackageCode>) -> Result<Option<CodeKind>> {
    let (Some(code), Some(store)) = (code, app.store.if_usable().await) else { return Ok(None) };
    let stock = Stock::new(store.clone());
    let mut code = code.clone();
    // A pallet, a box, a group pack and a unit.
    for _ in 0..4 {
        let Some(record) = stock.find(&code).await? else { break };
        match record.contents.into_iter().next() {
            Some(inner) if record.kind.is_none() => code = inner,
            _ => return Ok(record.kind),
        }
    }
    Ok(None)
}

/// The unit that a scan names. `is_list` says that the file holds identification codes.
pub(super) fn unit(
    text: &str,
    group: Option<ProductGroup>,
    is_list: bool,
) -> Result<IdentificationCode> {
    let listed = is_list.then(|| IdentificationCode::listed(text, group).ok()).flatten();
    match listed.filter(IdentificationCode::has_usual_length) {
        Some(code) => Ok(code),
        None => match PackageCode::scanned(text, group) {
            Ok(PackageCode::Shipping(_)) => {
                Err(Error::invalid("this is the SSCC of a box or pallet, and not a unit's code"))
            }
            _ => Ok(IdentificationCode::scanned(text, group)?),
        },
    }
}
