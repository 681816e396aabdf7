//! Taking packages apart (расформирование, 5.5).

use std::{cmp::Reverse, collections::HashSet};

use chrono::{DateTime, Utc};
use markirovka_core::{
    CodeFacts, DocumentId, NamedValues, Ownership, Result, Signer, Standing, Statement, Step,
};
use serde::Deserialize;

use crate::{
    Protocol,
    api::Disaggregation,
    named_values::Extras,
    operations::DISAGGREGATION,
    statements::{event_time, in_parts, same_codes},
};

fn further_values(protocol: &Protocol, statement: &Statement) -> Result<NamedValues> {
    let filled = ["businessDatetime", "codes"];
    Ok(Extras::new(protocol.system(), DISAGGREGATION, &statement.with, &filled)?.rest())
}

/// The documents that an unpacking takes.
pub fn documents(protocol: &Protocol, statement: &Statement) -> Result<Vec<Statement>> {
    further_values(protocol, statement)?;
    event_time(protocol.installation, statement)?;
    // A box takes its pallet apart with it, and the pallet would then be refused: pallets go first.
    let mut packages: Vec<_> = statement.codes.iter().zip(statement.trees()).collect();
    packages.sort_by_key(|(_, tree)| Reverse(tree.len()));
    let mut seen = HashSet::new();
    let codes = packages.into_iter().map(|(code, _)| code).filter(|code| seen.insert(*code));
    Ok(in_parts(statement, &codes.cloned().collect::<Vec<_>>()))
}

/// Files one of those documents.
pub async fn file(
    protocol: &Protocol,
    document: &Statement,
    signer: Option<&dyn Signer>,
) -> Result<DocumentId> {
    let report = Disaggregation::new(
        event_time(protocol.installation, document)?,
        document.codes.iter().cloned(),
    );
    protocol.report_disaggregation_with(&report, &further_values(protocol, document)?, signer).await
}

#[derive(Deserialize)]
struct Stored {
    codes: Vec<String>,
}

/// The documents since about `since` that unpack just these packages.
pub async fn find(
    protocol: &Protocol,
    document: &Statement,
    since: DateTime<Utc>,
) -> Result<Vec<DocumentId>> {
    let is_same = |stored: Stored| same_codes(&stored.codes, &document.codes);
    // ASL BELGISI's dictionary has no type for it, and the filter may refuse one.
    protocol.find_documents(Step::Unpacked, None, since, is_same).await
}

/// How a package stands towards being unpacked.
pub fn standing(code: &CodeFacts) -> Standing {
    match &code.contents {
        // A group pack keeps its own state when it is emptied.
        Some(contents) if contents.is_empty() && code.ownership == Ownership::Own => Standing::Done,
        _ => Standing::usual(Step::Unpacked, code),
    }
}
