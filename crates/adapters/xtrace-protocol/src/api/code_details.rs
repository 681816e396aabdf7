//! All that the service knows of one code (9.2), as look-ups and exports give it.

use chrono::{DateTime, Utc};
use markirovka_core::{Country, Gtin};
use rust_decimal::Decimal;

use super::{
    CodeEvent, CodeId, CodeStatus, CodeTemplate, Datum, EmissionType, ExtendedStatus,
    MarkingMethod, MarkingPlace, Names, PackageType, ProductGroup, ReleaseMethod, ReturnReason,
    SerialNumberType, WithdrawalReason,
};
use crate::wire::replies;

replies! {
    /// A code in full, as its issuer or owner sees it.
    pub struct CodeDetails {
        /// The code and its status.
        pub code_data: CodeData,
        /// The goods that it is on.
        pub product_data: Option<ProductData>,
        /// What it lies in, and what lies in it.
        pub package_data: Option<PackageData>,
        /// How it was issued and applied.
        pub marking_data: Option<MarkingData>,
        /// Who has it, and how it entered and left circulation.
        pub turnover_data: Option<TurnoverData>,
        /// What the account itself did with it. Others' operations are not shown.
        pub code_history: Vec<CodeEvent>,
    }

    /// A code and its status.
    pub struct CodeData {
        /// The code that was found.
        pub code: CodeId,
        /// Where it is in its life.
        pub status: CodeStatus,
        /// Its layout.
        pub template: Option<CodeTemplate>,
        /// A detail beside the status.
        pub extended_status: Option<ExtendedStatus>,
        /// The code without the fields that its producer added. Only ИС МПТ tells.
        pub base_code: Option<String>,
        /// The code with those fields. Only ИС МПТ tells.
        pub extended_code: Option<String>,
        /// Whether it was used in a till receipt that did not change its state. Only ИС МПТ tells.
        pub first_withdraw_code_state_unchanged: Option<bool>,
    }

    /// The goods that a code is on.
    pub struct ProductData {
        /// The id of their card.
        pub product_id: Option<String>,
        /// Their GTIN.
        pub gtin: Option<Gtin>,
        /// Their group.
        #[serde(rename = "productGroupId")]
        pub product_group: Option<ProductGroup>,
        /// Their category.
        pub category_id: Option<String>,
        /// When they were made.
        pub production_date: Option<DateTime<Utc>>,
        /// When they expire.
        pub expiration_date: Option<DateTime<Utc>>,
        /// Their batch.
        pub product_series: Option<String>,
        /// Where they were made.
        pub manufacturer_country: Option<Country>,
        /// Whether a package holds several groups.
        pub mixed_product_groups: Option<bool>,
        /// Whether a package holds several categories.
        pub mixed_categories: Option<bool>,
        /// A field of ИС МПТ that its manual does not describe.
        #[serde(default)]
        pub specific_characteristic: Datum,
    }

    /// A code's place among packages.
    pub struct PackageData {
        /// What it stands on.
        pub package_type: Option<PackageType>,
        /// Whether it is a package with nothing inside.
        pub empty_package: Option<bool>,
        /// The package that it lies in.
        pub parent_code: Option<CodeId>,
        /// What lies directly inside it.
        pub children: Vec<ChildCode>,
        /// How many those are.
        pub actually_packed: Option<u32>,
        /// The consumer units inside, by group.
        pub aggregate_product_groups: Vec<GroupCount>,
        /// The consumer units inside, by category.
        pub aggregate_categories: Vec<CategoryCount>,
    }

    /// A code inside a package.
    pub struct ChildCode {
        /// The unit or smaller package.
        pub code: CodeId,
        /// Where it is in its life.
        pub status: Option<CodeStatus>,
        /// A detail beside the status.
        pub extended_status: Option<ExtendedStatus>,
        /// What it stands on.
        pub package_type: Option<PackageType>,
        /// Whether it is a package with nothing inside.
        pub empty_package: Option<bool>,
        /// Whether it holds several groups.
        pub mixed_product_groups: Option<bool>,
        /// Whether it holds several categories.
        pub mixed_categories: Option<bool>,
        /// The id of its product's card.
        pub product_id: Option<String>,
        /// Its product's group.
        #[serde(rename = "productGroupId")]
        pub product_group: Option<ProductGroup>,
        /// Its product's category.
        pub category_id: Option<String>,
    }

    /// How much of one group a package holds.
    pub struct GroupCount {
        /// The group.
        #[serde(rename = "productGroupId")]
        pub product_group: Option<ProductGroup>,
        /// Its consumer units, at any depth.
        pub units_number: Option<u32>,
    }

    /// How much of one category a package holds.
    pub struct CategoryCount {
        /// The category.
        pub category_id: Option<String>,
        /// Its consumer units, at any depth.
        pub units_number: Option<u32>,
    }

    /// How a code was issued and applied. Only ИС МПТ tells the fields from `doc_num` on.
    pub struct MarkingData {
        /// When it was made.
        pub emission_date: Option<DateTime<Utc>>,
        /// When it was downloaded.
        pub issue_date: Option<DateTime<Utc>>,
        /// Who ordered it.
        pub issuer_info: Option<Issuer>,
        /// The service provider that received it.
        pub contractor_info: Option<ContractorInfo>,
        /// Why it was issued.
        pub emission_type: Option<EmissionType>,
        /// The place of business that it was ordered for.
        pub issuer_business_place_id: Option<u64>,
        /// When its print was graded.
        pub validation_date: Option<DateTime<Utc>>,
        /// When it was reported on goods.
        pub utilisation_date: Option<DateTime<Utc>>,
        /// When it was paid for.
        pub payment_date: Option<DateTime<Utc>>,
        /// The number of the document behind the marking.
        pub doc_num: Option<String>,
        /// The id of the last document about it.
        pub last_doc_id: Option<String>,
        /// Where on the goods it stands.
        pub marking_type: Option<MarkingPlace>,
        /// How it was put there.
        #[serde(rename = "type")]
        pub marking_method: Option<MarkingMethod>,
        /// Who chose its serial number.
        pub prod_order_type: Option<SerialNumberType>,
        /// The producer's taxpayer number.
        pub producer_inn: Option<String>,
        /// The producer's name, as a text or by language.
        #[serde(default)]
        pub producer_name: Datum,
        /// When it was received.
        pub receipt_date: Option<DateTime<Utc>>,
    }

    /// The participant that ordered a code (эмитент). Public replies give only its number and name.
    pub struct Issuer {
        /// The service's id of it.
        pub issuer_id: Option<u64>,
        /// Its taxpayer number.
        pub issuer_tin: Option<String>,
        /// Its name.
        pub issuer_name: Names,
        /// The place of business that the code was ordered for.
        pub issuer_business_place_id: Option<u64>,
    }

    /// The service provider that received a code.
    pub struct ContractorInfo {
        /// The service's id of it.
        pub contractor_id: Option<u64>,
        /// Its taxpayer number.
        pub contractor_tin: Option<String>,
        /// Its name.
        pub contractor_name: Names,
        /// Its place of business.
        pub contractor_business_place_id: Option<u64>,
    }

    /// A code in circulation.
    pub struct TurnoverData {
        /// How the goods entered circulation.
        pub original_release_method: Option<ReleaseMethod>,
        /// Who has them now.
        pub owner_info: Option<Owner>,
        /// When they left circulation.
        pub withdrawal_date: Option<DateTime<Utc>>,
        /// Why they left.
        pub withdrawal_reason: Option<WithdrawalReason>,
        /// What is left of a package that is sold in parts.
        pub partial_quantity: Option<Decimal>,
        /// When they came back.
        pub return_date: Option<DateTime<Utc>>,
        /// Why they came back.
        pub return_reason: Option<ReturnReason>,
        /// The declaration that they were imported under.
        pub customs_declaration: Option<CustomsDeclaration>,
        /// Where they were made.
        pub manufacturer_country: Option<Country>,
    }

    /// The participant that owns a code.
    pub struct Owner {
        /// The service's id of it, which transfers need.
        pub owner_id: Option<u64>,
        /// Its taxpayer number.
        pub owner_tin: Option<String>,
        /// Its name.
        pub owner_name: Names,
        /// The place of business that holds the goods.
        pub owner_business_place_id: Option<u64>,
    }

    /// A customs declaration.
    pub struct CustomsDeclaration {
        /// When it was registered.
        pub date: Option<DateTime<Utc>>,
        /// Its number.
        pub number: Option<String>,
        /// The customs office that released the goods.
        pub authority_code: Option<String>,
    }
}
