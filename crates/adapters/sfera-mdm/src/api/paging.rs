use std::fmt::Display;

use futures::stream::BoxStream;
use markirovka_core::{Error, ErrorKind, Result};
use markirovka_http::{lenient::or_none, paged};
use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::value::FieldValue;
use crate::{
    Sfera,
    client::SYSTEM,
    config::guesses::{LEAST_PAGE_CAP, PAGE_ROWS},
    operations::{Command, GET_ATTRIBUTES},
};

/// Which rows of a list to read. The default is the first 500.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Rows {
    /// The first row. Rows are counted from 1.
    #[serde(rename = "start_row")]
    pub start: u32,
    /// How many rows.
    #[serde(rename = "rows")]
    pub count: u32,
}

impl Rows {
    /// `count` rows from row `start` on.
    pub fn new(start: u32, count: u32) -> Self {
        Self { start, count }
    }
}

impl Default for Rows {
    fn default() -> Self {
        Self::new(1, PAGE_ROWS)
    }
}

/// A condition on the rows of a list. A row must meet all that are given.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Filter {
    /// An attribute's name for products, and a field's name on the wire for other lists.
    #[serde(rename = "attr_name")]
    pub name: String,
    /// Its value. In a text, `%` stands for any characters and cannot be escaped.
    #[serde(rename = "attr_value")]
    pub value: FieldValue,
}

impl Filter {
    /// Rows whose `name` matches `value`.
    pub fn new(name: impl Display, value: impl Into<FieldValue>) -> Self {
        Self { name: name.to_string(), value: value.into() }
    }
}

/// One page of a list. The manual shows the three counts only for attributes.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Page<T> {
    /// The rows.
    #[serde(rename = "data")]
    pub items: Vec<T>,
    /// The number of the first row.
    #[serde(default, deserialize_with = "or_none")]
    pub start_row: Option<u32>,
    /// The number of the last row.
    #[serde(default, deserialize_with = "or_none")]
    pub end_row: Option<u32>,
    /// How many rows the whole list has.
    #[serde(default, deserialize_with = "or_none")]
    pub total_rows: Option<u32>,
}

impl<T> Page<T> {
    /// The row after this page, unless it is the last. It was asked for from row `start`.
    pub(crate) fn next_row(&self, start: u32, number: fn(&T) -> u32) -> Result<Option<u32>> {
        // A service that ignored `start_row` would otherwise be read without end.
        if let Some(first) = self.items.first().map(number).filter(|first| *first != start) {
            let cause = format!("the page starts at row {first}, not at row {start}");
            return Err(Error::new(ErrorKind::Decode, cause));
        }
        let Ok(rows) = u32::try_from(self.items.len()) else { return Ok(None) };
        let Some(next) = start.checked_add(rows) else { return Ok(None) };
        let has_more = match self.total_rows {
            Some(total) => rows > 0 && next <= total,
            None => self.items.len() >= LEAST_PAGE_CAP,
        };
        Ok(has_more.then_some(next))
    }
}

/// A paged list, before its rows are chosen.
#[derive(Clone)]
pub(super) struct List {
    command: Command,
    id: Option<String>,
    filter: Vec<Filter>,
}

impl List {
    pub(super) fn new(command: Command, id: Option<&str>, filter: &[Filter]) -> Self {
        Self { command, id: id.map(Into::into), filter: filter.to_vec() }
    }

    pub(super) async fn page<T: DeserializeOwned>(
        self,
        sfera: &Sfera,
        rows: Rows,
    ) -> Result<Page<T>> {
        #[derive(Serialize)]
        struct Data<'a> {
            #[serde(skip_serializing_if = "Option::is_none")]
            id: Option<&'a str>,
            #[serde(flatten)]
            rows: Rows,
            #[serde(skip_serializing_if = "<[_]>::is_empty")]
            filter: &'a [Filter],
        }
        let id = self.id.as_deref();
        if rows.start == 0 || rows.count == 0 {
            return Err(self.with_origin(Error::invalid(
                "rows are counted from 1, and a page has at least one",
            )));
        }
        // Only `metadata/getAttributes` takes its id inside `data`.
        let (beside, inside) =
            if self.command.cmd == GET_ATTRIBUTES.cmd { (None, id) } else { (id, None) };
        if inside.is_some_and(|id| id.trim().is_empty()) {
            return Err(self.with_origin(Error::invalid("the id is empty")));
        }
        let data = Data { id: inside, rows, filter: &self.filter };
        sfera.pipeline.json(self.command.with(beside, &data)?).await
    }

    /// All rows. `number` gives a row's own number.
    pub(super) fn stream<T>(
        self,
        sfera: &Sfera,
        number: fn(&T) -> u32,
    ) -> BoxStream<'static, Result<T>>
    where
        T: DeserializeOwned + Send + 'static,
    {
        let sfera = sfera.clone();
        paged(1, move |start| {
            let sfera = sfera.clone();
            let list = self.clone();
            async move {
                let page = list.clone().page(&sfera, Rows::new(start, PAGE_ROWS)).await?;
                let next = page.next_row(start, number).map_err(|error| list.with_origin(error))?;
                Ok((page.items, next))
            }
        })
    }

    fn with_origin(&self, error: Error) -> Error {
        error.with_origin(SYSTEM, self.command.operation().name)
    }
}
