//! Imports from the EAEU. Goods that another operator has shipped are accepted, and any others are
//! introduced by their importer.

use std::collections::{BTreeSet, HashSet};

use chrono::{TimeDelta, Utc};
use markirovka_core::{Error, ErrorKind, PackageCode, Result, Standing, Statement};
use markirovka_http::{decode_json, lenient};
use serde::Deserialize;

use super::{
    body::finish,
    items::Items,
    plan::split,
    products::{fill_in, or_nothing},
    route::{Note, Route},
    standing,
};
use crate::{
    Gismt,
    api::{
        Acceptance, DocumentFilter, DocumentInfo, DocumentStatus, DocumentType, Fields, Item,
        ItemCode, ProductGroup,
    },
    config::{limits, today},
    filed::{content_of, read_code},
    named_values::{Values, typed},
};

/// How far back incoming shipments are looked for.
const LONGEST_JOURNEY: TimeDelta = TimeDelta::days(365);

/// An incoming shipment, whose facts the acceptance repeats.
#[serde_with::apply(String => #[serde(deserialize_with = "lenient::value")])]
#[derive(Deserialize)]
struct Shipment {
    sender_inn: String,
    exporter_taxpayer_id: String,
    exporter_name: String,
    document_num: String,
    document_date: String,
    transfer_date: String,
    products: Vec<ShippedItem>,
}

/// One unit or package of a [`Shipment`].
#[serde_with::apply(
    Option<String> => #[serde(default, deserialize_with = "lenient::option")],
    Vec => #[serde(default, deserialize_with = "lenient::or_default")],
)]
#[derive(Deserialize)]
struct ShippedItem {
    cis: Option<String>,
    uit_code: Option<String>,
    uitu_code: Option<String>,
    children: Vec<ShippedItem>,
    production_date: Option<String>,
    expiration_date: Option<String>,
    batch_number: Option<String>,
    part_number: Option<String>,
    factory_serial_number: Option<String>,
    product_weight: Option<String>,
    alco_content: Option<String>,
}

impl ShippedItem {
    fn code(&self) -> &str {
        let mut names = [&self.cis, &self.uit_code, &self.uitu_code].into_iter().flatten();
        names.next().map_or("", String::as_str)
    }

    /// Most groups' acceptance needs these for each unit, and for dairy they must be the shipment's.
    fn facts(&self) -> Result<Fields> {
        let mut fields = Fields::new();
        for (name, text) in [
            ("production_date", &self.production_date),
            ("expiration_date", &self.expiration_date),
            ("batch_number", &self.batch_number),
            ("part_number", &self.part_number),
            ("factory_serial_number", &self.factory_serial_number),
            ("product_weight", &self.product_weight),
            ("alco_content", &self.alco_content),
        ] {
            if let Some(text) = text {
                fields.insert(name.to_owned(), typed(name, text)?);
            }
        }
        Ok(fields)
    }
}

impl Shipment {
    /// Its codes, at every level.
    fn codes(&self) -> HashSet<PackageCode> {
        let mut codes = HashSet::new();
        let mut unopened: Vec<_> = self.products.iter().collect();
        while let Some(item) = unopened.pop() {
            codes.extend(read_code(item.code()));
            unopened.extend(&item.children);
        }
        codes
    }
}

impl Gismt {
    pub(super) async fn import_from_eaeu(
        &self,
        statement: &Statement,
        group: &ProductGroup,
    ) -> Result<Vec<Statement>> {
        let incoming = self.incoming_shipments(group).await?;
        // The facts of an acceptance come from its shipment, so none need be stated.
        let missing_facts = self.check(&statement.about([])).err();
        if let Some(error) = missing_facts.clone().filter(|_| incoming.is_empty()) {
            return Err(error);
        }
        let mut documents = Vec::new();
        let mut rest: Vec<_> = statement.codes.iter().collect();
        for listed in incoming.iter().filter(|it| it.status == Some(DocumentStatus::WaitAcceptance))
        {
            if rest.is_empty() {
                break;
            }
            let shipment = self.shipment(&listed.number, group).await?;
            let shipped = shipment.codes();
            let codes: Vec<_> = rest.extract_if(.., |code| shipped.contains(*code)).collect();
            if codes.is_empty() {
                continue;
            }
            let mut document = statement.about(codes.into_iter().cloned());
            check_is_whole(&document, &shipment, &listed.number)?;
            document.note = Some(Note::Shipment(&listed.number).text());
            let gtins: BTreeSet<_> =
                shipped.iter().filter_map(|it| Some(it.marked()?.gtin())).collect();
            fill_in(
                &mut document,
                gtins,
                &self.tnveds(statement, shipped.iter().collect(), group).await?,
            );
            documents.push(document);
        }

        let since = tokio::time::Instant::now();
        for batch in rest.chunks(limits::LOOKUP_BATCH) {
            let batch: Vec<_> = batch.iter().copied().cloned().collect();
            let facts = or_nothing(self.facts_once_applied(&batch, group, since).await)?;
            if let Some(error) = &missing_facts
                && facts.iter().any(|code| standing::of(statement, code) == Standing::Ready)
            {
                return Err(error.clone());
            }
        }
        documents.extend(split(statement, rest));
        Ok(documents)
    }

    /// The JSON that accepts all of the shipment `id`.
    pub(super) async fn acceptance(&self, document: &Statement, id: &str) -> Result<Vec<u8>> {
        let shipment = self.shipment(id, &ProductGroup::named(&document.group)).await?;
        check_is_whole(document, &shipment, id)?;
        let mut values = Values::new(&document.with);
        for repeated in ["sender_tax_number", "exporter_name", "primary_document_number"] {
            values.text(repeated);
        }
        let mut items = Items::new(document, Route::Acceptance, &mut values)?;
        let acceptance = Acceptance::builder()
            .release_order_number(id)
            .trade_sender_inn(shipment.sender_inn)
            .trade_recipient_inn(self.taxpayer_id()?)
            .exporter_taxpayer_id(shipment.exporter_taxpayer_id)
            .exporter_name(shipment.exporter_name)
            .document_number(shipment.document_num)
            .document_date(shipment.document_date)
            .transfer_date(shipment.transfer_date)
            .acceptance_date(values.day("acceptance_date")?.unwrap_or_else(today))
            .products(accepted(&shipment.products, &mut items)?);
        finish(&acceptance.build(), values)
    }

    async fn incoming_shipments(&self, group: &ProductGroup) -> Result<Vec<DocumentInfo>> {
        let mut shipments = Vec::new();
        for kind in [DocumentType::RecognisedShipment, DocumentType::IncomingShipment] {
            let filter = DocumentFilter::builder()
                .group(group.clone())
                .document_type(kind)
                .receiver_inn(self.taxpayer_id()?)
                .date_from(Utc::now() - LONGEST_JOURNEY);
            shipments.extend(or_nothing(self.every_document(&filter.build()).await)?);
        }
        Ok(shipments)
    }

    async fn shipment(&self, id: &str, group: &ProductGroup) -> Result<Shipment> {
        let json =
            content_of(&self.document_info(id, Some(group), true).await?).ok_or_else(|| {
                Error::new(ErrorKind::Decode, format!("the shipment {id} came without its content"))
            })?;
        decode_json(&json).map_err(|error| error.context(format!("the shipment {id}")))
    }
}

/// A shipment is answered once, and what is not accepted then is refused.
fn check_is_whole(document: &Statement, shipment: &Shipment, id: &str) -> Result<()> {
    let named: HashSet<_> = document.trees().flatten().collect();
    let mut unopened: Vec<_> = shipment.products.iter().collect();
    while let Some(item) = unopened.pop() {
        if read_code(item.code()).is_some_and(|code| named.contains(&code)) {
            continue;
        }
        if item.children.is_empty() {
            return Err(Error::invalid(format!(
                "the shipment {id} also holds {}. Name all of its goods, or accept a part of it in the cabinet",
                item.code()
            )));
        }
        unopened.extend(&item.children);
    }
    Ok(())
}

fn accepted(shipped: &[ShippedItem], items: &mut Items<'_>) -> Result<Vec<Item>> {
    let mut lines = Vec::new();
    for item in shipped {
        let code = item.code().to_owned();
        let mut line = match read_code(&code) {
            Some(PackageCode::Marked(unit)) if item.children.is_empty() => {
                let mut line = items.unit(unit.gtin(), ItemCode::UitCode(code))?;
                for (name, value) in item.facts()? {
                    line.fields.entry(name).or_insert(value);
                }
                line
            }
            _ => Item::from(ItemCode::UituCode(code)),
        };
        line.accepted = Some(true);
        line.children = accepted(&item.children, items)?;
        lines.push(line);
    }
    Ok(lines)
}
