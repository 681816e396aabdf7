//! The transfer of medicines' and devices' codes to their importer (передача КМ, chapter 6).
//!
//! A request names both sides, and the codes' owner confirms it. An importer files the request and
//! waits for its supplier. An owner files both.

use chrono::{DateTime, Utc};
use futures::TryStreamExt;
use markirovka_core::{
    CodeOrders, DocumentId, Error, ErrorKind, NamedValues, Ownership, ReportState, ReportStatus,
    Result, Signer, Statement, Step,
};
use markirovka_xtrace_protocol::{
    error::local,
    named_values::Extras,
    service_group,
    statements::{event_time, in_parts, same_codes},
};
use serde::Deserialize;

use super::{
    contents::{self, Opened},
    note::{Note, Transfer, TransferPart, unprepared},
};
use crate::{
    Asl,
    api::{self, ConfirmationStatus, DocumentStatus, NewTransfer, Resolution, TransferFilter},
    config::{INSTALLATION, guesses},
    groups::needs_transfer,
    operations::{SYSTEM, TRANSFER_REQUEST},
};

const OWNER: &str = "ownerId";
const BUYER: &str = "buyerId";
const GROUNDS: &str = "externalDocumentReference";

/// Takes the transfer's values out of those of a customs statement.
pub(super) fn take_values(values: &mut NamedValues) -> NamedValues {
    [OWNER, BUYER, GROUNDS]
        .into_iter()
        .filter_map(|name| Some((name, values.remove(name)?)))
        .collect()
}

/// What the caller says of a transfer.
pub(super) struct Terms {
    owner_id: Option<u64>,
    buyer_id: Option<u64>,
    texts: NamedValues,
}

impl Terms {
    pub(super) fn new(statement: &Statement, values: &NamedValues) -> Result<Self> {
        event_time(&INSTALLATION, statement)?;
        let filled = ["businessDatetime", "codes", "products"];
        let mut extras = Extras::new(SYSTEM, TRANSFER_REQUEST, values, &filled)?;
        let expected = "a participant's id in the service, which is a number";
        let owner_id = extras.parsed(OWNER, expected)?;
        let buyer_id = extras.parsed(BUYER, expected)?;
        let mut texts = extras.rest();
        if let (None, Some(invoice)) = (texts.get(GROUNDS), &statement.invoice) {
            texts.insert(GROUNDS, invoice);
        }
        Ok(Self { owner_id, buyer_id, texts })
    }
}

pub(super) async fn documents(asl: &Asl, statement: &Statement) -> Result<Vec<Statement>> {
    if !needs_transfer(&service_group(&statement.group)) {
        let message = "only medicines and medical devices are transferred: report `customs`";
        return Err(local(SYSTEM, &TRANSFER_REQUEST, ErrorKind::Unsupported, message));
    }
    let terms = Terms::new(statement, &statement.with)?;
    plan(&contents::open(asl, statement).await?, &terms)
}

/// The documents for those codes that have not changed hands yet.
pub(super) fn plan(opened: &Opened, terms: &Terms) -> Result<Vec<Statement>> {
    let mut suppliers = Vec::new();
    let mut own = Vec::new();
    let mut own_id = None;
    for code in &opened.statement.codes {
        let Some(record) = opened.records.get(code) else { continue };
        if record.has_changed_hands() || record.facts.customs_code.is_some() {
            continue;
        }
        if record.facts.ownership == Ownership::Own {
            own.push(code.clone());
            own_id = own_id.or(record.owner_id);
        } else if !record.is_detailed {
            suppliers.push(code.clone());
        }
    }
    let batches = [
        (suppliers, terms.owner_id, &[TransferPart::Incoming][..]),
        (own, own_id.or(terms.owner_id), &[TransferPart::Outgoing, TransferPart::Confirmation]),
    ];
    let mut documents = Vec::new();
    for (codes, owner_id, parts) in batches {
        for mut document in in_parts(&opened.statement, &codes) {
            let (Some(owner_id), Some(buyer_id)) = (owner_id, terms.buyer_id) else {
                return Err(missing_parties(own_id));
            };
            if owner_id == buyer_id {
                continue;
            }
            document.step = Step::Transferred;
            document.with = terms.texts.clone();
            for &part in parts {
                let note = Note::Transfer(Transfer { part, owner_id, buyer_id });
                documents.push(note.attach(document.clone())?);
            }
        }
    }
    Ok(documents)
}

fn missing_parties(own_id: Option<u64>) -> Error {
    let remedy = match own_id {
        Some(id) => format!(
            "give the importer's id in the service with --with {BUYER}=ID, or {BUYER}={id} if \
             this account is the importer"
        ),
        None => format!(
            "give the service's ids of their owner and of the importer with --with {OWNER}=ID \
             --with {BUYER}=ID"
        ),
    };
    let message =
        format!("these codes must pass to the importer before their customs code: {remedy}");
    local(SYSTEM, &TRANSFER_REQUEST, ErrorKind::Invalid, message)
}

fn noted(document: &Statement) -> Result<Transfer> {
    match Note::of(document) {
        Some(Note::Transfer(transfer)) => Ok(transfer),
        _ => Err(unprepared()),
    }
}

pub(super) async fn file(
    asl: &Asl,
    document: &Statement,
    signer: Option<&dyn Signer>,
) -> Result<DocumentId> {
    let transfer = noted(document)?;
    if transfer.part == TransferPart::Confirmation {
        let patience = asl.protocol.settle_time();
        let request = asl
            .protocol
            .poll("the transfer request", patience, || live_request(asl, document))
            .await?;
        if request.confirmation_status == Some(ConfirmationStatus::Confirmed) {
            return Ok(request.document_id);
        }
        return asl.answer_transfer(&request.document_id, Resolution::Confirmed, signer).await;
    }
    // An open request leaves no mark on the codes, so only the list shows that one was filed.
    if let Some(request) = live_request(asl, document).await? {
        return Ok(request.document_id);
    }
    let request = NewTransfer::new(
        transfer.owner_id,
        transfer.buyer_id,
        event_time(&INSTALLATION, document)?,
        contents::units(document),
        document.codes.iter().cloned(),
    );
    asl.request_transfer_with(&request, &document.with, signer).await
}

/// The latest request for just these codes that is open or was confirmed.
async fn live_request(asl: &Asl, document: &Statement) -> Result<Option<api::Transfer>> {
    let since = Utc::now() - guesses::TRANSFER_LIFETIME;
    let mut requests = requests_since(asl, document, since).await?;
    requests
        .retain(|request| request.status != DocumentStatus::Error && refusal(request).is_none());
    Ok(requests.pop())
}

/// Why a request will never move its codes.
fn refusal(request: &api::Transfer) -> Option<&'static str> {
    match request.confirmation_status {
        Some(ConfirmationStatus::Rejected) => Some("the codes' owner rejected the transfer"),
        Some(ConfirmationStatus::Revoked) => Some("the codes' owner did not answer in time"),
        _ => None,
    }
}

#[derive(Deserialize)]
struct Stored {
    codes: Vec<String>,
}

/// The requests between the two sides for just these codes, oldest first.
async fn requests_since(
    asl: &Asl,
    document: &Statement,
    since: DateTime<Utc>,
) -> Result<Vec<api::Transfer>> {
    let transfer = noted(document)?;
    let mut filter =
        TransferFilter::default().owner_id(transfer.owner_id).buyer_id(transfer.buyer_id);
    filter.date_from = since.checked_sub_signed(guesses::CLOCK_SKEW);
    let listed: Vec<_> = asl.transfers(filter).try_collect().await?;
    let mut same = Vec::new();
    for request in listed.into_iter().rev() {
        let stored: Stored = asl.protocol.listed_content(&request.document_id).await?;
        if same_codes(&stored.codes, &document.codes) {
            same.push(request);
        }
    }
    same.sort_by_key(|request| request.create_date);
    Ok(same)
}

/// No list shows confirmations, so a confirmed request stands for its confirmation.
pub(super) async fn find(
    asl: &Asl,
    document: &Statement,
    since: DateTime<Utc>,
) -> Result<Vec<DocumentId>> {
    let requests = if noted(document)?.part == TransferPart::Confirmation {
        let mut requests = Vec::from_iter(live_request(asl, document).await?);
        requests.retain(|it| it.confirmation_status == Some(ConfirmationStatus::Confirmed));
        requests
    } else {
        requests_since(asl, document, since).await?
    };
    Ok(requests.into_iter().map(|request| request.document_id).collect())
}

/// A request for a supplier's codes is in process until the supplier answers.
pub(super) async fn status(
    asl: &Asl,
    id: &DocumentId,
    document: &Statement,
) -> Result<ReportStatus> {
    let status = asl.report_status(id).await?;
    if noted(document)?.part != TransferPart::Incoming || status.state != ReportState::Accepted {
        return Ok(status);
    }
    let listed = asl.transfers_page(&TransferFilter::default().document_id(id.clone())).await?;
    let request = listed.iter().find(|request| request.document_id == *id);
    if let Some(reason) = request.and_then(refusal) {
        let mut rejected = ReportStatus::new(ReportState::Rejected);
        rejected.errors.push(reason.to_owned());
        return Ok(rejected);
    }
    match request.and_then(|request| request.confirmation_status.as_ref()) {
        Some(ConfirmationStatus::Confirmed) => Ok(status),
        _ => Ok(ReportStatus::new(ReportState::Processing)),
    }
}
