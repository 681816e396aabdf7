//! A report and a statement, seen alike.

use std::collections::{HashMap, HashSet};

use markirovka_core::{
    Aggregate, CodeFacts, CodeState, Country, PackageCode, Packing, Report, Result, Statement, Step,
};
use markirovka_store::internal::{DocumentRow, Ledger};
use serde::Serialize;

use super::job::unit;

/// What is sent to a service. Both forms are stored, each as itself.
#[derive(Debug, Clone, Serialize)]
#[serde(untagged)]
pub(super) enum Document {
    Report(Report),
    Statement(Box<Statement>),
}

impl Document {
    pub(super) async fn load(ledger: Ledger<'_>, row: &DocumentRow) -> Result<Option<Self>> {
        Ok(match row.step {
            Step::Applied | Step::Aggregated => {
                ledger.document_body(row.id).await?.map(Self::Report)
            }
            _ => ledger.document_body(row.id).await?.map(Self::Statement),
        })
    }

    pub(super) fn step(&self) -> Step {
        match self {
            Self::Report(Report::Applied { .. }) => Step::Applied,
            Self::Report(_) => Step::Aggregated,
            Self::Statement(statement) => statement.step,
        }
    }

    pub(super) fn group(&self) -> Option<&str> {
        match self {
            Self::Report(Report::Applied { production, .. }) => Some(&production.group),
            Self::Report(_) => self.packages().first()?.group.as_deref(),
            Self::Statement(statement) => Some(&statement.group),
        }
    }

    pub(super) fn made_in(&self) -> Option<Country> {
        match self {
            Self::Report(Report::Applied { production, .. }) => Some(production.country),
            _ => None,
        }
    }

    /// The packages that an aggregation makes.
    pub(super) fn packages(&self) -> &[Aggregate] {
        match self {
            Self::Report(Report::Aggregated { packages, .. }) => packages,
            _ => &[],
        }
    }

    /// The codes that can each be sent or left out: units, or whole packages.
    pub(super) fn items(&self) -> Vec<PackageCode> {
        match self {
            Self::Report(Report::Applied { codes, .. }) => codes.iter().map(unit).collect(),
            Self::Report(_) => {
                self.packages().iter().map(|packed| packed.package.clone()).collect()
            }
            Self::Statement(statement) => statement.codes.clone(),
        }
    }

    /// For each item, in order, how many codes it counts as.
    pub(super) fn weights(&self) -> Vec<u64> {
        match self {
            Self::Report(Report::Applied { codes, .. }) => vec![1; codes.len()],
            Self::Report(_) => {
                self.packages().iter().map(|packed| packed.contents.len() as u64 + 1).collect()
            }
            Self::Statement(statement) => {
                let packages: HashSet<_> =
                    statement.packages.iter().map(|packed| &packed.package).collect();
                let units =
                    |tree: Vec<_>| tree.iter().filter(|code| !packages.contains(*code)).count();
                statement.trees().map(|tree| units(tree).max(1) as u64).collect()
            }
        }
    }

    /// The items, and all that is packed into them.
    pub(super) fn all_codes(&self) -> HashSet<PackageCode> {
        let packages = match self {
            Self::Statement(statement) => &statement.packages,
            Self::Report(_) => self.packages(),
        };
        let inside = packages.iter().flat_map(|packed| packed.contents.iter().cloned());
        self.items().into_iter().chain(inside).collect()
    }

    /// Leaves out the items for which `keep` is false.
    pub(super) fn retain(&mut self, keep: impl Fn(&PackageCode) -> bool) {
        match self {
            Self::Report(Report::Applied { codes, .. }) => codes.retain(|code| keep(&unit(code))),
            Self::Report(Report::Aggregated { packages, .. }) => {
                packages.retain(|packed| keep(&packed.package));
            }
            Self::Report(_) => {}
            Self::Statement(statement) if statement.codes.iter().all(&keep) => {}
            Self::Statement(statement) => {
                **statement =
                    statement.about(statement.codes.iter().filter(|code| keep(code)).cloned());
            }
        }
    }
}

pub(super) fn is_on_goods(facts: &CodeFacts) -> bool {
    matches!(
        facts.state,
        Some(CodeState::Applied | CodeState::InCirculation | CodeState::Withdrawn)
    )
}

/// Whether the service has `packed` with just these contents, or `None` if it does not tell.
pub(super) fn is_packed(
    packed: &Aggregate,
    facts: &HashMap<PackageCode, CodeFacts>,
) -> Option<bool> {
    let told = facts.get(&packed.package).and_then(|package| package.contents.as_ref());
    if told.is_some_and(|contents| contents.len() != packed.contents.len()) {
        return Some(false);
    }
    for code in &packed.contents {
        match &facts.get(code)?.packing {
            Packing::Inside(parent) if *parent == packed.package => {}
            Packing::Inside(_) | Packing::Loose => return Some(false),
            _ => {
                return told.map(|contents| packed.contents.iter().all(|it| contents.contains(it)));
            }
        }
    }
    Some(true)
}
