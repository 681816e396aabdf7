//! Reporting that codes are on goods (5.1).

use chrono::{DateTime, Utc};
use markirovka_core::{Country, DocumentId, MarkingCode, Production, Result, setters};
use markirovka_xtrace_protocol::{
    error::{require, require_count},
    operations::UTILISATION,
    service_group,
    wire::{requests, to_json},
};

use super::{ProductGroup, ReleaseMethod};
use crate::{Asl, config::limits, operations::SYSTEM};

requests! {
    /// A report that codes were applied to goods (отчет о нанесении).
    pub struct Utilisation {
        /// The group of all its codes.
        #[serde(skip)]
        pub product_group: ProductGroup,
        /// Up to 30,000 full codes.
        #[serde(rename = "sntins")]
        pub codes: Vec<MarkingCode>,
        /// Where they were applied. The default is the client's place of business.
        pub business_place_id: Option<u64>,
        /// How the goods enter circulation.
        pub release_type: ReleaseMethod,
        /// Where they were made. The card must list this country.
        pub manufacturer_country: Country,
        /// The caller's own number of the production run.
        pub production_order_id: Option<String>,
        /// When they were made: not in the future. Only appliances may go without.
        pub production_date: Option<DateTime<Utc>>,
        /// When they expire: not in the past. Only appliances may go without.
        pub expiration_date: Option<DateTime<Utc>>,
        /// Their batch, of up to 20 characters. Medicines need one.
        pub series_number: Option<String>,
    }
}

impl Utilisation {
    /// A report on goods made in `country`: production if that is Uzbekistan, and otherwise import.
    pub fn new(
        group: ProductGroup,
        country: Country,
        codes: impl IntoIterator<Item = MarkingCode>,
    ) -> Self {
        let local = country.as_str() == "UZ";
        Self {
            product_group: group,
            codes: codes.into_iter().collect(),
            business_place_id: None,
            release_type: if local { ReleaseMethod::Production } else { ReleaseMethod::Import },
            manufacturer_country: country,
            production_order_id: None,
            production_date: None,
            expiration_date: None,
            series_number: None,
        }
    }

    /// Sets the field `release_type`.
    #[must_use]
    pub fn release_type(self, release_type: ReleaseMethod) -> Self {
        Self { release_type, ..self }
    }

    pub(crate) fn neutral_body(
        codes: &[MarkingCode],
        production: &Production,
    ) -> Result<serde_json::Value> {
        let group = service_group(&production.group);
        let report = Self {
            production_date: production.produced_at,
            expiration_date: production.expires_at,
            series_number: production.series.clone(),
            ..Self::new(group, production.country, codes.iter().cloned())
        };
        report.check()?;
        to_json(SYSTEM, &UTILISATION, &report)
    }

    fn check(&self) -> Result<()> {
        let operation = &UTILISATION;
        require_count(SYSTEM, operation, "codes", self.codes.len(), limits::DOCUMENT_CODES)?;
        let group = &self.product_group;
        let may_be_undated = matches!(group, ProductGroup::Appliances | ProductGroup::Unknown(_));
        let dated = self.production_date.is_some() && self.expiration_date.is_some();
        require(
            SYSTEM,
            operation,
            dated || may_be_undated,
            "give the dates of production and expiry",
        )?;
        match &self.series_number {
            Some(series) => {
                let fits = (1..=limits::SERIES_LENGTH).contains(&series.chars().count());
                require(SYSTEM, operation, fits, "a series number has 1 to 20 characters")
            }
            None => {
                require(SYSTEM, operation, *group != ProductGroup::Pharma, "give the series number")
            }
        }
    }
}

setters!(Utilisation {
    business_place_id: u64,
    production_order_id: impl Into<String>,
    production_date: DateTime<Utc>,
    expiration_date: DateTime<Utc>,
    series_number: impl Into<String>,
});

impl Asl {
    /// Registers a utilisation report. [`wait_for_document`](Self::wait_for_document) gives its
    /// result.
    pub async fn report_utilisation(&self, report: &Utilisation) -> Result<DocumentId> {
        report.check()?;
        self.protocol.send_utilisation(&report.product_group, report).await
    }
}
