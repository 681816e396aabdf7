//! What a request or a card says, and the checks on it.

use std::collections::{BTreeMap, BTreeSet};

use markirovka_core::Gtin;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{
    attributes::{BASE, Definition, MAIN_EXTENDED},
    dictionaries,
    refusal::Refusal,
};
use crate::kit::Request;

/// What cannot change once a card is published.
const FINAL: [&str; 3] = ["name_ru", "name_kk", "tnved"];

/// Attributes that a body may hold though they have no definition.
const UNLISTED: [&str; 3] = ["ntin", "szpt_category", "is_domestic"];

pub(super) const VIEWS: [&str; 6] = ["front", "back", "left", "right", "top", "bottom"];

/// The body of a creation or an update. A value that is no JSON string does not parse.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Body {
    oktru: String,
    pub(super) auto_publication: bool,
    attributes: Vec<Input>,
    pub(super) ntin: Option<String>,
    #[serde(default)]
    is_gov: bool,
    #[serde(default)]
    main_extended_attributes: Vec<Input>,
    #[serde(default)]
    image_files: Vec<File>,
    #[serde(default)]
    documents: Vec<File>,
}

#[derive(Deserialize)]
struct Input {
    code: String,
    value: Option<String>,
    #[serde(default)]
    attributes: Vec<Input>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct File {
    pub(super) file_name: String,
    pub(super) image_type: Option<String>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Content {
    pub(super) oktru: String,
    /// By the attribute's code, the parts of compound attributes too.
    pub(super) values: BTreeMap<String, String>,
    pub(super) is_extended: bool,
    /// The codes of the main extended attributes that were given.
    pub(super) extended_codes: BTreeSet<String>,
    pub(super) images: Vec<File>,
    pub(super) documents: Vec<File>,
}

impl Body {
    pub(super) fn read(request: &Request) -> Result<Self, Refusal> {
        request.json().map_err(|error| Refusal::validation(format!("Некорректный запрос: {error}")))
    }

    /// Checks as much as a draft needs. `card` is the one that the request edits, if any, and
    /// `uploaded` are the names of the request's files.
    pub(super) fn into_content(
        self,
        card: Option<&Content>,
        uploaded: &BTreeSet<String>,
    ) -> Result<Content, Refusal> {
        dictionaries::check_category(&self.oktru)?;
        let mut values = BTreeMap::new();
        read_values(self.attributes, BASE, &mut values)?;
        for code in FINAL {
            let Some(held) = card.and_then(|card| card.value(code)) else { continue };
            if values.insert(code.to_owned(), held.to_owned()).is_some_and(|given| given != held) {
                return Err(Refusal::validation(format!("Атрибут {code} нельзя изменить")));
            }
        }
        if !values.contains_key("name_ru") {
            return Err(missing("name_ru"));
        }
        let has_view =
            |image: &File| image.image_type.as_deref().is_some_and(|view| VIEWS.contains(&view));
        if !self.image_files.iter().all(has_view) {
            return Err(Refusal::validation("Некорректное значение imageType"));
        }
        for file in self.image_files.iter().chain(&self.documents) {
            if !uploaded.contains(&file.file_name) {
                return Err(Refusal::business(format!("Файл {} не найден", file.file_name)));
            }
        }
        Ok(Content {
            oktru: self.oktru,
            values,
            is_extended: self.is_gov,
            extended_codes: self
                .main_extended_attributes
                .into_iter()
                .map(|input| input.code)
                .collect(),
            images: self.image_files,
            documents: self.documents,
        })
    }
}

/// A part of a compound attribute is known only inside it.
fn read_values(
    inputs: Vec<Input>,
    definitions: &[Definition],
    values: &mut BTreeMap<String, String>,
) -> Result<(), Refusal> {
    for input in inputs.into_iter().filter(|input| !UNLISTED.contains(&input.code.as_str())) {
        let Some(definition) = definitions.iter().find(|known| known.code == input.code) else {
            return Err(Refusal::validation(format!("Неизвестный атрибут {}", input.code)));
        };
        if input.value.is_none() && input.attributes.is_empty() {
            return Err(Refusal::validation(format!("Нет значения атрибута {}", input.code)));
        }
        read_values(input.attributes, definition.parts(), values)?;
        if let Some(value) = input.value.filter(|value| !value.trim().is_empty()) {
            values.insert(input.code, value);
        }
    }
    Ok(())
}

fn missing(code: &str) -> Refusal {
    Refusal::validation(format!("Не заполнен обязательный атрибут {code}"))
}

impl Content {
    pub(super) fn value(&self, code: &str) -> Option<&str> {
        self.values.get(code).map(String::as_str)
    }

    pub(super) fn gtin(&self) -> Option<Gtin> {
        self.value("gtin")?.parse().ok()
    }

    pub(super) fn file_names(&self) -> BTreeSet<String> {
        self.images.iter().chain(&self.documents).map(|file| file.file_name.clone()).collect()
    }

    /// The full check before moderation. It names only the first fault.
    pub(super) fn check(&self) -> Result<(), Refusal> {
        self.check_values(BASE)?;
        let is_xtin = |code: &str| {
            code.len() == 13 && code.starts_with("004") && code.bytes().all(|b| b.is_ascii_digit())
        };
        if !self.value("xtin").is_none_or(is_xtin) {
            return Err(Refusal::business(
                "Код xtin должен состоять из 13 цифр и начинаться с 004",
            ));
        }
        if self.is_extended {
            self.check_extended()?;
        }
        Ok(())
    }

    fn check_values(&self, definitions: &[Definition]) -> Result<(), Refusal> {
        for definition in definitions {
            let code = definition.code;
            match self.value(code) {
                Some(value) if !definition.accepts(value) => {
                    return Err(Refusal::business(format!(
                        "Недопустимое значение атрибута {code}"
                    )));
                }
                None if definition.is_required && definition.parts().is_empty() => {
                    return Err(missing(code));
                }
                _ => self.check_values(definition.parts())?,
            }
        }
        Ok(())
    }

    fn check_extended(&self) -> Result<(), Refusal> {
        if self.value("brand").is_none() {
            return Err(missing("brand"));
        }
        for (code, _) in MAIN_EXTENDED {
            if !self.extended_codes.contains(code) {
                return Err(missing(code));
            }
        }
        for view in ["front", "back"] {
            if !self.images.iter().any(|image| image.image_type.as_deref() == Some(view)) {
                return Err(Refusal::validation(format!("Нет фотографии {view}")));
            }
        }
        Ok(())
    }

    /// The attributes that have a value, each with its definition.
    pub(super) fn show_attributes(&self, definitions: &[Definition]) -> Vec<Value> {
        let mut shown = Vec::new();
        for definition in definitions {
            let parts = self.show_attributes(definition.parts());
            let value = self.value(definition.code);
            if value.is_some() || !parts.is_empty() {
                shown.push(definition.show(value, parts));
            }
        }
        shown
    }

    /// Every attribute as an update takes it. One that is not filled has an empty value.
    pub(super) fn show_inputs(&self, definitions: &[Definition]) -> Vec<Value> {
        let show = |definition: &Definition| match definition.parts() {
            [] => {
                json!({ "code": definition.code, "value": self.value(definition.code).unwrap_or_default() })
            }
            parts => json!({ "code": definition.code, "attributes": self.show_inputs(parts) }),
        };
        definitions.iter().map(show).collect()
    }

    /// A photo's side is read back in capitals.
    pub(super) fn show_images(&self) -> Vec<Value> {
        let show = |image: &File| {
            let view = image.image_type.as_deref().map(str::to_uppercase);
            json!({ "fileName": image.file_name, "imageType": view })
        };
        self.images.iter().map(show).collect()
    }

    pub(super) fn show_documents(&self) -> Vec<Value> {
        self.documents.iter().map(|file| json!({ "fileName": file.file_name })).collect()
    }
}
