//! Finding a notice whose reply was lost. Its time is not compared, since each attempt has its own.

use chrono::{DateTime, Utc};
use markirovka_core::{Country, DocumentId, PackageCode, Result, Step};
use markirovka_xtrace_protocol::{Protocol, statements::same_codes};
use serde::Deserialize;

use super::notice::Notice;
use crate::api::{CodeId, DocumentType, ReturnReason, WithdrawalReason, WithdrawalType};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct StoredImport {
    codes: Vec<String>,
    #[serde(default, deserialize_with = "markirovka_http::lenient::or_none")]
    export_country: Option<Country>,
    customs_declaration: Option<StoredDeclaration>,
}

#[derive(Deserialize)]
struct StoredDeclaration {
    #[serde(deserialize_with = "markirovka_http::lenient::value")]
    number: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct StoredWithdrawal {
    withdrawal_type: WithdrawalType,
    withdrawal_reason: WithdrawalReason,
    codes: Vec<StoredCode>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct StoredReturn {
    return_reason: ReturnReason,
    codes: Vec<StoredCode>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct StoredCode {
    code: CodeId,
    partial_quantity: Option<serde::de::IgnoredAny>,
}

fn same_whole_codes(stored: &[StoredCode], codes: &[PackageCode]) -> bool {
    let named: Vec<_> = stored.iter().map(|line| line.code.to_string()).collect();
    stored.iter().all(|line| line.partial_quantity.is_none()) && same_codes(&named, codes)
}

pub(super) async fn find(
    protocol: &Protocol,
    notice: &Notice,
    codes: &[PackageCode],
    since: DateTime<Utc>,
) -> Result<Vec<DocumentId>> {
    match notice {
        Notice::Import(notice) => {
            let number = notice.customs_declaration.as_ref().map(|it| it.number.clone());
            let is_same = |stored: StoredImport| {
                stored.export_country == Some(notice.export_country)
                    && stored.customs_declaration.map(|it| it.number) == number
                    && same_codes(&stored.codes, codes)
            };
            protocol
                .find_documents(Step::Imported, Some(DocumentType::Import), since, is_same)
                .await
        }
        Notice::Withdrawal(notice) => {
            let is_same = |stored: StoredWithdrawal| {
                stored.withdrawal_type == notice.withdrawal_type
                    && stored.withdrawal_reason == notice.withdrawal_reason
                    && same_whole_codes(&stored.codes, codes)
            };
            // A write-off may be listed under a type of its own.
            let is_write_off = notice.withdrawal_type == WithdrawalType::WriteOff;
            let listed_as = if is_write_off { None } else { Some(DocumentType::Withdrawal) };
            protocol.find_documents(Step::Withdrawn, listed_as, since, is_same).await
        }
        Notice::Return(notice) => {
            let is_same = |stored: StoredReturn| {
                stored.return_reason == notice.return_reason
                    && same_whole_codes(&stored.codes, codes)
            };
            protocol.find_documents(Step::Returned, None, since, is_same).await
        }
    }
}
