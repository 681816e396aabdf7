//! Packing, which goes to True API: its document serves nearly every group.

use std::collections::HashSet;

use chrono::{DateTime, Utc};
use markirovka_core::{Aggregate, DocumentId, Error, ReportStatus, Result, Signer};
use tokio::time::Instant;

use crate::{
    Gismt,
    api::{Aggregation, AggregationUnit, DocumentType, ProductGroup},
    code_facts::{Spellings, spell},
    config::limits,
    groups,
    named_values::Values,
    wire,
};

impl Gismt {
    pub(crate) async fn report_packages(
        &self,
        packages: &[Aggregate],
        signer: Option<&dyn Signer>,
    ) -> Result<DocumentId> {
        check(packages)?;
        let group = self.group_of(packages).await?;
        if groups::is_native_only(&group) {
            return Err(Error::unsupported(format!(
                "the group {group} has its own report of packing; send it with the native client's \
                 send_aggregation, or a raw request"
            )));
        }
        let contents: Vec<_> = packages.iter().flat_map(|packed| &packed.contents).collect();
        if groups::is_applied_by_download(&group) {
            let firsts: Vec<_> =
                packages.iter().filter_map(|it| it.contents.first()).cloned().collect();
            let lasts = packages.iter().filter_map(|it| it.contents.last()).cloned();
            let ends: Vec<_> = firsts.into_iter().chain(lasts).collect();
            // Only the wait matters here. The service has the last word on the document.
            if let Err(error) = self.facts_once_applied(&ends, &group, Instant::now()).await {
                tracing::debug!(%error, "could not see whether the codes are applied yet");
            }
        }
        let spellings = self.spellings(contents, &group).await?;
        let json = self.aggregation(packages, &spellings)?;
        let id = self.send_document(&group, &DocumentType::Aggregation, &json, signer).await?;
        Ok(DocumentId::new(id))
    }

    pub(crate) async fn find_packages(
        &self,
        packages: &[Aggregate],
        since: DateTime<Utc>,
    ) -> Result<Vec<DocumentId>> {
        let json = self.aggregation(packages, &self.default_spellings())?;
        let group = self.group_of(packages).await?;
        self.find_documents(&group, DocumentType::Aggregation, &json, since).await
    }

    /// Without `packages`, refusals are traced to the codes of the document as the service has it.
    pub(crate) async fn packing_status(
        &self,
        id: &DocumentId,
        packages: Option<&[Aggregate]>,
    ) -> Result<ReportStatus> {
        let Some(packages) = packages else { return self.document_status(id, None, None).await };
        let group = packages.first().and_then(|it| it.group.as_deref()).map(ProductGroup::named);
        let codes = packages.iter().flat_map(|it| it.contents.iter().chain([&it.package]));
        self.document_status(id, group.as_ref(), Some(codes.collect())).await
    }

    fn aggregation(&self, packages: &[Aggregate], spellings: &Spellings) -> Result<Vec<u8>> {
        let with = packages.first().map(|packed| packed.with.clone()).unwrap_or_default();
        let mut values = Values::new(&with);
        let part_number = values.text("partNumber");
        let kind = values.text("unitSerialNumberType");
        let new_boxes = self.default_spellings();
        let mut units = Vec::new();
        for packed in packages {
            let unit = AggregationUnit::builder()
                .unit_serial_number(new_boxes.of(&packed.package))
                .maybe_unit_serial_number_type(kind.clone())
                .maybe_part_number(part_number.clone())
                .sntins(packed.contents.iter().map(|code| spellings.of(code)).collect());
            units.push(unit.build());
        }
        let mut document = Aggregation::builder()
            .participant_id(self.taxpayer_id()?)
            .aggregation_units(units)
            .build();
        document.fields = values.rest(&document)?;
        wire::to_json(&document)
    }

    /// The group that is named, or else the one that the service has the contents in.
    async fn group_of(&self, packages: &[Aggregate]) -> Result<ProductGroup> {
        if let Some(group) = packages.iter().find_map(|packed| packed.group.as_deref()) {
            return Ok(ProductGroup::named(group));
        }
        let firsts = packages.iter().filter_map(|packed| packed.contents.first()).take(10);
        let mut names: Vec<_> = firsts.clone().map(ToString::to_string).collect();
        names.extend(firsts.filter(|it| it.marked().is_none()).map(|it| spell(it, true)));
        let answers = self.answers(&names, None).await?;
        let group = names.iter().find_map(|name| answers.get(name)?.product_group.clone());
        group.ok_or_else(|| {
            Error::invalid(
                "the service does not know what the packages hold; name their product group",
            )
        })
    }
}

/// One document makes packages of one kind, from things that already exist.
fn check(packages: &[Aggregate]) -> Result<()> {
    let count = packages.iter().map(|packed| packed.contents.len() + 1).sum();
    wire::check_count("codes", count, limits::DOCUMENT_CODES)?;
    let made: HashSet<_> = packages.iter().map(|packed| &packed.package).collect();
    let lengths: HashSet<_> = made.iter().map(|package| package.to_string().len()).collect();
    if lengths.len() > 1 {
        return Err(Error::invalid(
            "one report takes packages of one kind; report each kind by itself",
        ));
    }
    match packages.iter().flat_map(|packed| &packed.contents).find(|code| made.contains(code)) {
        Some(inner) => Err(Error::invalid(format!(
            "{inner} is made and packed in one report; report the inner packages first"
        ))),
        None => Ok(()),
    }
}
