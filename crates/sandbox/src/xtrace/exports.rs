//! Lists of the user's codes, as zip files (chapter 8).

use std::io::{Cursor, Write};

use chrono::{DateTime, TimeDelta, Utc};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use zip::write::{SimpleFileOptions, ZipWriter};

use super::{
    Installation, Simulator,
    ledger::Entry,
    packs::identification,
    terms::{CodeStatus, Package, Purpose, Release},
    wire::{Answer, Call, Period, Refusal, file, ok},
};

const KEPT: TimeDelta = TimeDelta::minutes(60);
const MAX_BYTES: u64 = 1 << 20;
const CODES_PER_ENTRY: usize = 1000;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Export {
    ready: DateTime<Utc>,
    /// Absent when the list came out too large.
    archive: Option<Vec<u8>>,
}

impl Export {
    fn status(&self, now: DateTime<Utc>) -> &'static str {
        match self.archive {
            _ if now < self.ready => "IN_PROCESSING",
            None => "ERROR",
            Some(_) if now - self.ready >= KEPT => "EXPIRED",
            Some(_) => "SUCCESS",
        }
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Filter {
    gtin: String,
    product_id: Option<String>,
    product_name: Option<String>,
    product_group_id: Option<Vec<u32>>,
    package_type: Option<Vec<Package>>,
    emission_date_from: Option<DateTime<Utc>>,
    emission_date_to: Option<DateTime<Utc>>,
    production_date_from: Option<DateTime<Utc>>,
    production_date_to: Option<DateTime<Utc>>,
    expiration_date_from: Option<DateTime<Utc>>,
    expiration_date_to: Option<DateTime<Utc>>,
    status: Option<Vec<CodeStatus>>,
    emission_type: Option<Vec<Purpose>>,
    original_release_method: Option<Vec<Release>>,
    empty_package: Option<bool>,
    product_series: Option<String>,
}

impl Filter {
    fn admits(&self, tin: &str, entry: &Entry) -> bool {
        fn among<T: PartialEq>(wanted: &Option<Vec<T>>, value: Option<T>) -> bool {
            wanted.as_ref().is_none_or(|wanted| value.is_some_and(|it| wanted.contains(&it)))
        }
        let within = |from: Option<_>, to: Option<_>, date: Option<_>| {
            date.map_or(from.or(to).is_none(), |date| Period { from, to }.holds(date))
        };
        entry.owner_tin == tin
            && among(&self.product_group_id, entry.group.map(|group| group.id()))
            && among(&self.package_type, Some(entry.package))
            && among(&self.status, Some(entry.status))
            && among(&self.emission_type, Some(entry.purpose))
            && among(&self.original_release_method, entry.release)
            && within(self.emission_date_from, self.emission_date_to, Some(entry.emitted))
            && within(self.production_date_from, self.production_date_to, entry.batch.produced)
            && within(self.expiration_date_from, self.expiration_date_to, entry.batch.expires)
            && self.empty_package.is_none_or(|empty| empty == entry.children.is_empty())
            && (self.product_series.is_none() || self.product_series == entry.batch.series)
    }
}

impl<I: Installation> Simulator<I> {
    pub(crate) fn create_export(&mut self, call: &Call) -> Answer {
        let filter: Filter = call.json()?;
        let card = (self.cards.get(&filter.gtin))
            .filter(|card| filter.product_id.as_ref().is_none_or(|id| *id == card.id))
            .filter(|card| filter.product_name.as_ref().is_none_or(|name| *name == card.name));
        card.ok_or_else(|| Refusal::absent(400, "ProductNotFoundException"))?;
        let archive = self.archive(&filter);
        let id = self.new_id();
        let ready = call.after(self.settings.document_delay);
        self.exports.insert(id.clone(), Export { ready, archive });
        ok(json!({ "id": id }))
    }

    fn archive(&self, filter: &Filter) -> Option<Vec<u8>> {
        let mut results = self.issued_codes_of(Some(&filter.gtin)).filter_map(|full_code| {
            let code = identification(&full_code);
            let entry = self.entry(code).filter(|entry| filter.admits(I::PROFILE.tin, entry))?;
            Some(self.details(code, &entry))
        });
        let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
        for part in 1.. {
            let chunk: Vec<Value> = results.by_ref().take(CODES_PER_ENTRY).collect();
            zip.start_file(format!("codes-{part}.json"), SimpleFileOptions::default()).ok()?;
            let last = chunk.len() < CODES_PER_ENTRY;
            zip.write_all(json!({ "results": chunk }).to_string().as_bytes()).ok()?;
            if last {
                break;
            }
        }
        let archive = zip.finish().ok()?;
        (archive.position() <= MAX_BYTES).then(|| archive.into_inner())
    }

    fn export(&self, id: &str) -> Result<&Export, Refusal> {
        self.exports.get(id).ok_or_else(|| Refusal::absent(404, "CodeExportNotFoundException"))
    }

    pub(crate) fn export_status(&self, call: &Call, id: &str) -> Answer {
        ok(json!(self.export(id)?.status(call.now)))
    }

    pub(crate) fn export_result(&self, call: &Call, id: &str) -> Answer {
        let export = self.export(id)?;
        match &export.archive {
            Some(zip) if export.status(call.now) == "SUCCESS" => file("application/zip", zip),
            _ => Err(Refusal::absent(404, "CodeExportFileNotFoundException")),
        }
    }
}
