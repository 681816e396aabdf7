//! Neutral reports: sending one, finding it again, and reading its result.

use std::collections::{BTreeSet, HashMap};

use chrono::{DateTime, Utc};
use futures::TryStreamExt;
use markirovka_core::{
    Aggregate, CodeOutcome, DocumentId, Error, ErrorKind, MarkingCode, Production, Report,
    ReportState, ReportStatus, Result, Signer, Step,
};
use serde::{Deserialize, de::DeserializeOwned};

use crate::{
    Asl,
    api::{
        Aggregation, AggregationUnit, Datum, DocumentError, DocumentFilter, DocumentOutcome,
        DocumentStatus, DocumentType, Utilisation,
    },
    code_records::step_of,
    config::guesses,
    error::{found, local, require},
    groups::service_group,
    named_values::Extras,
    operations::{AGGREGATION, DOCUMENT_CONTENT, SYSTEM, UTILISATION},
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
        Report::Applied { codes, production } => send_applied(asl, codes, production).await,
        Report::Aggregated { packages, packed_at } => {
            send_aggregated(asl, packages, *packed_at, signer).await
        }
        _ => Err(unknown_report()),
    }
}

/// The fields of a utilisation report that the adapter fills.
const UTILISATION_FIELDS: &[&str] = &[
    "businessPlaceId",
    "expirationDate",
    "manufacturerCountry",
    "productGroup",
    "productionDate",
    "releaseType",
    "seriesNumber",
    "sntins",
];

/// The fields of an aggregation report and of its packages that the adapter fills.
const AGGREGATION_FIELDS: &[&str] = &[
    "aggregationItemsCount",
    "aggregationUnitCapacity",
    "aggregationUnits",
    "businessPlaceId",
    "codes",
    "documentDate",
    "unitSerialNumber",
];

async fn send_applied(
    asl: &Asl,
    codes: &[MarkingCode],
    production: &Production,
) -> Result<DocumentId> {
    let texts = Extras::new(UTILISATION, &production.with, UTILISATION_FIELDS)?.rest();
    let group = service_group(&production.group);
    let report = Utilisation {
        production_date: production.produced_at,
        expiration_date: production.expires_at,
        series_number: production.series.clone(),
        ..Utilisation::new(group, production.country, codes.iter().cloned())
    };
    let sent_at = Utc::now();
    let outcome = asl.report_utilisation_with(&report, &texts).await;
    // To a clock that is a second behind ours, "now" is the future. A refusal registers nothing,
    // so the report is sent again when that time has passed.
    if let (Err(error), Some(produced_at)) = (&outcome, production.produced_at)
        && refuses_a_date(error)
        && produced_at <= sent_at
        && let Ok(wait) = (guesses::CLOCK_MARGIN - (sent_at - produced_at)).to_std()
    {
        tokio::time::sleep(wait).await;
        return asl.report_utilisation_with(&report, &texts).await;
    }
    outcome
}

fn refuses_a_date(error: &Error) -> bool {
    let text = error.to_string().to_lowercase();
    error.kind() == ErrorKind::Invalid
        && error.code().is_some()
        && (text.contains("date") || text.contains("дата"))
}

async fn send_aggregated(
    asl: &Asl,
    packages: &[Aggregate],
    packed_at: DateTime<Utc>,
    signer: Option<&dyn Signer>,
) -> Result<DocumentId> {
    let values = packages.first().map(|package| package.with.clone()).unwrap_or_default();
    let are_shared = packages.iter().all(|package| package.with == values);
    require(
        &AGGREGATION,
        are_shared,
        "the packages of one report must share their further values",
    )?;
    let mut extras = Extras::new(AGGREGATION, &values, AGGREGATION_FIELDS)?;
    let should_be_unbundled = extras.flag("shouldBeUnbundled")?;
    let units =
        packages.iter().map(|package| AggregationUnit { should_be_unbundled, ..unit(package) });
    asl.report_aggregation_with(&Aggregation::new(packed_at, units), &extras.rest(), signer).await
}

fn unit(package: &Aggregate) -> AggregationUnit {
    let unit = AggregationUnit::new(package.package.clone(), package.contents.iter().cloned());
    match package.capacity {
        Some(capacity) => unit.capacity(capacity as usize),
        None => unit,
    }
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
}

/// Documents cannot be searched by anything of the sender's, so each recent one is compared.
pub(crate) async fn find(
    asl: &Asl,
    report: &Report,
    since: DateTime<Utc>,
) -> Result<Vec<DocumentId>> {
    match report {
        Report::Applied { codes, .. } => {
            let wanted = Codes::loose(codes);
            let is_same = |stored: StoredUtilisation| Codes::loose(&stored.sntins) == wanted;
            find_by_step(asl, Step::Applied, since, is_same).await
        }
        Report::Aggregated { packages, .. } => {
            let wanted = Codes::packed(packages.iter().map(|it| (&it.package, &it.contents)));
            let is_same = |stored: StoredAggregation| {
                let units = stored.aggregation_units.iter();
                Codes::packed(units.map(|unit| (&unit.unit_serial_number, &unit.codes))) == wanted
            };
            find_by_step(asl, Step::Aggregated, since, is_same).await
        }
        _ => Err(unknown_report()),
    }
}

/// The documents of `step` since about `since` whose content `is_same`, oldest first.
pub(crate) async fn find_by_step<T: DeserializeOwned>(
    asl: &Asl,
    step: Step,
    since: DateTime<Utc>,
    is_same: impl Fn(T) -> bool,
) -> Result<Vec<DocumentId>> {
    // The manual's dictionary has no other type of ours, and the filter may refuse one.
    let searched = match step {
        Step::Applied => Some(DocumentType::Utilisation),
        Step::Aggregated => Some(DocumentType::Aggregation),
        _ => None,
    };
    let filter = DocumentFilter {
        types: searched.clone().map(|kind| vec![kind]),
        date_from: since.checked_sub_signed(guesses::CLOCK_SKEW),
        ..DocumentFilter::default()
    };
    let mut recent: Vec<_> = asl.documents(filter).try_collect().await?;
    recent.retain(|document| match (&document.document_type, &searched) {
        (Some(kind), Some(searched)) => kind == searched,
        (Some(kind), None) => step_of(kind) == Some(step),
        (None, searched) => searched.is_some(),
    });
    recent.reverse();
    recent.sort_by_key(|document| document.create_date);
    let mut same = Vec::new();
    for id in recent.into_iter().map(|document| document.document_id) {
        if is_same(listed_content(asl, &id).await?) {
            same.push(id);
        }
    }
    Ok(same)
}

/// A listed document that cannot be read yet is an error: skipping it could have it sent again.
pub(crate) async fn listed_content<T: DeserializeOwned>(asl: &Asl, id: &DocumentId) -> Result<T> {
    let Some(content) = found(asl.document_content(id).await)? else {
        let message = format!("document {id} is listed and cannot be read yet");
        return Err(local(&DOCUMENT_CONTENT, ErrorKind::Unavailable, message));
    };
    content.decode().map_err(|error| error.with_origin(SYSTEM, DOCUMENT_CONTENT.name))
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
