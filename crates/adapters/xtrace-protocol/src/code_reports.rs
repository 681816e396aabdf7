//! Neutral reports: sending one, finding it again, and reading its result.

use std::collections::{BTreeSet, HashMap};

use chrono::{DateTime, Utc};
use markirovka_core::{
    Aggregate, CodeOutcome, DocumentId, Error, ErrorKind, MarkingCode, Production, Report,
    ReportState, ReportStatus, Result, Signer, Step,
};
use serde::Deserialize;

use crate::{
    Protocol,
    api::{
        Aggregation, AggregationUnit, Datum, DocumentCode, DocumentError, DocumentOutcome,
        DocumentStatus, DocumentType,
    },
    config::guesses,
    error::require,
    groups::service_group,
    named_values::{Extras, with_texts},
    operations::{AGGREGATION, UTILISATION},
};

fn unknown_report(protocol: &Protocol) -> Error {
    Error::unsupported(format!("{} takes no such report", protocol.system()))
}

pub(crate) async fn send(
    protocol: &Protocol,
    report: &Report,
    signer: Option<&dyn Signer>,
) -> Result<DocumentId> {
    match report {
        Report::Applied { codes, production } => send_applied(protocol, codes, production).await,
        Report::Aggregated { packages, packed_at } => {
            send_aggregated(protocol, packages, *packed_at, signer).await
        }
        _ => Err(unknown_report(protocol)),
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
    protocol: &Protocol,
    codes: &[MarkingCode],
    production: &Production,
) -> Result<DocumentId> {
    let texts =
        Extras::new(protocol.system(), UTILISATION, &production.with, UTILISATION_FIELDS)?.rest();
    let group = service_group(&production.group);
    let report = (protocol.installation.utilisation_body)(codes, production)?;
    let report = with_texts(report, &texts);
    let sent_at = Utc::now();
    let outcome = protocol.send_utilisation(&group, &report).await;
    // To a clock that is a second behind ours, "now" is the future. A refusal registers nothing,
    // so the report is sent again when that time has passed.
    if let (Err(error), Some(produced_at)) = (&outcome, production.produced_at)
        && refuses_a_date(error)
        && produced_at <= sent_at
        && let Ok(wait) = (guesses::CLOCK_MARGIN - (sent_at - produced_at)).to_std()
    {
        tokio::time::sleep(wait).await;
        return protocol.send_utilisation(&group, &report).await.map_err(with_rule_of_dates);
    }
    outcome.map_err(with_rule_of_dates)
}

/// The service's refusal of a date does not say what is wrong with it.
fn with_rule_of_dates(error: Error) -> Error {
    if !refuses_a_date(&error) {
        return error;
    }
    error.context(
        "the service may have refused a date: goods are made after their codes are ordered and not \
         in the future, and have not expired",
    )
}

fn refuses_a_date(error: &Error) -> bool {
    let text = error.to_string().to_lowercase();
    // ИС МПТ gives this code, and may not name the field.
    let may_be_a_date = error.code() == Some("invalid-input-parameter")
        || text.contains("date")
        || text.contains("дата");
    error.kind() == ErrorKind::Invalid && error.code().is_some() && may_be_a_date
}

async fn send_aggregated(
    protocol: &Protocol,
    packages: &[Aggregate],
    packed_at: DateTime<Utc>,
    signer: Option<&dyn Signer>,
) -> Result<DocumentId> {
    let values = packages.first().map(|package| package.with.clone()).unwrap_or_default();
    let are_shared = packages.iter().all(|package| package.with == values);
    require(
        protocol.system(),
        &AGGREGATION,
        are_shared,
        "the packages of one report must share their further values",
    )?;
    let mut extras = Extras::new(protocol.system(), AGGREGATION, &values, AGGREGATION_FIELDS)?;
    let should_be_unbundled = extras.flag("shouldBeUnbundled")?;
    let units =
        packages.iter().map(|package| AggregationUnit { should_be_unbundled, ..unit(package) });
    protocol
        .report_aggregation_with(&Aggregation::new(packed_at, units), &extras.rest(), signer)
        .await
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
    protocol: &Protocol,
    report: &Report,
    since: DateTime<Utc>,
) -> Result<Vec<DocumentId>> {
    match report {
        Report::Applied { codes, .. } => {
            let wanted = Codes::loose(codes);
            let is_same = |stored: StoredUtilisation| Codes::loose(&stored.sntins) == wanted;
            protocol
                .find_documents(Step::Applied, Some(DocumentType::Utilisation), since, is_same)
                .await
        }
        Report::Aggregated { packages, .. } => {
            let wanted = Codes::packed(packages.iter().map(|it| (&it.package, &it.contents)));
            let is_same = |stored: StoredAggregation| {
                let units = stored.aggregation_units.iter();
                Codes::packed(units.map(|unit| (&unit.unit_serial_number, &unit.codes))) == wanted
            };
            protocol
                .find_documents(Step::Aggregated, Some(DocumentType::Aggregation), since, is_same)
                .await
        }
        _ => Err(unknown_report(protocol)),
    }
}

pub(crate) fn status(outcome: DocumentOutcome) -> ReportStatus {
    let changed_nothing =
        !outcome.codes.is_empty() && !outcome.codes.iter().any(DocumentCode::is_accepted);
    let mut status = ReportStatus::new(match outcome.document.status {
        _ if outcome.is_success() => ReportState::Accepted,
        DocumentStatus::Error => ReportState::Rejected,
        DocumentStatus::Success if changed_nothing => ReportState::Rejected,
        _ => ReportState::PartlyAccepted,
    });
    let refused: BTreeSet<u32> =
        outcome.codes.iter().filter(|row| !row.is_accepted()).map(|row| row.index).collect();
    let mut reasons = HashMap::<_, Vec<_>>::new();
    for error in &outcome.errors {
        let about_a_code = matches!(error.property_name.as_deref(), Some("CODE" | "cis"));
        match error.index.filter(|index| about_a_code && refused.contains(index)) {
            Some(index) => reasons.entry(index).or_default().push(describe(error)),
            None => status.errors.push(format!("{}{}", place(error), describe(error))),
        }
    }
    for row in outcome.codes {
        // A rejected document was carried out for no code, even one that had no fault of its own.
        let accepted = row.is_accepted() && status.state != ReportState::Rejected;
        let mut reason = reasons.remove(&row.index).map(|all| all.join("; ")).or(row.result);
        if row.unchanged {
            let warning = reason.as_deref().unwrap_or("WARNING");
            reason = Some(format!("the service left it as it was: {warning}"));
        }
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
