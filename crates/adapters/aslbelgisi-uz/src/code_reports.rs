//! Neutral reports: sending one, finding it again, and reading its result.

use std::collections::{BTreeSet, HashMap};

use chrono::{DateTime, Utc};
use futures::TryStreamExt;
use markirovka_core::{
    Aggregate, CodeOutcome, DocumentId, Error, ErrorKind, Report, ReportState, ReportStatus,
    Result, Signer,
};
use serde::Deserialize;

use crate::{
    Asl,
    api::{
        Aggregation, AggregationUnit, Datum, DocumentContent, DocumentError, DocumentFilter,
        DocumentOutcome, DocumentStatus, DocumentType, Utilisation,
    },
    config::guesses,
    error::{found, local},
    operations::{DOCUMENT_CONTENT, SYSTEM},
};

fn unknown_report() -> Error {
    Error::unsupported(format!("{SYSTEM} takes no such report"))
}

pub(crate) async fn send(
    asl: &Asl,
    report: &Report,
    signer: Option<&dyn Signer>,
) -> Result<DocumentId> {
    match report {
        Report::Applied { codes, production } => {
            let group = production.group.as_str().into();
            let report = Utilisation {
                production_date: production.produced_at,
                expiration_date: production.expires_at,
                series_number: production.series.clone(),
                ..Utilisation::new(group, production.country, codes.iter().cloned())
            };
            asl.report_utilisation(&report).await
        }
        Report::Aggregated { packages, packed_at } => {
            let report = Aggregation::new(*packed_at, packages.iter().map(unit));
            asl.report_aggregation(&report, signer).await
        }
        _ => Err(unknown_report()),
    }
}

fn unit(package: &Aggregate) -> AggregationUnit {
    let unit = AggregationUnit::new(package.package.clone(), package.contents.iter().cloned());
    unit.capacity(package.capacity.map_or(package.contents.len(), |capacity| capacity as usize))
}

/// The codes of a report in no order, each with the package that it goes into, if any.
#[derive(PartialEq)]
struct Codes(BTreeSet<(String, String)>);

#[derive(Deserialize)]
struct StoredUtilisation {
    sntins: Vec<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct StoredAggregation {
    aggregation_units: Vec<StoredUnit>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct StoredUnit {
    unit_serial_number: String,
    codes: Vec<String>,
}

impl Codes {
    /// Separators are ignored: the manual's example of a stored report has lost them.
    fn loose(codes: &[impl AsRef<str>]) -> Self {
        Self(codes.iter().map(|it| (it.as_ref().replace('\u{1d}', ""), String::new())).collect())
    }

    fn packed<'a, C: ToString + 'a>(packages: impl Iterator<Item = (&'a C, &'a Vec<C>)>) -> Self {
        let pairs = packages.flat_map(|(package, contents)| {
            contents.iter().map(|code| (code.to_string(), package.to_string()))
        });
        Self(pairs.collect())
    }

    fn stored(kind: &DocumentType, content: &DocumentContent) -> Result<Self> {
        if *kind == DocumentType::Utilisation {
            return Ok(Self::loose(&content.decode::<StoredUtilisation>()?.sntins));
        }
        let units = content.decode::<StoredAggregation>()?.aggregation_units;
        Ok(Self::packed(units.iter().map(|unit| (&unit.unit_serial_number, &unit.codes))))
    }
}

/// Documents cannot be searched by anything of the sender's, so each recent one is compared.
pub(crate) async fn find(
    asl: &Asl,
    report: &Report,
    since: DateTime<Utc>,
) -> Result<Vec<DocumentId>> {
    let (kind, wanted) = match report {
        Report::Applied { codes, .. } => (DocumentType::Utilisation, Codes::loose(codes)),
        Report::Aggregated { packages, .. } => {
            let packages = packages.iter().map(|it| (&it.package, &it.contents));
            (DocumentType::Aggregation, Codes::packed(packages))
        }
        _ => return Err(unknown_report()),
    };
    let mut filter = DocumentFilter::default().types([kind.clone()]);
    filter.date_from = since.checked_sub_signed(guesses::CLOCK_SKEW);
    let mut recent: Vec<_> = asl.documents(filter).try_collect().await?;
    recent.retain(|document| document.document_type.as_ref().is_none_or(|it| *it == kind));
    recent.reverse();
    recent.sort_by_key(|document| document.create_date);
    let mut same = Vec::new();
    for id in recent.into_iter().map(|document| document.document_id) {
        // It may be the very one, so "not found" must not read as "never sent".
        let content = found(asl.document_content(&id).await)?.ok_or_else(|| {
            let message = format!("document {id} is listed and cannot be read yet");
            local(&DOCUMENT_CONTENT, ErrorKind::Unavailable, message)
        })?;
        let stored = Codes::stored(&kind, &content);
        if stored.map_err(|error| error.with_origin(SYSTEM, DOCUMENT_CONTENT.name))? == wanted {
            same.push(id);
        }
    }
    Ok(same)
}

pub(crate) fn status(outcome: DocumentOutcome) -> ReportStatus {
    let mut status = ReportStatus::new(match outcome.document.status {
        _ if outcome.is_success() => ReportState::Accepted,
        DocumentStatus::Error => ReportState::Rejected,
        _ => ReportState::PartlyAccepted,
    });
    let refused: BTreeSet<u32> =
        outcome.codes.iter().filter(|row| !row.is_accepted()).map(|row| row.index).collect();
    let mut reasons = HashMap::<_, Vec<_>>::new();
    for error in &outcome.errors {
        let about_a_code = error.property_name.as_deref() == Some("CODE");
        match error.index.filter(|index| about_a_code && refused.contains(index)) {
            Some(index) => reasons.entry(index).or_default().push(describe(error)),
            None => status.errors.push(format!("{}{}", place(error), describe(error))),
        }
    }
    for row in outcome.codes {
        // A rejected document was carried out for no code, even one that had no fault of its own.
        let accepted = row.is_accepted() && status.state != ReportState::Rejected;
        let reason = reasons.remove(&row.index).map(|all| all.join("; ")).or(row.result);
        match row.code.package() {
            Some(code) => status.codes.push(CodeOutcome::new(code, accepted, reason)),
            None if accepted => {}
            None => status.errors.push(format!("{}: {}", row.code, reason.unwrap_or_default())),
        }
    }
    status
}

fn place(error: &DocumentError) -> String {
    match (&error.property_name, error.index) {
        (Some(name), Some(index)) => format!("{name} {index}: "),
        (Some(name), None) => format!("{name}: "),
        (None, _) => String::new(),
    }
}

fn describe(error: &DocumentError) -> String {
    let code = error.error_code.as_deref().unwrap_or("refused");
    match &error.error_tags {
        Datum::Map(tags) if !tags.is_empty() => format!("{code} ({})", error.error_tags),
        _ => code.to_owned(),
    }
}
