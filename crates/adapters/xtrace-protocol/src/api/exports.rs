//! Lists of the codes that the account owns, delivered as zip files (chapter 8).

use std::{
    io::{Cursor, Read},
    time::Duration,
};

use chrono::{DateTime, Utc};
use markirovka_core::{Error, ErrorKind, Gtin, Result, setters};
use markirovka_http::{Request, decode_json};
use serde::{Deserialize, Serialize, Serializer, ser};
use zip::ZipArchive;

use super::{
    CodeDetails, CodeStatus, EmissionType, ExportStatus, PackageType, ProductGroup, ReleaseMethod,
};
use crate::{
    Protocol,
    config::limits,
    error::local,
    operations::{CREATE_EXPORT, EXPORT_RESULT, EXPORT_STATUS},
    wire::{self, requests},
};

requests! {
    /// Which of the account's codes to export. A file may not pass 1 MB, so narrow large lists.
    pub struct ExportFilter {
        /// The product.
        pub gtin: Gtin,
        /// Only codes of this card.
        pub product_id: Option<String>,
        /// Only codes of the product with exactly this name, in any language.
        pub product_name: Option<String>,
        /// Only codes in one of these groups.
        #[serde(rename = "productGroupId", serialize_with = "group_ids")]
        pub product_groups: Option<Vec<ProductGroup>>,
        /// Only codes on one of these kinds of package.
        pub package_type: Option<Vec<PackageType>>,
        /// Only codes made at or after this time.
        pub emission_date_from: Option<DateTime<Utc>>,
        /// Only codes made before this time.
        pub emission_date_to: Option<DateTime<Utc>>,
        /// Only goods made at or after this time.
        pub production_date_from: Option<DateTime<Utc>>,
        /// Only goods made before this time.
        pub production_date_to: Option<DateTime<Utc>>,
        /// Only goods that expire at or after this time.
        pub expiration_date_from: Option<DateTime<Utc>>,
        /// Only goods that expire before this time. The default is now, once a start is given.
        pub expiration_date_to: Option<DateTime<Utc>>,
        /// Only codes in one of these statuses.
        pub status: Option<Vec<CodeStatus>>,
        /// Only codes issued for one of these purposes.
        pub emission_type: Option<Vec<EmissionType>>,
        /// Only goods that entered circulation in one of these ways.
        pub original_release_method: Option<Vec<ReleaseMethod>>,
        /// Only empty packages, or only filled ones.
        pub empty_package: Option<bool>,
        /// Only goods of this batch.
        pub product_series: Option<String>,
    }
}

fn group_ids<S: Serializer>(groups: &Option<Vec<ProductGroup>>, out: S) -> Result<S::Ok, S::Error> {
    let ids: Option<Vec<u32>> = groups.iter().flatten().map(ProductGroup::id).collect();
    ids.ok_or_else(|| ser::Error::custom("name an unknown group by its number"))?.serialize(out)
}

impl ExportFilter {
    /// All the account's codes for `gtin`.
    pub fn new(gtin: Gtin) -> Self {
        Self {
            gtin,
            product_id: None,
            product_name: None,
            product_groups: None,
            package_type: None,
            emission_date_from: None,
            emission_date_to: None,
            production_date_from: None,
            production_date_to: None,
            expiration_date_from: None,
            expiration_date_to: None,
            status: None,
            emission_type: None,
            original_release_method: None,
            empty_package: None,
            product_series: None,
        }
    }
}

setters!(ExportFilter {
    product_id: impl Into<String>,
    product_name: impl Into<String>,
    product_groups: impl Into<Vec<ProductGroup>>,
    package_type: impl Into<Vec<PackageType>>,
    emission_date_from: DateTime<Utc>,
    emission_date_to: DateTime<Utc>,
    production_date_from: DateTime<Utc>,
    production_date_to: DateTime<Utc>,
    expiration_date_from: DateTime<Utc>,
    expiration_date_to: DateTime<Utc>,
    status: impl Into<Vec<CodeStatus>>,
    emission_type: impl Into<Vec<EmissionType>>,
    original_release_method: impl Into<Vec<ReleaseMethod>>,
    empty_package: bool,
    product_series: impl Into<String>,
});

#[derive(Deserialize)]
struct Receipt {
    #[serde(deserialize_with = "wire::id")]
    id: String,
}

#[derive(Deserialize)]
struct Part {
    results: Vec<CodeDetails>,
}

/// The codes in every entry of `archive`, which together may unpack to `limit` bytes.
fn unpack(archive: &[u8], limit: u64) -> Result<Vec<CodeDetails>> {
    fn damaged(cause: impl std::fmt::Display) -> Error {
        Error::new(ErrorKind::Decode, format!("the export is no sound zip file: {cause}"))
    }
    let mut archive = ZipArchive::new(Cursor::new(archive)).map_err(damaged)?;
    let mut codes: Option<Vec<_>> = None;
    let mut left = limit;
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(damaged)?;
        if entry.is_dir() {
            continue;
        }
        // The size that an entry declares is not trusted.
        let mut json = Vec::new();
        entry.take(left.saturating_add(1)).read_to_end(&mut json).map_err(damaged)?;
        left = left.checked_sub(json.len() as u64).ok_or_else(|| {
            Error::new(ErrorKind::TooLarge, format!("the export unpacks to over {limit} bytes"))
        })?;
        codes.get_or_insert_default().extend(decode_json::<Part>(&json)?.results);
    }
    codes.ok_or_else(|| damaged("it holds no file"))
}

#[allow(missing_docs, reason = "`shared_methods!` documents them on each client")]
impl Protocol {
    pub async fn export_codes(
        &self,
        filter: &ExportFilter,
        patience: Duration,
    ) -> Result<Vec<CodeDetails>> {
        let id = self.create_export(filter).await?;
        let failed = |kind, why| {
            Err(local(self.system(), &EXPORT_STATUS, kind, format!("export {id} {why}")))
        };
        let ready = || async {
            match self.export_status(&id).await? {
                ExportStatus::Success => Ok(Some(())),
                ExportStatus::Error => failed(ErrorKind::Invalid, "failed; it may be over 1 MB"),
                ExportStatus::Expired => failed(ErrorKind::NotFound, "has expired"),
                _ => Ok(None),
            }
        };
        self.poll(format!("export {id}"), patience, ready).await?;
        self.export_result(&id).await
    }

    pub async fn create_export(&self, filter: &ExportFilter) -> Result<String> {
        let mut filter = filter.clone();
        for kind in filter.emission_type.iter_mut().flatten() {
            if *kind == EmissionType::Commission {
                *kind = EmissionType::Unknown(self.installation.commission_in_exports.to_owned());
            }
        }
        Ok(self.pipeline.json::<Receipt>(Request::new(CREATE_EXPORT).json(&filter)).await?.id)
    }

    pub async fn export_status(&self, id: &str) -> Result<ExportStatus> {
        let reply = self.pipeline.send(Request::new(EXPORT_STATUS).segment(id)).await?;
        Ok(reply.json::<String>()?.as_str().into())
    }

    pub async fn export_result(&self, id: &str) -> Result<Vec<CodeDetails>> {
        let reply = self.pipeline.send(Request::new(EXPORT_RESULT).segment(id)).await?;
        let archive = reply.body().clone();
        let limit = self.settings.max_export_size.unwrap_or(limits::EXPORT_BYTES);
        let unpacked = tokio::task::spawn_blocking(move || unpack(&archive, limit)).await;
        let stopped = |cause| Error::new(ErrorKind::Decode, format!("unpacking stopped: {cause}"));
        unpacked.map_err(stopped).flatten().map_err(|error| reply.fault(error))
    }
}
