//! The JSON of each document. Making it checks the statement's facts.

use chrono::NaiveDate;
use markirovka_core::{Error, Result, Statement};
use serde::Serialize;

use super::{
    declaration::{self, Declaration},
    items::{Items, says_something},
    paper::{Paper, PaperNames, RETURN_PAPER, WITHDRAWAL_PAPER, WRITE_OFF_PAPER, missing_paper},
    reasons::{
        BEYOND_EAEU, EAEU_TRADE, PAPER_OPTIONAL, RETURNS, WITH_BUYER, WITHDRAWALS, WITHOUT_PAPER,
        WRITE_OFFS, reason_word,
    },
    route::{Note, Route},
};
use crate::{
    api::{
        CustomsAggregation, CustomsImport, Disaggregation, EaeuImport, EaeuShipment, Fields, Item,
        ItemCode, ProductGroup, Production, Return, VoluntaryImport, Withdrawal, WriteOff,
    },
    code_facts::Spellings,
    config::today,
    groups,
    named_values::{Values, already_filled},
    wire,
};

const INVOICE: &str = "the invoice's number; give --invoice";

/// The parts of one document.
struct Draft<'a> {
    statement: &'a Statement,
    taxpayer: &'a str,
    date: NaiveDate,
    values: Values,
    items: Vec<Item>,
}

pub(super) fn json(
    statement: &Statement,
    route: Route,
    taxpayer: &str,
    spellings: &Spellings,
) -> Result<Vec<u8>> {
    let date = statement.date.unwrap_or_else(today);
    if date > today() {
        return Err(Error::invalid(format!("the date {date} is in the future in Moscow")));
    }
    let mut values = Values::new(&statement.with);
    let items = Items::new(statement, route, &mut values)?.all(spellings)?;
    let draft = Draft { statement, taxpayer, date, values, items };
    match route {
        Route::Production => draft.production(),
        Route::CustomsCode => draft.customs_code(),
        Route::CustomsImport => draft.customs_import(),
        Route::VoluntaryImport => draft.voluntary_import(),
        Route::EaeuImport(country) => draft.eaeu_import(country),
        Route::EaeuShipment(country) => draft.eaeu_shipment(country),
        Route::EaeuTrade(country) => draft.eaeu_trade(country),
        Route::ExportBeyondEaeu => draft.export_beyond_eaeu(),
        Route::Withdrawal => draft.withdrawal(),
        Route::WriteOff => draft.write_off(),
        Route::Return => draft.comeback(),
        Route::Unpacking => draft.unpacking(),
        Route::Acceptance => {
            Err(Error::invalid("an acceptance needs the shipment that it answers"))
        }
    }
}

/// `document`, with the values that are left beside its own fields.
pub(super) fn finish(document: &impl Serialize, values: Values) -> Result<Vec<u8>> {
    #[derive(Serialize)]
    struct Whole<'a, D> {
        #[serde(flatten)]
        document: &'a D,
        #[serde(flatten)]
        fields: Fields,
    }
    if let Some(name) = ["products", "products_list", "sntins"].iter().find(|it| values.has(it)) {
        return Err(already_filled(name));
    }
    wire::to_json(&Whole { document, fields: values.rest(document)? })
}

impl Draft<'_> {
    fn production(mut self) -> Result<Vec<u8>> {
        let producer = self.values.text("producer_inn");
        let owner = self.values.text("owner_inn");
        let mut made_on = self.values.day("production_date")?.or(self.statement.date);
        // For other groups, a date here would replace the one in the report of applied codes.
        if groups::needs_production_date(&ProductGroup::named(&self.statement.group)) {
            made_on.get_or_insert(self.date);
        }
        let document = Production::builder()
            .participant_inn(self.taxpayer)
            .producer_inn(producer.as_deref().unwrap_or(self.taxpayer))
            .owner_inn(owner.as_deref().unwrap_or(self.taxpayer))
            .maybe_production_date(made_on)
            .products(self.items);
        finish(&document.build(), self.values)
    }

    fn customs_code(self) -> Result<Vec<u8>> {
        let document = CustomsAggregation::builder().trade_participant_inn(self.taxpayer);
        finish(&document.products_list(self.items).build(), self.values)
    }

    fn unpacking(self) -> Result<Vec<u8>> {
        let document = Disaggregation::builder().participant_inn(self.taxpayer);
        finish(&document.products_list(self.items).build(), self.values)
    }

    fn declaration(&mut self) -> Result<Declaration> {
        let stated = self.statement.declaration.as_deref();
        let number = self.values.fact(stated, "declaration_number")?.ok_or_else(|| {
            Error::invalid(
                "an import from outside the EAEU needs its customs declaration; give --declaration",
            )
        })?;
        Declaration::read(&number, self.values.day("declaration_date")?.or(self.statement.date))
    }

    fn customs_import(mut self) -> Result<Vec<u8>> {
        let declaration = self.declaration()?;
        // Customs released the customs code, and naming what is under it would break it up.
        if let Some(Note::CustomsCode(code)) = Note::of(self.statement) {
            self.items.retain(says_something);
            let whole = Item::builder(ItemCode::Cis(code.to_owned())).children(self.items);
            self.items = vec![whole.build()];
        }
        let document = CustomsImport::builder()
            .trade_participant_inn(self.taxpayer)
            .declaration_number(declaration.number)
            .declaration_date(declaration.date)
            .products_list(self.items);
        finish(&document.build(), self.values)
    }

    fn voluntary_import(mut self) -> Result<Vec<u8>> {
        let declaration = self.declaration()?;
        let decision = self.values.number("decision_code")?.ok_or_else(|| {
            Error::invalid(format!(
                "an import of the group {} needs the two digits of customs' decision; give \
                 --with decision_code=…, such as 10",
                self.statement.group
            ))
        })?;
        let document = VoluntaryImport::builder()
            .participant_inn(self.taxpayer)
            .declaration_number(declaration.number)
            .declaration_date(declaration.date)
            .customs_code(self.values.text("customs_code").unwrap_or(declaration.office))
            .decision_code(decision)
            .products(self.items);
        finish(&document.build(), self.values)
    }

    fn eaeu_import(mut self, country: &str) -> Result<Vec<u8>> {
        let Statement { counterparty_id, counterparty_name, invoice, declaration, .. } =
            self.statement;
        if declaration.is_some() {
            return Err(Error::invalid(
                "goods from the EAEU pass no customs; leave --declaration out, or give the country \
                 outside the EAEU that they were shipped from",
            ));
        }
        let values = &mut self.values;
        let exporter = values.needed(
            counterparty_id.as_deref(),
            "sender_tax_number",
            "the exporter's taxpayer number; give --counterparty-id",
        )?;
        check_taxpayer(&exporter, &[8, 9, 12, 14])?;
        let document = EaeuImport::builder()
            .trade_participant_inn(self.taxpayer)
            .sender_tax_number(exporter)
            .exporter_name(values.needed(
                counterparty_name.as_deref(),
                "exporter_name",
                "the exporter's name; give --counterparty-name",
            )?)
            .country_oksm(country)
            .import_date(values.day("import_date")?.unwrap_or(self.date))
            .primary_document_number(values.needed(
                invoice.as_deref(),
                "primary_document_number",
                INVOICE,
            )?)
            .primary_document_date(values.day("primary_document_date")?.unwrap_or(self.date))
            .products_list(self.items);
        finish(&document.build(), self.values)
    }

    fn eaeu_shipment(mut self, country: &str) -> Result<Vec<u8>> {
        let Statement { counterparty_id, counterparty_name, invoice, .. } = self.statement;
        let values = &mut self.values;
        let receiver = values.needed(
            counterparty_id.as_deref(),
            "receiver_inn",
            "the receiver's taxpayer number; give --counterparty-id",
        )?;
        check_taxpayer(&receiver, &[8, 9, 10, 12, 14])?;
        let location = match country {
            "112" => Some(values.needed(
                None,
                "receiver_gln",
                "the receiver's GLN; give --with receiver_gln=NUMBER",
            )?),
            _ => None,
        };
        let document = EaeuShipment::builder()
            .sender_inn(self.taxpayer)
            .receiver_inn(receiver)
            .maybe_receiver(values.fact(counterparty_name.as_deref(), "receiver")?)
            .maybe_receiver_gln(location)
            .receiver_country_code(country)
            .document_num(values.needed(invoice.as_deref(), "document_num", INVOICE)?)
            .document_date(values.day("document_date")?.unwrap_or(self.date))
            .transfer_date(values.day("transfer_date")?.unwrap_or(self.date))
            .products(self.items);
        finish(&document.build(), self.values)
    }

    /// This document must have no primary document, so an invoice is not passed on.
    fn eaeu_trade(mut self, country: &str) -> Result<Vec<u8>> {
        let importer =
            self.values.fact(self.statement.counterparty_id.as_deref(), "importer_id")?;
        if let Some(importer) = &importer {
            let digits = match country {
                "051" => 8,
                "112" => 9,
                "398" => 12,
                _ => 14,
            };
            check_taxpayer(importer, &[digits])?;
        }
        let mut document = self.leaving(EAEU_TRADE, None)?;
        document.destination_country_code = Some(country.to_owned());
        document.importer_id = importer;
        finish(&document, self.values)
    }

    fn export_beyond_eaeu(mut self) -> Result<Vec<u8>> {
        let paper = match self.statement.declaration.as_deref().map(str::trim) {
            Some(number) => {
                if declaration::parts(number).is_some() {
                    self.date = Declaration::read(number, self.statement.date)?.date;
                }
                let kind = "CUSTOMS_DECLARATION".to_owned();
                Some(Paper { kind, number: number.to_owned(), date: self.date, name: None })
            }
            None => self.paper(WITHDRAWAL_PAPER)?,
        };
        let paper = paper.ok_or_else(|| {
            Error::invalid(
                "an export beyond the EAEU needs its customs declaration; give --declaration",
            )
        })?;
        let document = self.leaving(BEYOND_EAEU, Some(paper))?;
        finish(&document, self.values)
    }

    fn withdrawal(mut self) -> Result<Vec<u8>> {
        let action = self.reason("action", WITHDRAWALS)?;
        let mut paper = None;
        if !WITHOUT_PAPER.contains(&action.as_str()) {
            paper = self.paper(WITHDRAWAL_PAPER)?;
            if paper.is_none() && !PAPER_OPTIONAL.contains(&action.as_str()) {
                return Err(missing_paper());
            }
        }
        let mut document = self.leaving(&action, paper)?;
        if WITH_BUYER.contains(&action.as_str()) {
            document.buyer_inn =
                self.values.fact(self.statement.counterparty_id.as_deref(), "buyer_inn")?;
        }
        finish(&document, self.values)
    }

    fn leaving(&mut self, action: &str, paper: Option<Paper>) -> Result<Withdrawal> {
        let mut document = Withdrawal::builder()
            .inn(self.taxpayer)
            .action(action)
            .action_date(self.values.day("action_date")?.unwrap_or(self.date))
            .products(std::mem::take(&mut self.items))
            .build();
        if let Some(paper) = paper {
            document.document_type = Some(paper.kind);
            document.document_number = Some(paper.number);
            document.document_date = Some(paper.date);
            document.primary_document_custom_name = paper.name;
        }
        Ok(document)
    }

    fn write_off(mut self) -> Result<Vec<u8>> {
        let reason = self.reason("dropoutReason", WRITE_OFFS)?;
        let paper = self.paper(WRITE_OFF_PAPER)?.ok_or_else(missing_paper)?;
        let codes = self.items.into_iter().filter_map(|item| match item.code {
            ItemCode::Cis(code) => Some(code),
            _ => None,
        });
        let document = WriteOff::builder()
            .participant_id(self.taxpayer)
            .dropout_reason(reason)
            .source_doc_type(paper.kind)
            .source_doc_num(paper.number)
            .source_doc_date(paper.date)
            .maybe_source_doc_name(paper.name)
            .sntins(codes.collect());
        finish(&document.build(), self.values)
    }

    fn comeback(mut self) -> Result<Vec<u8>> {
        let reason = self.reason("return_type", RETURNS)?;
        let needs_paper = match (reason.as_str(), self.statement.with.get("paid").map(str::trim)) {
            ("REMOTE_SALE_RETURN", None) => {
                return Err(Error::invalid(
                    "a return after a remote sale says whether the buyer had paid; give --with \
                     paid=true or --with paid=false",
                ));
            }
            ("REMOTE_SALE_RETURN", paid) => paid == Some("true"),
            (reason, _) => matches!(reason, "RETAIL_RETURN" | "NOT_FOR_SALE_RETURN"),
        };
        let mut document = Return::builder()
            .trade_participant_inn(self.taxpayer)
            .return_type(reason)
            .products_list(std::mem::take(&mut self.items))
            .build();
        if needs_paper {
            let paper = self.paper(RETURN_PAPER)?.ok_or_else(missing_paper)?;
            document.primary_document_type = Some(paper.kind);
            document.primary_document_number = Some(paper.number);
            document.primary_document_date = Some(paper.date);
            document.primary_document_custom_name = paper.name;
        }
        finish(&document, self.values)
    }

    fn reason(&mut self, name: &str, usual: &str) -> Result<String> {
        let what = format!("a reason; give --reason with one of {usual}");
        let reason = self.values.needed(self.statement.reason.as_deref(), name, &what)?;
        Ok(reason_word(&reason))
    }

    fn paper(&mut self, names: PaperNames) -> Result<Option<Paper>> {
        names.read(self.statement.invoice.as_deref(), self.date, &mut self.values)
    }
}

fn check_taxpayer(number: &str, lengths: &[usize]) -> Result<()> {
    if wire::is_number(number, lengths) {
        return Ok(());
    }
    let lengths: Vec<_> = lengths.iter().map(ToString::to_string).collect();
    let lengths = lengths.join(" or ");
    Err(Error::invalid(format!(
        "the other party's taxpayer number must have {lengths} digits, not {number}"
    )))
}
