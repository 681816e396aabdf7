//! The report of applied codes: sending it, finding it again, and its result for each code.

use std::{
    collections::{HashMap, HashSet},
    time::Duration,
};

use chrono::{DateTime, Utc};
use markirovka_core::{
    CodeOutcome, DocumentId, Error, ErrorKind, MarkingCode, PackageCode, Production, ReportState,
    ReportStatus, Result, Signer,
};
use markirovka_http::decode_json;
use serde::Deserialize;

use crate::{
    Gismt,
    api::{
        self, CodeResult, Fields, ProductGroup, Receipt, ReceiptFilter, ReceiptState, Utilisation,
        WaitingKind, Workflow,
    },
    config::{day_of, guesses, limits},
    error::{is_refusal, is_refused_or_absent},
    filed::read_code,
    groups,
    named_values::Values,
};

/// The steps of a receipt whose documents hold results for codes.
const RESULT_STEPS: [&str; 2] = ["RNMS_GIS_ROUTED", "RNMS_GIS_PROCESSED"];

impl Gismt {
    pub(crate) async fn report_applied(
        &self,
        codes: &[MarkingCode],
        production: &Production,
        signer: Option<&dyn Signer>,
    ) -> Result<DocumentId> {
        let group = ProductGroup::named(&production.group);
        if groups::is_applied_by_download(&group) {
            return Err(Error::unsupported(format!(
                "the group {group} takes no report of applied codes: the operator makes it after \
                 the download. Go on to pack the goods, or report them as imported or produced"
            )));
        }
        let mut values = Values::new(&production.with);
        let kind = values.text("utilisationType");
        let report = Utilisation::builder()
            .attributes(attributes(&group, production, values)?)
            .product_group(group)
            .maybe_utilisation_type(kind)
            .sntins(codes.to_vec());
        Ok(DocumentId::new(self.send_utilisation_signed_by(&report.build(), signer).await?))
    }

    pub(crate) async fn find_applied(
        &self,
        codes: &[MarkingCode],
        since: DateTime<Utc>,
    ) -> Result<Vec<DocumentId>> {
        let wanted: HashSet<PackageCode> =
            codes.iter().map(|it| it.identification().into()).collect();
        let since = since - guesses::CLOCK_SKEW;
        // The waiting ones come first, or a report that moves on in between is missed.
        let mut found = self.waiting_reports_of(&wanted, since).await?;
        let mut start = since;
        while start < Utc::now() + guesses::CLOCK_SKEW {
            let end = (start + limits::RECEIPT_WINDOW).min(Utc::now() + guesses::CLOCK_SKEW * 2);
            let filter = ReceiptFilter::builder()
                .workflow_types(vec![Workflow::ReportUtilize])
                .start_create_doc_date(start)
                .end_create_doc_date(end);
            for receipt in self.all_receipts(&filter.build()).await? {
                if self.is_receipt_of(&receipt, codes.len(), &wanted).await? {
                    found.push((receipt.source_doc_date, receipt.result_doc_id));
                }
            }
            start = end;
        }
        found.sort();
        let mut seen = HashSet::new();
        found.retain(|(_, id)| seen.insert(id.clone()));
        Ok(found.into_iter().map(|(_, id)| DocumentId::new(id)).collect())
    }

    /// `None` if the station does not know the report. With its `codes`, those that the receipt
    /// does not name get a result too, where its counts settle that.
    pub(crate) async fn applied_status(
        &self,
        report: &DocumentId,
        codes: Option<&[MarkingCode]>,
    ) -> Result<Option<ReportStatus>> {
        let info = match self.report_info(report.as_str()).await {
            // The station's code for a report that it does not know is not published.
            Err(error) if is_refusal(&error) => return Ok(None),
            info => info?,
        };
        let state = match info.report_status {
            api::ReportStatus::Success => ReportState::Accepted,
            api::ReportStatus::Partially => ReportState::PartlyAccepted,
            api::ReportStatus::Failed | api::ReportStatus::Rejected => ReportState::Rejected,
            _ => ReportState::Processing,
        };
        let mut status = ReportStatus::new(state);
        status.errors.extend(info.error_reason.map(|reason| self.pipeline.scrub(&reason)));
        if !matches!(info.report_status, api::ReportStatus::Partially | api::ReportStatus::Failed) {
            return Ok(Some(status));
        }

        let accepted = self.add_results(report, &mut status).await?;
        let receipt = format!("the receipt of {report}");
        if status.codes.is_empty() && status.errors.is_empty() {
            if self.may_yet_show(&receipt, Duration::MAX) {
                return Ok(Some(ReportStatus::new(ReportState::Processing)));
            }
            status
                .errors
                .push(format!("the report is {}, and {receipt} names no code", info.report_status));
        }
        self.has_shown(&receipt);
        let refused = status.codes.iter().filter(|outcome| !outcome.accepted).count();
        if let Some(codes) = codes.filter(|codes| accepted + refused == codes.len()) {
            let named: HashSet<_> = status.codes.iter().map(|it| it.code.clone()).collect();
            let units = codes.iter().map(|code| PackageCode::from(code.identification()));
            let unnamed = units.filter(|unit| !named.contains(unit));
            status.codes.extend(unnamed.map(|unit| CodeOutcome::new(unit, true, None)));
        }
        Ok(Some(status))
    }

    /// Adds what the finished receipts say, and gives how many codes they count as accepted.
    async fn add_results(&self, report: &DocumentId, status: &mut ReportStatus) -> Result<usize> {
        let mut receipts = match self.receipts(report.as_str()).await {
            Err(error) if is_refusal(&error) => Vec::new(),
            receipts => receipts?,
        };
        receipts.retain(|receipt| receipt.state != Some(ReceiptState::InProgress));
        let mut accepted = 0;
        let mut read = HashSet::new();
        let mut places = HashMap::new();
        for step in receipts.iter().flat_map(|receipt| &receipt.operations) {
            let details = step.details.as_ref();
            accepted += details.and_then(|it| it.processed).unwrap_or_default() as usize;
            let has_results =
                RESULT_STEPS.contains(&step.operation_type.as_deref().unwrap_or_default());
            let Some(id) = step.doc_id.as_ref().filter(|_| has_results) else {
                let failed = details.filter(|it| it.state == Some(ReceiptState::Failed));
                let cause = failed.and_then(|it| it.description.as_ref());
                status.errors.extend(cause.map(|cause| self.pipeline.scrub(cause)));
                continue;
            };
            if !read.insert(id) {
                continue;
            }
            for result in self.receipt_document(report.as_str(), id).await?.code_results()? {
                let reason = (result.code != 0).then(|| self.pipeline.scrub(&reason_of(&result)));
                let Some(code) = read_code(&result.cis) else {
                    status.errors.extend(reason.map(|reason| format!("{}: {reason}", result.cis)));
                    continue;
                };
                // A code that passed one step may fail the next.
                let place = *places.entry(code.clone()).or_insert(status.codes.len());
                let outcome = CodeOutcome::new(code, reason.is_none(), reason);
                match status.codes.get_mut(place) {
                    Some(earlier) if earlier.accepted => *earlier = outcome,
                    Some(_) => {}
                    None => status.codes.push(outcome),
                }
            }
        }
        Ok(accepted)
    }

    async fn waiting_reports_of(
        &self,
        wanted: &HashSet<PackageCode>,
        since: DateTime<Utc>,
    ) -> Result<Vec<(Option<DateTime<Utc>>, String)>> {
        let mut found = Vec::new();
        let mut seen = 0;
        for _ in 0..limits::STATION_PAGES {
            let page = match self.waiting_documents(&WaitingKind::UtilisationReport, seen).await {
                // A station without this list keeps no report waiting.
                Err(error)
                    if matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::NotFound) =>
                {
                    break;
                }
                page => page?,
            };
            seen += page.results.len();
            let is_last = page.is_last(seen, limits::DOCUMENT_PAGE);
            for listed in page.results {
                if listed.created_timestamp.is_some_and(|created| created < since) {
                    continue;
                }
                match self.waiting_document(&listed.doc_id).await {
                    Ok(document) if holds_just(&document.json()?, wanted) => {
                        found.push((listed.created_timestamp, listed.doc_id));
                    }
                    Err(error) if !is_refusal(&error) => return Err(error),
                    // It is another report, or it has moved on to the receipts.
                    _ => {}
                }
            }
            if is_last {
                break;
            }
        }
        Ok(found)
    }

    async fn is_receipt_of(
        &self,
        receipt: &Receipt,
        count: usize,
        wanted: &HashSet<PackageCode>,
    ) -> Result<bool> {
        let first = receipt.operations.first();
        let quantity = first.and_then(|step| step.details.as_ref()?.quantity);
        let sent = first.and_then(|step| step.doc_id.as_ref()).or(receipt.source_doc_id.as_ref());
        let Some(sent) = sent.filter(|_| quantity.is_none_or(|it| it as usize == count)) else {
            return Ok(false);
        };
        match self.receipt_document(&receipt.result_doc_id, sent).await {
            Ok(document) => Ok(holds_just(document.content.as_bytes(), wanted)),
            // If this finished report is the lost one, its codes show it.
            Err(error)
                if is_refused_or_absent(&error)
                    && receipt.state != Some(ReceiptState::InProgress) =>
            {
                Ok(false)
            }
            Err(error) => Err(error),
        }
    }
}

fn attributes(group: &ProductGroup, production: &Production, values: Values) -> Result<Fields> {
    let (expiry, series) = match group {
        ProductGroup::Milk => ("expDate", "batchNumber"),
        ProductGroup::Wheelchairs => ("expirationDate", "batchNumber"),
        _ => ("expirationDate", "seriesNumber"),
    };
    let mut fields = Fields::new();
    for (name, time) in
        [("productionDate", production.produced_at), (expiry, production.expires_at)]
    {
        if let Some(time) = time {
            fields.insert(name.to_owned(), day_of(time).to_string().into());
        }
    }
    if let Some(number) = &production.series {
        fields.insert(series.to_owned(), number.as_str().into());
    }
    let further = values.rest(&fields)?;
    fields.extend(further);
    Ok(fields)
}

/// Whether the report `json` has these codes and no others, with or without their checks.
fn holds_just(json: &[u8], wanted: &HashSet<PackageCode>) -> bool {
    #[derive(Deserialize)]
    struct Sent {
        sntins: Vec<String>,
    }
    let Ok(sent) = decode_json::<Sent>(json) else { return false };
    let codes: Option<HashSet<_>> = sent.sntins.iter().map(|text| read_code(text)).collect();
    codes.as_ref() == Some(wanted)
}

fn reason_of(result: &CodeResult) -> String {
    let meaning = match result.code {
        1 => "the code is a duplicate, or was already reported",
        2 | 102 => "the service does not know the code in this product group",
        3 => "the report's attributes are not valid",
        4 => "the code was written off",
        6 => "there is not enough money on the product group's account",
        9 => "the code is someone else's",
        12 => "the product has no card in the national catalog",
        11 | 13 => "the code's weight (3103) is missing, or must not be there",
        14 => "the code's volume (335Y) is missing",
        31 => "the expiry date is missing or not valid; give --expires",
        34 => "the production date is missing or not valid; give --produced",
        103 => "the code's check is wrong",
        300 => "the share of alcohol is missing; give --with alcoholVolume=NUMBER",
        301 | 302 => "documentDate or documentNumber is missing; give it with --with",
        _ => "the code was refused",
    };
    format!("{}: {}", result.code, result.description.as_deref().unwrap_or(meaning))
}
