//! The lines of True API's documents.

use chrono::NaiveDate;
use serde::Serialize;

use super::{Fields, PermitType};
use crate::wire::requests;

/// The code of an [`Item`], under the name that its type of document has for it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ItemCode {
    /// Any unit, package or customs code.
    Cis(String),
    /// A unit, and in some documents any package.
    Ki(String),
    /// A box.
    Kitu(String),
    /// A unit.
    UitCode(String),
    /// A box.
    UituCode(String),
    /// A package to take apart.
    Uitu(String),
    /// A customs code.
    Atk(String),
    /// Any unit or package of a notice.
    Code(String),
}

requests! {
    /// One unit or package of a document. Each type of document takes a few of these fields.
    pub struct Item {
        /// Its identification code, never the full one.
        #[serde(flatten)]
        #[builder(start_fn)]
        pub code: ItemCode,
        /// Whether it is accepted.
        pub accepted: Option<bool>,
        /// Its ten digits of TN VED.
        pub tnved_code: Option<String>,
        /// Its colour.
        pub color: Option<String>,
        /// Its size.
        #[serde(rename = "productSize")]
        pub product_size: Option<String>,
        /// Its permits.
        pub certificate_document_data: Vec<Permit>,
        /// Its permits, as an import through customs names them.
        pub approv_doc_list: Vec<ImportPermit>,
        /// The licences under which its water is drawn.
        pub licences: Vec<Licence>,
        /// What a package holds, where something must be said of that.
        pub children: Vec<Item>,
        /// Further fields, such as `vsd_number` or `product_cost`.
        #[serde(flatten)]
        pub fields: Fields,
    }

    /// A permit (разрешительный документ). The first three fields go together.
    pub struct Permit {
        /// Its kind.
        pub certificate_type: Option<PermitType>,
        /// Its number.
        pub certificate_number: Option<String>,
        /// Its date.
        pub certificate_date: Option<NaiveDate>,
        /// The wells that water is drawn from.
        pub well_number: Option<String>,
    }

    /// A permit, in an import through customs.
    pub struct ImportPermit {
        /// Its kind.
        pub approvement_document_type: PermitType,
        /// Its number.
        pub approvement_document_number: String,
        /// Its date.
        pub approvement_document_date: NaiveDate,
    }

    /// A licence to draw water.
    pub struct Licence {
        /// Its number.
        pub licence_number: String,
        /// Its date.
        pub licence_date: NaiveDate,
    }
}

impl From<ItemCode> for Item {
    fn from(code: ItemCode) -> Self {
        Self::builder(code).build()
    }
}
