//! Asking about codes (chapter 9). Any number may be asked for: the methods batch them.

use chrono::{DateTime, Utc};
use futures::{StreamExt, TryStreamExt, stream};
use markirovka_core::{Error, ErrorKind, Gtin, Result};
use markirovka_http::{Operation, Reply, Request};
use serde_json::json;

use super::{
    CategoryCount, CodeDetails, CodeEvent, CodeId, CodeStatus, CodeTemplate, ExtendedStatus,
    GroupCount, Issuer, PackageType, ProductGroup,
};
use crate::{
    Protocol,
    config::limits::LOOKUP_CODES,
    error::require,
    operations::{PRIVATE_CODES, PUBLIC_CODES},
    wire::replies,
};

replies! {
    /// What any participant may know of a code.
    pub struct PublicCode {
        /// The code that was asked for.
        pub code: CodeId,
        /// A flag that replies carry and the manual does not explain.
        pub is_had_extended_code: Option<bool>,
        /// What it stands on.
        pub package_type: Option<PackageType>,
        /// Where it is in its life.
        pub status: CodeStatus,
        /// A detail beside the status.
        pub extended_status: Option<ExtendedStatus>,
        /// Who ordered it.
        pub issuer_short_info: Option<Issuer>,
        /// Its layout.
        pub template: Option<CodeTemplate>,
        /// The product. A box or pallet has none.
        pub gtin: Option<Gtin>,
        /// The id of the product's card.
        pub product_id: Option<String>,
        /// The product's group.
        #[serde(rename = "productGroupId")]
        pub product_group: Option<ProductGroup>,
        /// The product's category.
        pub category_id: Option<String>,
        /// When the code was made.
        pub emission_date: Option<DateTime<Utc>>,
        /// When it was downloaded.
        pub issue_date: Option<DateTime<Utc>>,
        /// When the goods were made.
        pub production_date: Option<DateTime<Utc>>,
        /// When they expire.
        pub expiration_date: Option<DateTime<Utc>>,
        /// Their batch.
        pub product_series: Option<String>,
        /// Whether a package holds several groups.
        pub mixed_product_groups: Option<bool>,
        /// Whether a package holds several categories.
        pub mixed_categories: Option<bool>,
        /// A package's consumer units, by group.
        pub aggregate_product_groups: Vec<GroupCount>,
        /// A package's consumer units, by category.
        pub aggregate_categories: Vec<CategoryCount>,
        /// What the account itself did with it. Only ИС МПТ tells.
        pub code_history: Vec<CodeEvent>,
        /// Whether it was used in a till receipt that did not change its state. Only ИС МПТ tells.
        pub first_withdraw_code_state_unchanged: Option<bool>,
    }

    /// The answer to a private look-up. Codes that the service does not know are left out.
    #[derive(Default)]
    pub struct PrivateCodes {
        /// The codes that the account issued or owns.
        pub results: Vec<CodeDetails>,
        /// The codes of others. ИС МПТ may leave these out too.
        pub forbidden_codes: Vec<CodeId>,
        /// What is public of those, where the service volunteered it: it does when none of a
        /// batch is the account's.
        #[serde(skip_deserializing)]
        pub public: Vec<PublicCode>,
    }

}

/// Whether each list of a reply is there at all, since any of them may be left out when empty.
#[derive(serde::Deserialize)]
#[serde(rename_all = "camelCase")]
struct Lists {
    results: Option<serde::de::IgnoredAny>,
    forbidden_codes: Option<serde::de::IgnoredAny>,
    missing_codes: Option<serde::de::IgnoredAny>,
    /// Only a single public answer has this.
    code: Option<serde::de::IgnoredAny>,
}

/// ИС МПТ has answered for a single code with the bare object.
fn public(reply: &Reply) -> Result<Vec<PublicCode>> {
    if reply.body().trim_ascii_start().starts_with(b"{") {
        return Ok(vec![reply.json()?]);
    }
    reply.json()
}

/// The service may redirect a private look-up to the public one, whose reply has another shape.
fn private_or_public(reply: &Reply) -> Result<PrivateCodes> {
    let is_list = reply.body().trim_ascii_start().starts_with(b"[");
    if !is_list && reply.json::<Lists>()?.code.is_none() {
        return Protocol::decode_lists(reply);
    }
    let public = public(reply)?;
    let forbidden_codes = public.iter().map(|code| code.code.clone()).collect();
    Ok(PrivateCodes { results: Vec::new(), forbidden_codes, public })
}

#[allow(missing_docs, reason = "`shared_methods!` documents them on each client")]
impl Protocol {
    pub async fn public_codes(&self, codes: &[CodeId]) -> Result<Vec<PublicCode>> {
        let requests =
            self.batches(PUBLIC_CODES, codes, LOOKUP_CODES, |it| json!({ "codes": it }))?;
        let parts = self.read_all(requests, public).await?;
        Ok(parts.into_iter().flatten().collect())
    }

    pub async fn private_codes(&self, codes: &[CodeId]) -> Result<PrivateCodes> {
        let requests =
            self.batches(PRIVATE_CODES, codes, LOOKUP_CODES, |it| json!({ "codes": it }))?;
        let mut all = PrivateCodes::default();
        for part in self.read_all(requests, private_or_public).await? {
            all.results.extend(part.results);
            all.forbidden_codes.extend(part.forbidden_codes);
            all.public.extend(part.public);
        }
        Ok(all)
    }

    /// A request for each `size` of the `codes`.
    pub fn batches(
        &self,
        operation: Operation,
        codes: &[CodeId],
        size: usize,
        body: impl Fn(&[CodeId]) -> serde_json::Value,
    ) -> Result<Vec<Request>> {
        let shortest = self.installation.shortest_code;
        let long_enough = codes.iter().all(|code| code.as_str().len() >= shortest);
        let rule = format!("a code has at least {shortest} characters");
        require(self.system(), &operation, long_enough, &rule)?;
        let request = |batch| Request::new(operation.clone()).json(&body(batch));
        Ok(codes.chunks(size).map(request).collect())
    }

    /// Reads a reply that must have at least one list of codes.
    pub fn decode_lists<T: serde::de::DeserializeOwned>(reply: &Reply) -> Result<T> {
        let Lists { results, forbidden_codes, missing_codes, .. } = reply.json()?;
        if results.or(forbidden_codes).or(missing_codes).is_none() {
            let error = Error::new(ErrorKind::Decode, "the reply has no list of codes");
            return Err(reply.fault(error));
        }
        reply.json()
    }

    /// Sends several reads at a time, and gives their answers in order.
    pub async fn read_all<T>(
        &self,
        requests: Vec<Request>,
        decode: fn(&Reply) -> Result<T>,
    ) -> Result<Vec<T>> {
        let read = |request| async move { decode(&self.pipeline.send(request).await?) };
        stream::iter(requests).map(read).buffered(self.pipeline.concurrency()).try_collect().await
    }
}
