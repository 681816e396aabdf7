use chrono::NaiveDate;
use futures::stream::BoxStream;
use markirovka_core::{Result, open_enum};
use markirovka_http::lenient::{or_default, or_none, value};
use serde::Deserialize;
use serde_json::json;

use super::paging::{Filter, List, Page, Rows};
use crate::{Sfera, operations::*, wire};

impl Sfera {
    /// One page of service requests (`getRequests`). The manual's example filters on `actual` and
    /// `type`.
    pub async fn get_requests(
        &self,
        rows: Rows,
        filter: &[Filter],
    ) -> Result<Page<ServiceRequest>> {
        List::new(GET_REQUESTS, None, filter).page(self, rows).await
    }

    /// All pages of [`get_requests`](Self::get_requests).
    pub fn stream_requests(&self, filter: &[Filter]) -> BoxStream<'static, Result<ServiceRequest>> {
        List::new(GET_REQUESTS, None, filter).stream(self, |item: &ServiceRequest| item.row)
    }

    /// Moves a request to a status that one of its [`options`](ServiceRequest::options) offers
    /// (`setRequestStatus`).
    pub async fn set_request_status(
        &self,
        id: &str,
        status: RequestStatus,
        comments: Option<&str>,
    ) -> Result<()> {
        let data = match comments {
            Some(comments) => json!({ "status": status, "comments": comments }),
            None => json!({ "status": status }),
        };
        self.change(SET_REQUEST_STATUS.with(Some(id), &data)?).await
    }
}

open_enum! {
    /// Where a request is. The manual has no full list.
    pub enum RequestStatus {
        /// Not yet sent.
        Draft = "Черновик",
        /// Sent.
        New = "Новая",
        /// Being worked on.
        InProgress = "В работе",
        /// Carried out.
        Done = "Исполнена",
    }
}

/// A request for a service (заявка), such as digitising products.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct ServiceRequest {
    /// Its place in the list.
    #[serde(rename = "rn", deserialize_with = "value")]
    pub row: u32,
    /// The request's id.
    #[serde(deserialize_with = "value")]
    pub id: String,
    /// What is asked for, such as `Создание ЦП`.
    #[serde(rename = "type")]
    pub request_type: Option<String>,
    /// Its title.
    pub name: Option<String>,
    /// The day on which it was filed.
    #[serde(rename = "date", default, deserialize_with = "wire::day")]
    pub filed_on: Option<NaiveDate>,
    /// The day by which it is due.
    #[serde(default, deserialize_with = "wire::day")]
    pub deadline: Option<NaiveDate>,
    /// Where it is.
    pub status: Option<RequestStatus>,
    /// Whether it is still open.
    #[serde(rename = "actual", default, deserialize_with = "or_none")]
    pub is_active: Option<bool>,
    /// Who filed it.
    pub sender: Option<String>,
    /// Who answers for it.
    pub responsible_person: Option<String>,
    /// Remarks on it.
    pub comments: Option<String>,
    /// The changes of status that exist for it.
    #[serde(default, deserialize_with = "or_default")]
    pub options: Vec<RequestOption>,
}

/// A change of a request's status.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct RequestOption {
    /// The text of its button.
    #[serde(rename = "displayText")]
    pub label: Option<String>,
    /// The status that it leads to.
    #[serde(rename = "newStatus")]
    pub new_status: Option<RequestStatus>,
    /// Whether it is barred at present.
    #[serde(rename = "isDisabled", default, deserialize_with = "or_none")]
    pub is_disabled: Option<bool>,
}
