//! What a statement's packages hold, down to their consumer units.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use markirovka_core::{Aggregate, Error, ErrorKind, Gtin, PackageCode, Result, Statement};
use markirovka_xtrace_protocol::{Record, Records};

use crate::{Asl, api::CodeId, operations::SYSTEM};

/// A statement that names only outermost codes, and has all that is in them.
pub(super) struct Opened {
    pub(super) statement: Statement,
    /// The records of those codes and of the packages in them.
    pub(super) records: Records,
}

/// Asks the service what the packages hold. The caller's word counts where the service has none.
pub(super) async fn open(asl: &Asl, statement: &Statement) -> Result<Opened> {
    let stated: BTreeMap<_, _> =
        statement.packages.iter().map(|packed| (&packed.package, &packed.contents)).collect();
    let mut records = Records::new();
    let mut packages = Vec::new();
    let mut seen = HashSet::new();
    let mut level = statement.codes.clone();
    while !level.is_empty() {
        level.retain(|code| seen.insert(code.clone()));
        records.extend(asl.protocol.records(&level).await?);
        let mut next_level = Vec::new();
        for code in level {
            let record = records.get(&code);
            let is_package = match record {
                Some(record) => record.is_package,
                None => code.marked().is_none() || stated.contains_key(&code),
            };
            if !is_package {
                continue;
            }
            let mut contents = match record {
                Some(record) => told_contents(asl, record).await?,
                None => Vec::new(),
            };
            let holds_only_units =
                !contents.is_empty() && record.is_some_and(|record| record.holds_only_units);
            if contents.is_empty() {
                contents = stated.get(&code).ok_or_else(|| unknown_contents(&code))?.to_vec();
            }
            if !holds_only_units {
                next_level.extend(contents.iter().cloned());
            }
            packages.push(Aggregate::new(code, contents));
        }
        level = next_level;
    }
    let mut covered: HashSet<_> = packages.iter().flat_map(|packed| &packed.contents).collect();
    let outermost = statement.codes.iter().filter(|code| covered.insert(code)).cloned().collect();
    let mut statement = statement.clone();
    statement.codes = outermost;
    statement.packages = packages;
    Ok(Opened { statement, records })
}

/// A supplier's package shows its contents only to the check of its owner.
async fn told_contents(asl: &Asl, record: &Record) -> Result<Vec<PackageCode>> {
    if let Some(contents) = &record.facts.contents {
        return Ok(contents.clone());
    }
    let Some(owner) = record.owner_tin.as_ref().or(record.issuer_tin.as_ref()) else {
        return Ok(Vec::new());
    };
    let owned = match asl.check_owner(owner, &[record.facts.code.clone().into()]).await {
        Ok(check) => check.results,
        Err(error) if error.kind() == ErrorKind::Forbidden => Vec::new(),
        Err(error) => return Err(error),
    };
    let children = owned.iter().flat_map(|package| &package.children);
    Ok(children.map(CodeId::package).collect::<Option<_>>().unwrap_or_default())
}

fn unknown_contents(package: &PackageCode) -> Error {
    let message =
        format!("the service shows nothing inside {package}: report its aggregation first");
    Error::invalid(message).context(SYSTEM)
}

/// For each of the statement's codes, in order, its consumer units by product.
pub(super) fn units_by_code(statement: &Statement) -> Vec<BTreeMap<Gtin, u32>> {
    let packages: BTreeSet<_> = statement.packages.iter().map(|packed| &packed.package).collect();
    let count = |tree: Vec<&PackageCode>| {
        let mut counts = BTreeMap::new();
        let units = tree.into_iter().filter(|code| !packages.contains(code));
        for unit in units.filter_map(PackageCode::marked) {
            *counts.entry(unit.gtin()).or_insert(0) += 1;
        }
        counts
    };
    statement.trees().map(count).collect()
}

/// All the statement's consumer units, by product.
pub(super) fn units(statement: &Statement) -> BTreeMap<Gtin, u32> {
    let mut totals = BTreeMap::new();
    for (gtin, count) in units_by_code(statement).into_iter().flatten() {
        *totals.entry(gtin).or_insert(0) += count;
    }
    totals
}
