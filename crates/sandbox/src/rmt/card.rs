//! A card, and how the replies show it.

use std::collections::BTreeMap;

use chrono::{DateTime, Utc};
use markirovka_core::Gtin;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use uuid::Uuid;

use super::{
    INN,
    attributes::{NAME, Spec},
    catalog::{self, CATEGORIES, Layout},
    dictionaries::{LANGUAGES, Lang, PACKAGE_TYPES, STATUSES, UNITS},
    refusal::Refusal,
    values::{Attachment, StoredValue},
};

/// A card's id is a UUID that ends with its serial number.
const ID_START: u64 = 0x5a4d_b0c5_0000_4000;
const ID_VARIANT: u64 = 1 << 63;

/// The GTINs that the service makes up start with this.
pub(super) const TECHNICAL_PREFIX: &str = "029";

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Card {
    pub(super) serial: u64,
    pub(super) gtin: Gtin,
    pub(super) tnved: String,
    pub(super) category: String,
    pub(super) is_inner_pack: bool,
    pub(super) stage: Stage,
    pub(super) values: BTreeMap<String, StoredValue>,
    pub(super) units: BTreeMap<String, String>,
    /// Unix milliseconds.
    pub(super) created_at: i64,
    pub(super) updated_at: i64,
    /// The published card that this one is an edited copy of, and the other way round.
    pub(super) parent: Option<u64>,
    pub(super) child: Option<u64>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) enum Stage {
    Draft,
    OnModeration,
    Rejected(Vec<Remark>),
    Published,
    Blocked(String),
}

/// A moderator's comment on an attribute.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Remark {
    pub(super) attribute: String,
    pub(super) text: String,
}

pub(super) fn id_of(serial: u64) -> Uuid {
    Uuid::from_u64_pair(ID_START, ID_VARIANT | serial)
}

/// The serial number in `id`, or one that no card has.
pub(super) fn serial_of(id: &str) -> Result<u64, Refusal> {
    let id = Uuid::parse_str(id).map_err(|_| Refusal::of_field("id", "must be a UUID"))?;
    let (start, end) = id.as_u64_pair();
    Ok(if start == ID_START { end ^ ID_VARIANT } else { 0 })
}

impl Card {
    pub(super) fn draft(
        serial: u64,
        gtin: Gtin,
        tnved: &str,
        layout: Layout,
        now: DateTime<Utc>,
    ) -> Self {
        Self {
            serial,
            gtin,
            tnved: tnved.to_owned(),
            category: layout.category.code.to_owned(),
            is_inner_pack: layout.is_inner_pack,
            stage: Stage::Draft,
            values: BTreeMap::new(),
            units: BTreeMap::new(),
            created_at: now.timestamp_millis(),
            updated_at: now.timestamp_millis(),
            parent: None,
            child: None,
        }
    }

    pub(super) fn layout(&self) -> Layout {
        let [first, ..] = &CATEGORIES;
        let category = catalog::category(&self.category).unwrap_or(first);
        Layout { category, is_inner_pack: self.is_inner_pack }
    }

    /// Every change gets a time of its own, even on a clock that stands still.
    pub(super) fn touch(&mut self, now: DateTime<Utc>) {
        self.updated_at = now.timestamp_millis().max(self.updated_at.saturating_add(1));
    }

    pub(super) fn status(&self) -> &'static str {
        match self.stage {
            Stage::Draft | Stage::Rejected(_) => "DRAFT",
            Stage::OnModeration => "ON_MODERATION",
            Stage::Published => "PUBLISHED",
            Stage::Blocked(_) => "BLOCKED",
        }
    }

    pub(super) fn status_message(&self) -> &str {
        match &self.stage {
            Stage::Rejected(_) => "REJECTED",
            Stage::Blocked(reason) => reason,
            _ => "",
        }
    }

    pub(super) fn must_be_draft(&self) -> Result<(), Refusal> {
        match self.status() {
            "DRAFT" => Ok(()),
            status => Err(Refusal::new(400, format!("Product in status {status} is not a draft"))),
        }
    }

    pub(super) fn files(&self, code: &str) -> &[Attachment] {
        if let Some(StoredValue::Files(files)) = self.values.get(code) { files } else { &[] }
    }

    /// The attributes that are mandatory and empty, or given but not in `language`.
    pub(super) fn incomplete_attributes(
        &self,
        language: &str,
    ) -> impl Iterator<Item = &'static Spec> {
        self.layout().specs().filter(move |spec| match self.values.get(spec.code) {
            Some(stored) => !stored.is_filled_in(language),
            None => spec.mandatory,
        })
    }

    pub(super) fn value(&self, spec: &Spec, lang: Lang) -> Option<Value> {
        self.values.get(spec.code).map(|stored| stored.render(lang))
    }

    pub(super) fn comments(&self, spec: &Spec) -> Vec<Value> {
        let Stage::Rejected(remarks) = &self.stage else { return Vec::new() };
        let own = remarks.iter().filter(|remark| remark.attribute == spec.code);
        own.map(|remark| json!({ "lang": "ru", "text": { "ru": remark.text } })).collect()
    }

    pub(super) fn render(&self, lang: Lang, with_constraints: bool) -> Value {
        let layout = self.layout();
        let groups = layout.render(lang, |spec| {
            json!({
                "code": spec.code, "name": lang.text(spec.name), "value": self.value(spec, lang),
                "unit": self.units.get(spec.code).map(|unit| UNITS.named(unit, lang)),
                "constraints": with_constraints.then(|| spec.constraints(Some(self.status() == "DRAFT"))),
                "comments": self.comments(spec),
            })
        });
        let scope = match self.gtin.as_str() {
            _ if layout.category.is_technical => "TECHNICAL",
            gtin if gtin.get(1..4) == Some("478") => "LOCAL",
            _ => "GLOBAL",
        };
        let category = layout.category;
        let group = layout.category.group;
        json!({
            "id": id_of(self.serial), "gtin": self.gtin, "tnved": self.tnved, "inn": INN,
            "pg": lang.named(group.code, group.name), "category": lang.named(category.code, category.name),
            "package_type": layout.package_type(), "scope": scope, "source": "RMT", "internal_id": "",
            "status": self.status(), "status_change_message": self.status_message(),
            "created_at": self.created_at, "updated_at": self.updated_at,
            "parent_id": self.parent.map(id_of), "child_id": self.child.map(id_of),
            "attribute_groups": groups,
        })
    }

    pub(super) fn summary(&self) -> Value {
        let layout = self.layout();
        let lang = Lang::default();
        let category = layout.category;
        let group = layout.category.group;
        let package = layout.package_type();
        let complete = LANGUAGES
            .map(|language| (language, self.incomplete_attributes(language).next().is_none()));
        json!({
            "id": id_of(self.serial), "gtin": self.gtin, "tnved": self.tnved, "inn": INN,
            "product_name": self.value(&NAME, lang).unwrap_or_else(|| json!({})),
            "pg": lang.named(group.code, group.name),
            "product_category": lang.named(category.code, category.name),
            "package_type": lang.named(&package.to_lowercase(), PACKAGE_TYPES.entry(package).unwrap_or_default()),
            "status": STATUSES.named(self.status(), lang),
            "languages_complete": Value::from_iter(complete),
        })
    }
}
