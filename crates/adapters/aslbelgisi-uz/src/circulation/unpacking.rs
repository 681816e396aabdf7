//! Taking packages apart (расформирование, 5.5).

use std::{cmp::Reverse, collections::HashSet};

use chrono::{DateTime, Utc};
use markirovka_core::{DocumentId, NamedValues, Result, Signer, Statement, Step};
use serde::Deserialize;

use super::{contents, event_time, same_codes};
use crate::{
    Asl, api::Disaggregation, code_reports, named_values::Extras, operations::DISAGGREGATION,
};

fn further_values(statement: &Statement) -> Result<NamedValues> {
    Ok(Extras::new(DISAGGREGATION, &statement.with, &["businessDatetime", "codes"])?.rest())
}

pub(super) fn documents(statement: &Statement) -> Result<Vec<Statement>> {
    further_values(statement)?;
    event_time(statement)?;
    // A box takes its pallet apart with it, and the pallet would then be refused: pallets go first.
    let mut packages: Vec<_> = statement.codes.iter().zip(statement.trees()).collect();
    packages.sort_by_key(|(_, tree)| Reverse(tree.len()));
    let mut seen = HashSet::new();
    let codes = packages.into_iter().map(|(code, _)| code).filter(|code| seen.insert(*code));
    Ok(contents::in_parts(statement, &codes.cloned().collect::<Vec<_>>()))
}

pub(super) async fn file(
    asl: &Asl,
    document: &Statement,
    signer: Option<&dyn Signer>,
) -> Result<DocumentId> {
    let report = Disaggregation::new(event_time(document)?, document.codes.iter().cloned());
    asl.report_disaggregation_with(&report, &further_values(document)?, signer).await
}

#[derive(Deserialize)]
struct Stored {
    codes: Vec<String>,
}

pub(super) async fn find(
    asl: &Asl,
    document: &Statement,
    since: DateTime<Utc>,
) -> Result<Vec<DocumentId>> {
    let is_same = |stored: Stored| same_codes(&stored.codes, &document.codes);
    code_reports::find_by_step(asl, Step::Unpacked, since, is_same).await
}
