//! Photos, documents and 3D models: first a record, then the bytes.

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{SferaSandbox, call::*};
use crate::kit::Response;

const ANGLES: &[&str] = &[
    "Лицевая сторона",
    "Левая сторона",
    "Правая сторона",
    "Верхняя сторона",
    "Нижняя сторона",
    "Боковая сторона",
    "Три грани",
    "Логотип",
    "Этикетка с ШК",
    "Этикетка текст",
    "Товар без упаковки",
    "Редизайн",
    "Другое",
];

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) enum Kind {
    #[serde(rename = "Фото")]
    Photo,
    #[serde(rename = "Документ")]
    Document,
    #[serde(rename = "3D-модель")]
    Model,
}

#[derive(Serialize, Deserialize)]
pub(super) struct File {
    kind: Kind,
    owner: Id,
    fields: Fields,
    bytes: Option<Vec<u8>>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Fields {
    file_owner_id: Option<String>,
    file_mime: Option<String>,
    file_display_name: Option<String>,
    file_sort_order: Option<u32>,
    photo_type: Option<String>,
    photo_angle: Option<String>,
    photo_is_main: Option<Flag>,
    photo_dt_start: Option<Day>,
    photo_dt_end: Option<Day>,
    doc_type: Option<String>,
    doc_number: Option<String>,
    doc_issuer: Option<String>,
    doc_date: Option<Day>,
    doc_valid_from: Option<Day>,
    doc_valid_to: Option<Day>,
}

impl Fields {
    /// The name and value of each field that is set.
    fn given(&self) -> impl Iterator<Item = (String, Value)> {
        without_nulls(json!(self)).as_object().cloned().into_iter().flatten()
    }

    fn check(&self, kind: Kind) -> Answer<()> {
        required_text(self.file_mime.as_deref(), "file_mime")?;
        required_text(self.file_display_name.as_deref(), "file_display_name")?;
        if kind == Kind::Photo {
            one_of(required(self.photo_angle.as_deref(), "photo_angle")?, ANGLES)?;
            required(self.photo_is_main, "photo_is_main")?;
        }
        let is_of_other_kind = |name: &str| {
            (name.starts_with("photo_") && kind != Kind::Photo)
                || (name.starts_with("doc_") && kind != Kind::Document)
        };
        match self.given().find(|(name, _)| is_of_other_kind(name)) {
            Some((name, _)) => Err(Refusal::invalid(format!("Неизвестный параметр {name}"))),
            None => Ok(()),
        }
    }
}

impl SferaSandbox {
    pub(super) fn files_of(&self, owner: Id) -> Vec<Value> {
        let render = |(id, file): (&Id, &File)| {
            let fields =
                file.fields.given().map(|(name, value)| (name.replace("file_", ""), value));
            let own =
                json!({ "id": id.to_string(), "owner_id": owner.to_string(), "type": file.kind });
            merged(fields.collect(), own)
        };
        self.files.iter().filter(|(_, file)| file.owner == owner).map(render).collect()
    }

    pub(super) fn add_file(&mut self, call: &Call, kind: Kind) -> Answer {
        let id = self.next_id();
        self.put_file(call, id, File { kind, owner: call.id()?, fields: call.data()?, bytes: None })
    }

    pub(super) fn update_file(&mut self, call: &Call, kind: Kind) -> Answer {
        let id = call.id()?;
        let old = self.file(id, kind)?;
        let fields = patched(&old.fields, &call.data()?)?;
        let owner = match &fields.file_owner_id {
            Some(owner) => parse_id(owner)?,
            None => old.owner,
        };
        self.put_file(call, id, File { kind, owner, fields, bytes: old.bytes.clone() })
    }

    pub(super) fn delete_file(&mut self, call: &Call, kind: Kind) -> Answer {
        let id = call.id()?;
        let product = self.own_product_of(self.file(id, kind)?.owner)?;
        self.files.remove(&id);
        self.touch(product, call.now);
        call.done(id)
    }

    pub(super) fn download(&self, id: &str) -> Answer<Response> {
        let file = self.files.get(&parse_id(id)?).ok_or_else(Refusal::absent)?;
        let bytes = file.bytes.clone().ok_or_else(Refusal::absent)?;
        Ok(Response::bytes(200, file.fields.file_mime.as_deref().unwrap_or_default(), bytes))
    }

    pub(super) fn upload(
        &mut self,
        id: &str,
        bytes: &[u8],
        now: DateTime<Utc>,
    ) -> Answer<Response> {
        let file = self.files.get_mut(&parse_id(id)?).ok_or_else(Refusal::absent)?;
        file.bytes = Some(bytes.to_vec());
        let owner = file.owner;
        let product = self.own_product_of(owner)?;
        self.touch(product, now);
        Ok(Response::json(200, &json!({ "id": id, "length": bytes.len(), "success": true })))
    }

    pub(super) fn drop_orphaned_files(&mut self) {
        let exists = |id| self.products.contains_key(&id) || self.packages.contains_key(&id);
        self.files.retain(|_, file| exists(file.owner));
    }

    fn file(&self, id: Id, kind: Kind) -> Answer<&File> {
        self.files.get(&id).filter(|file| file.kind == kind).ok_or_else(Refusal::absent)
    }

    fn put_file(&mut self, call: &Call, id: Id, file: File) -> Answer {
        file.fields.check(file.kind)?;
        let product = self.own_product_of(file.owner)?;
        if file.kind == Kind::Document && file.owner != product {
            return Err(Refusal::invalid("Документ относится к товару, а не к упаковке"));
        }
        self.files.insert(id, file);
        self.touch(product, call.now);
        call.done(id)
    }
}
