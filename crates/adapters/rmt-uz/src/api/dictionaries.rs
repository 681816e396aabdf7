//! 2.2: dictionaries (справочники).

use markirovka_core::{Error, Language, Result, setters};
use markirovka_http::{Request, lenient};
use serde::Deserialize;

use super::{Translations, common::by_language};
use crate::{Rmt, operations};

impl Rmt {
    /// A dictionary with all its entries.
    pub async fn dictionary(&self, query: &DictionaryQuery) -> Result<Dictionary> {
        if let (Some(lang), Some(sort_lang)) = (&query.lang, &query.sort_lang)
            && lang != sort_lang
        {
            return Err(Error::invalid("lang and sort_lang must be the same language"));
        }
        let request = Request::new(operations::ENUM)
            .segment(&query.name)
            .query_each("lang", &query.lang)
            .query_each("sortLang", &query.sort_lang);
        self.json(request).await
    }
}

/// Which dictionary to read.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct DictionaryQuery {
    /// Its code, as in [`Constraints::reference`](super::Constraints::reference).
    pub name: String,
    /// Texts in this language only.
    pub lang: Option<Language>,
    /// Sorted by the text in this language. With `lang`, it must be the same one.
    pub sort_lang: Option<Language>,
}

impl DictionaryQuery {
    /// The dictionary `name`, in all languages and in no order.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), lang: None, sort_lang: None }
    }

    /// The dictionary whose entries are all the others.
    pub fn index() -> Self {
        Self::new("enum_names")
    }
}

setters!(DictionaryQuery { lang: Language, sort_lang: Language });

/// The values that `ENUM` and `ENUM_LIST` attributes choose from.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Dictionary {
    /// Its code.
    pub name: String,
    /// Its title.
    #[serde(default, deserialize_with = "by_language")]
    pub translations: Translations,
    /// Its entries.
    #[serde(default, deserialize_with = "lenient::or_default")]
    pub values: Vec<DictionaryEntry>,
}

/// One entry of a dictionary.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct DictionaryEntry {
    /// What a card holds. It is unique within the dictionary.
    #[serde(deserialize_with = "lenient::value")]
    pub code: String,
    /// What to show.
    #[serde(default, deserialize_with = "by_language")]
    pub translations: Translations,
}
