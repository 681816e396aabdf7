//! Other participants (chapter 12).

use markirovka_core::Result;
use markirovka_http::Request;

use super::{Names, ProductGroup};
use crate::{Protocol, operations::PARTY_STATUS, wire::replies};

replies! {
    /// A fully registered participant (участник оборота товаров).
    pub struct Party {
        /// Its taxpayer number.
        #[serde(deserialize_with = "markirovka_http::lenient::value")]
        pub tin: String,
        /// Its short name.
        pub name: Names,
        /// Its full legal name.
        pub full_name: Names,
        /// The groups that it deals in.
        pub product_groups: Vec<ProductGroup>,
    }
}

#[allow(missing_docs, reason = "`shared_methods!` documents them on each client")]
impl Protocol {
    pub async fn party(&self, tin: &str) -> Result<Option<Party>> {
        let reply = self.pipeline.send(Request::new(PARTY_STATUS).segment(tin)).await?;
        // Here alone an empty reply is an answer: it is how the service says "no such party".
        if reply.body().trim_ascii().is_empty() { Ok(None) } else { reply.json().map(Some) }
    }
}
