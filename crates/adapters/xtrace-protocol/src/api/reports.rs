//! The reports that travel as documents: print quality, packing, corrections (5.2 to 5.5).

use chrono::{DateTime, FixedOffset, Utc};
use markirovka_core::{
    Country, DocumentId, IdentificationCode, NamedValues, PackageCode, Result, Signer, setters,
};

use super::{PackageType, PrintQuality, ProductGroup};
use crate::{
    Protocol,
    config::limits::DOCUMENT_CODES,
    error::{require, require_count},
    named_values::with_texts,
    operations::{AGGREGATION, CORRECTION, DISAGGREGATION, VALIDATION},
    wire::{requests, to_json},
};

requests! {
    /// A report on the quality of printed codes (отчет о валидации).
    pub struct Validation {
        /// The group of all its codes.
        pub product_group: ProductGroup,
        /// The place of business. The default is the client's.
        pub business_place_id: Option<u64>,
        /// The caller's own number of the production run.
        pub production_order_id: Option<String>,
        /// What the codes go on.
        pub package_type: PackageType,
        /// When the report was drawn up.
        pub document_date: DateTime<FixedOffset>,
        /// Up to 30,000 codes with their grades.
        pub codes: Vec<GradedCode>,
        /// The codes' owner, when a service provider reports for it in ИС МПТ.
        pub owner_tin: Option<String>,
    }

    /// A printed code and its grade.
    pub struct GradedCode {
        /// The code.
        pub code: IdentificationCode,
        /// How well it is printed.
        pub print_quality_class: PrintQuality,
    }

    /// A report that goods were packed together (отчет об агрегации).
    pub struct Aggregation {
        /// The packages, of one level or several, with up to 30,000 codes inside.
        pub aggregation_units: Vec<AggregationUnit>,
        /// The caller's own number of the production run.
        pub production_order_id: Option<String>,
        /// The place of business. The default is the client's.
        pub business_place_id: Option<u64>,
        /// When the goods were packed, which is after they were made.
        pub document_date: DateTime<FixedOffset>,
        /// The codes' owner, when a service provider reports for it in ИС МПТ.
        pub owner_tin: Option<String>,
    }

    /// One package and what is in it.
    pub struct AggregationUnit {
        /// The package.
        pub unit_serial_number: PackageCode,
        /// The units or smaller packages inside.
        pub codes: Vec<PackageCode>,
        /// How many those are.
        pub aggregation_items_count: usize,
        /// How many it is meant to hold.
        pub aggregation_unit_capacity: usize,
        /// Whether to take the contents out of the packages that hold them now.
        pub should_be_unbundled: Option<bool>,
    }

    /// A change to what was reported of some codes (корректировка сведений).
    pub struct Correction {
        /// When the change is made.
        pub business_datetime: DateTime<FixedOffset>,
        /// The new values, at least one.
        pub updated_fields: UpdatedFields,
        /// Up to 30,000 codes.
        pub codes: Vec<IdentificationCode>,
    }

    /// The new values of a [`Correction`]. Those left out stay as they are.
    #[derive(Default)]
    pub struct UpdatedFields {
        /// When the goods expire.
        pub expiration_datetime: Option<DateTime<Utc>>,
        /// When they were made.
        pub production_datetime: Option<DateTime<Utc>>,
        /// Where they were made.
        pub manufacturer_country: Option<Country>,
        /// Their batch.
        pub series_number: Option<String>,
    }

    /// A report that packages were taken apart (расформирование). Those around them dissolve too.
    pub struct Disaggregation {
        /// When it happened.
        pub business_datetime: DateTime<FixedOffset>,
        /// Up to 30,000 group packs, boxes and pallets.
        pub codes: Vec<PackageCode>,
    }
}

impl Validation {
    /// A report on `codes`, drawn up at `date`.
    pub fn new(
        group: ProductGroup,
        package_type: PackageType,
        date: impl Into<DateTime<FixedOffset>>,
        codes: impl IntoIterator<Item = (IdentificationCode, PrintQuality)>,
    ) -> Self {
        let graded = |(code, print_quality_class)| GradedCode { code, print_quality_class };
        Self {
            product_group: group,
            business_place_id: None,
            production_order_id: None,
            package_type,
            document_date: date.into(),
            owner_tin: None,
            codes: codes.into_iter().map(graded).collect(),
        }
    }
}

impl Aggregation {
    /// A report on `units`, packed at `date`.
    pub fn new(
        date: impl Into<DateTime<FixedOffset>>,
        units: impl IntoIterator<Item = AggregationUnit>,
    ) -> Self {
        Self {
            aggregation_units: units.into_iter().collect(),
            production_order_id: None,
            business_place_id: None,
            document_date: date.into(),
            owner_tin: None,
        }
    }
}

impl AggregationUnit {
    /// `package` is full of `contents`.
    pub fn new(
        package: impl Into<PackageCode>,
        contents: impl IntoIterator<Item = impl Into<PackageCode>>,
    ) -> Self {
        let codes: Vec<_> = contents.into_iter().map(Into::into).collect();
        Self {
            unit_serial_number: package.into(),
            aggregation_items_count: codes.len(),
            aggregation_unit_capacity: codes.len(),
            codes,
            should_be_unbundled: None,
        }
    }

    /// Says that the package is meant to hold more.
    #[must_use]
    pub fn capacity(self, aggregation_unit_capacity: usize) -> Self {
        Self { aggregation_unit_capacity, ..self }
    }
}

impl Correction {
    /// Gives `codes` the values of `updated_fields`, as of `date`.
    pub fn new(
        date: impl Into<DateTime<FixedOffset>>,
        updated_fields: UpdatedFields,
        codes: impl IntoIterator<Item = IdentificationCode>,
    ) -> Self {
        Self { business_datetime: date.into(), updated_fields, codes: codes.into_iter().collect() }
    }
}

impl Disaggregation {
    /// `packages` were taken apart at `date`.
    pub fn new(
        date: impl Into<DateTime<FixedOffset>>,
        packages: impl IntoIterator<Item = impl Into<PackageCode>>,
    ) -> Self {
        let codes = packages.into_iter().map(Into::into).collect();
        Self { business_datetime: date.into(), codes }
    }
}

setters!(Validation {
    business_place_id: u64,
    production_order_id: impl Into<String>,
    owner_tin: impl Into<String>,
});
setters!(Aggregation {
    business_place_id: u64,
    production_order_id: impl Into<String>,
    owner_tin: impl Into<String>,
});
setters!(AggregationUnit { should_be_unbundled: bool });
setters!(UpdatedFields {
    expiration_datetime: DateTime<Utc>,
    production_datetime: DateTime<Utc>,
    manufacturer_country: Country,
    series_number: impl Into<String>,
});

#[allow(missing_docs, reason = "`shared_methods!` documents them on each client")]
impl Protocol {
    /// Registers a report on print quality, signed if there is a `signer`.
    pub async fn report_validation(
        &self,
        report: &Validation,
        signer: Option<&dyn Signer>,
    ) -> Result<DocumentId> {
        require_count(self.system(), &VALIDATION, "codes", report.codes.len(), DOCUMENT_CODES)?;
        self.send_document(VALIDATION, self.placed(&VALIDATION, report)?, signer).await
    }

    pub async fn report_aggregation(
        &self,
        report: &Aggregation,
        signer: Option<&dyn Signer>,
    ) -> Result<DocumentId> {
        self.report_aggregation_with(report, &NamedValues::default(), signer).await
    }

    pub(crate) async fn report_aggregation_with(
        &self,
        report: &Aggregation,
        texts: &NamedValues,
        signer: Option<&dyn Signer>,
    ) -> Result<DocumentId> {
        let units = &report.aggregation_units;
        let codes = units.iter().map(|unit| unit.codes.len()).sum();
        require_count(self.system(), &AGGREGATION, "codes", codes, DOCUMENT_CODES)?;
        let add_up = units.iter().all(|unit| {
            unit.aggregation_items_count == unit.codes.len()
                && (1..=unit.aggregation_unit_capacity).contains(&unit.codes.len())
        });
        let rule = "a package holds as many codes as it says: at least one, at most its capacity";
        require(self.system(), &AGGREGATION, add_up, rule)?;
        let document = with_texts(self.placed(&AGGREGATION, report)?, texts);
        self.send_document(AGGREGATION, document, signer).await
    }

    /// Registers a correction, signed if there is a `signer`.
    pub async fn report_correction(
        &self,
        report: &Correction,
        signer: Option<&dyn Signer>,
    ) -> Result<DocumentId> {
        require_count(self.system(), &CORRECTION, "codes", report.codes.len(), DOCUMENT_CODES)?;
        let changes = report.updated_fields != UpdatedFields::default();
        require(self.system(), &CORRECTION, changes, "give at least one new value")?;
        self.send_document(CORRECTION, to_json(self.system(), &CORRECTION, report)?, signer).await
    }

    /// Registers that packages were taken apart, signed if there is a `signer`.
    pub async fn report_disaggregation(
        &self,
        report: &Disaggregation,
        signer: Option<&dyn Signer>,
    ) -> Result<DocumentId> {
        self.report_disaggregation_with(report, &NamedValues::default(), signer).await
    }

    pub(crate) async fn report_disaggregation_with(
        &self,
        report: &Disaggregation,
        texts: &NamedValues,
        signer: Option<&dyn Signer>,
    ) -> Result<DocumentId> {
        require_count(self.system(), &DISAGGREGATION, "codes", report.codes.len(), DOCUMENT_CODES)?;
        let document = with_texts(to_json(self.system(), &DISAGGREGATION, report)?, texts);
        self.send_document(DISAGGREGATION, document, signer).await
    }
}
