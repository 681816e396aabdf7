//! Asking about codes (chapter 9). Any number may be asked for: the methods batch them.

use chrono::{DateTime, Utc};
use futures::{StreamExt, TryStreamExt, stream};
use markirovka_core::{Error, ErrorKind, Gtin, MarkingCode, Result};
use markirovka_http::{Operation, Reply, Request};
use serde_json::json;

use super::{
    CategoryCount, CodeDetails, CodeId, CodeStatus, CodeTemplate, ExtendedStatus, GroupCount,
    Issuer, PackageType, ProductGroup,
};
use crate::{
    Asl,
    config::limits::{LOOKUP_CODES, OWNER_CHECK_CODES, SHORTEST_CODE},
    error::require,
    operations::{OWNER_CHECK, PRIVATE_CODES, PUBLIC_CODES, VERIFY_CODES},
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
    }

    /// The answer to [`Asl::private_codes`]. Codes that the service does not know are left out.
    #[derive(Default)]
    pub struct PrivateCodes {
        /// The codes that the account issued or owns.
        pub results: Vec<CodeDetails>,
        /// The codes of others.
        pub forbidden_codes: Vec<CodeId>,
        /// What is public of those, where the service volunteered it: it does when none of a
        /// batch is the account's.
        #[serde(skip_deserializing)]
        pub public: Vec<PublicCode>,
    }

    /// The answer to [`Asl::check_owner`].
    #[derive(Default)]
    pub struct OwnerCheck {
        /// The codes that the participant owns.
        pub results: Vec<OwnedCode>,
        /// Those that another owns.
        pub forbidden_codes: Vec<CodeId>,
        /// Those that the service does not know.
        pub missing_codes: Vec<CodeId>,
    }

    /// A code that belongs to the participant that was named.
    pub struct OwnedCode {
        /// The code that was asked for.
        pub code: CodeId,
        /// The product's group. A box or pallet may have none.
        #[serde(rename = "productGroupId")]
        pub product_group: Option<ProductGroup>,
        /// What it stands on.
        pub package_type: Option<PackageType>,
        /// Where it is in its life.
        pub status: CodeStatus,
        /// A detail beside the status.
        pub extended_status: Option<ExtendedStatus>,
        /// Who ordered it.
        pub issuer_short_info: Option<Issuer>,
        /// What lies directly inside it.
        pub children: Vec<CodeId>,
    }

    /// Whether a full code is genuine.
    pub struct Verification {
        /// The full code, as the service echoes it.
        pub code: String,
        /// Whether it is well formed and was issued. A box or pallet never is.
        pub verified: bool,
        /// The group of a genuine code.
        pub product_group: Option<ProductGroup>,
    }
}

/// Whether each list of a reply is there at all, since any of them may be left out when empty.
#[derive(serde::Deserialize)]
#[serde(rename_all = "camelCase")]
struct Lists {
    results: Option<serde::de::IgnoredAny>,
    forbidden_codes: Option<serde::de::IgnoredAny>,
    missing_codes: Option<serde::de::IgnoredAny>,
}

fn lists<T: serde::de::DeserializeOwned>(reply: &Reply) -> Result<T> {
    let Lists { results, forbidden_codes, missing_codes } = reply.json()?;
    match results.or(forbidden_codes).or(missing_codes) {
        Some(_) => reply.json(),
        None => Err(reply.fault(Error::new(ErrorKind::Decode, "the reply has no list of codes"))),
    }
}

fn private_or_public(reply: &Reply) -> Result<PrivateCodes> {
    if !reply.body().trim_ascii_start().starts_with(b"[") {
        return lists(reply);
    }
    let public: Vec<PublicCode> = reply.json()?;
    let forbidden_codes = public.iter().map(|code| code.code.clone()).collect();
    Ok(PrivateCodes { results: Vec::new(), forbidden_codes, public })
}

fn batches(
    operation: Operation,
    codes: &[CodeId],
    size: usize,
    body: impl Fn(&[CodeId]) -> serde_json::Value,
) -> Result<Vec<Request>> {
    let long_enough = codes.iter().all(|code| code.as_str().len() >= SHORTEST_CODE);
    require(&operation, long_enough, "a code has at least 20 characters")?;
    let request = |batch| Request::new(operation.clone()).json(&body(batch));
    Ok(codes.chunks(size).map(request).collect())
}

impl Asl {
    /// What is public of `codes`. Those that the service does not know are left out.
    pub async fn public_codes(&self, codes: &[CodeId]) -> Result<Vec<PublicCode>> {
        let requests = batches(PUBLIC_CODES, codes, LOOKUP_CODES, |it| json!({ "codes": it }))?;
        let parts = self.read_all(requests, |reply| reply.json::<Vec<_>>()).await?;
        Ok(parts.into_iter().flatten().collect())
    }

    /// All that is known of those `codes` that the account issued or owns, with their history.
    pub async fn private_codes(&self, codes: &[CodeId]) -> Result<PrivateCodes> {
        let requests = batches(PRIVATE_CODES, codes, LOOKUP_CODES, |it| json!({ "codes": it }))?;
        let mut all = PrivateCodes::default();
        for part in self.read_all(requests, private_or_public).await? {
            all.results.extend(part.results);
            all.forbidden_codes.extend(part.forbidden_codes);
            all.public.extend(part.public);
        }
        Ok(all)
    }

    /// Which of `codes` the participant `owner_tin` owns, and what is inside those.
    pub async fn check_owner(&self, owner_tin: &str, codes: &[CodeId]) -> Result<OwnerCheck> {
        let body = |batch: &[CodeId]| json!({ "codes": batch, "ownerTin": owner_tin });
        let requests = batches(OWNER_CHECK, codes, OWNER_CHECK_CODES, body)?;
        let mut all = OwnerCheck::default();
        for part in self.read_all(requests, lists::<OwnerCheck>).await? {
            all.results.extend(part.results);
            all.forbidden_codes.extend(part.forbidden_codes);
            all.missing_codes.extend(part.missing_codes);
        }
        Ok(all)
    }

    /// Whether each full code is genuine, whoever owns it. Answers may come in another order.
    pub async fn verify_codes(&self, codes: &[MarkingCode]) -> Result<Vec<Verification>> {
        let requests = codes.chunks(LOOKUP_CODES).map(|it| Request::new(VERIFY_CODES).json(it));
        let parts = self.read_all(requests.collect(), |reply| reply.json::<Vec<_>>()).await?;
        Ok(parts.into_iter().flatten().collect())
    }

    async fn read_all<T>(
        &self,
        requests: Vec<Request>,
        decode: fn(&Reply) -> Result<T>,
    ) -> Result<Vec<T>> {
        let read = |request| async move { decode(&self.pipeline.send(request).await?) };
        stream::iter(requests).map(read).buffered(self.pipeline.concurrency()).try_collect().await
    }
}
