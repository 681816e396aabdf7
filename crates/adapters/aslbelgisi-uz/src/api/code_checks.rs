//! Checking whose codes are, and whether they are genuine (9.3, 9.4). The methods batch them.

use markirovka_core::{MarkingCode, Result};
use markirovka_http::Request;
use markirovka_xtrace_protocol::{Protocol, wire::replies};
use serde_json::json;

use super::{CodeId, CodeStatus, ExtendedStatus, Issuer, PackageType, ProductGroup};
use crate::{
    Asl,
    config::limits::{LOOKUP_CODES, OWNER_CHECK_CODES},
    operations::{OWNER_CHECK, VERIFY_CODES},
};

replies! {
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

impl Asl {
    /// Which of `codes` the participant `owner_tin` owns, and what is inside those.
    pub async fn check_owner(&self, owner_tin: &str, codes: &[CodeId]) -> Result<OwnerCheck> {
        let body = |batch: &[CodeId]| json!({ "codes": batch, "ownerTin": owner_tin });
        let requests = self.protocol.batches(OWNER_CHECK, codes, OWNER_CHECK_CODES, body)?;
        let mut all = OwnerCheck::default();
        for part in self.protocol.read_all(requests, Protocol::decode_lists::<OwnerCheck>).await? {
            all.results.extend(part.results);
            all.forbidden_codes.extend(part.forbidden_codes);
            all.missing_codes.extend(part.missing_codes);
        }
        Ok(all)
    }

    /// Whether each full code is genuine, whoever owns it. Answers may come in another order.
    pub async fn verify_codes(&self, codes: &[MarkingCode]) -> Result<Vec<Verification>> {
        let requests = codes.chunks(LOOKUP_CODES).map(|it| Request::new(VERIFY_CODES).json(it));
        let parts =
            self.protocol.read_all(requests.collect(), |reply| reply.json::<Vec<_>>()).await?;
        Ok(parts.into_iter().flatten().collect())
    }
}
