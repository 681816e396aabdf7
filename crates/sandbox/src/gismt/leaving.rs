//! The documents by which goods leave circulation.

use super::{
    GismtSandbox,
    documents::{SHIPMENT, WAIT_ACCEPTANCE, codes_in},
    form::{Form, Rule, list},
    ledger::{Key, Status},
};

const SALES: [&str; 5] = ["RETAIL", "BY_SAMPLES", "DISTANCE", "VENDING", "PACKING"];
const OTHER_REASONS: [&str; 16] = [
    "BEYOND_EEC_EXPORT",
    "CAR_SERVICE_USE",
    "CONFISCATION",
    "DESTRUCTION",
    "DONATION",
    "EXPIRATION",
    "LOSS",
    "MEDICAL_USE",
    "MISMATCH",
    "OTHER",
    "OWN_USE",
    "PRODUCTION_USE",
    "RECALL",
    "RETURN",
    "UTILIZATION",
    "VETERINARY_USE",
];
const WITHOUT_PAPER: [&str; 3] = ["EAS_TRADE", "STATE_CONTRACT", "STATE_SECRET"];

/// Whether the country with this number takes the group's codes over.
fn takes_shipments(group: &str, country: &str) -> bool {
    matches!((group, country), ("shoes", "398" | "112") | ("tires", "112"))
}

fn check_paper(form: &mut Form<'_>, action: &str) {
    if WITHOUT_PAPER.contains(&action) {
        for name in
            ["document_type", "document_number", "document_date", "primary_document_custom_name"]
        {
            form.forbid(name);
        }
    } else if form.has("document_type") || action == "RETAIL" || !SALES.contains(&action) {
        let kind = form.text("document_type");
        form.text("document_number");
        form.day("document_date");
        if kind == "OTHER" {
            form.text("primary_document_custom_name");
        }
        form.require(
            "document_type",
            kind != "CUSTOMS_DECLARATION" || action == "BEYOND_EEC_EXPORT",
        );
    }
}

impl GismtSandbox {
    pub(super) fn withdraw(&mut self, form: &mut Form<'_>) {
        form.own_taxpayer("inn");
        form.day("action_date");
        let action = form.text("action");
        form.require(
            "action",
            [&SALES[..], &OTHER_REASONS, &WITHOUT_PAPER].concat().contains(&action),
        );
        check_paper(form, action);
        if action == "EAS_TRADE" {
            let country = form.text("destination_country_code");
            let is_member = ["051", "112", "398", "417"].contains(&country);
            form.require(
                "destination_country_code",
                is_member && !takes_shipments(form.group, country),
            );
        } else {
            form.forbid("destination_country_code");
            form.forbid("importer_id");
        }
        if action == "DISTANCE" && !form.has("kpp") && !form.has("fias_id") {
            form.fail(6, "МОД по указанным ИНН и ФИАС null не найдены");
        }
        if !["DONATION", "OWN_USE", "PRODUCTION_USE"].contains(&action) {
            form.forbid("buyer_inn");
        }
        let needs_price = SALES.contains(&action) || form.has("buyer_inn");
        let items = list(form.json, "products");
        form.require(
            "product_cost",
            items.iter().all(|it| it.get("product_cost").is_some() == needs_price),
        );
        let names = form.names("products", &["cis"]);
        self.remove(form, &names, &[Status::Introduced], Status::Retired, action);
    }

    pub(super) fn write_off_codes(&mut self, form: &mut Form<'_>) {
        form.own_taxpayer("participantId");
        let reason = form.text("dropoutReason");
        form.text("sourceDocNum");
        form.day("sourceDocDate");
        let needs_name = form.text("sourceDocType") == "OTHER";
        form.require("sourceDocName", form.has("sourceDocName") == needs_name);
        let names = form.names("sntins", &[]);
        let from = [Status::Emitted, Status::Applied, Status::Introduced];
        self.remove(form, &names, &from, Status::WrittenOff, reason);
    }

    pub(super) fn ship(&mut self, form: &mut Form<'_>) {
        form.own_taxpayer("sender_inn");
        form.digits("receiver_inn", &[8, 9, 10, 12, 14]);
        form.text("document_num");
        form.day("document_date");
        form.day("transfer_date");
        let country = form.text("receiver_country_code");
        form.require("receiver_country_code", takes_shipments(form.group, country));
        let names = form.names("products", &["cis"]);
        let keys = self.checked(form, &names, &Rule::in_status(&[Status::Introduced]));
        self.check_loose(form, &keys);
        let mut numbers = Vec::new();
        for key in &keys {
            match key {
                Key::Code(number) if !self.name(key).starts_with("01029") => numbers.push(*number),
                _ => form.fail(3, format!("Код {} недопустим в отгрузке.", self.name(key))),
            }
        }
        if form.errors.is_empty() {
            self.move_codes(&numbers, Status::Introduced, Some("WAIT_SHIPMENT"), None);
        }
    }

    /// Has the other operator accept every shipment that the participant has sent.
    pub fn accept_shipments(&mut self) {
        let mut names = Vec::new();
        for shipment in &mut self.documents {
            if shipment.kind == SHIPMENT && shipment.status == WAIT_ACCEPTANCE {
                shipment.status = "ACCEPTED".to_owned();
                names.extend(codes_in(&shipment.content));
            }
        }
        let keys = names.iter().filter_map(|name| self.find(name));
        let numbers: Vec<_> = keys.flat_map(|key| self.numbers_in(&key)).collect();
        self.move_codes(&numbers, Status::Retired, None, Some("EAS_TRADE"));
    }

    fn remove(
        &mut self,
        form: &mut Form<'_>,
        names: &[&str],
        from: &[Status],
        to: Status,
        reason: &str,
    ) {
        let keys = self.checked(form, names, &Rule::in_status(from));
        if !form.errors.is_empty() {
            return;
        }
        for key in &keys {
            let numbers = self.numbers_in(key);
            self.take_out(key);
            self.end_boxes(key);
            self.move_codes(&numbers, to, None, Some(reason));
        }
    }

    /// A box ends when its goods leave, and so do the boxes in it.
    fn end_boxes(&mut self, key: &Key) {
        if let Key::Package(_) = key {
            let children = self.children(key).to_vec();
            self.take_apart(key);
            for child in &children {
                self.end_boxes(child);
            }
        }
    }
}
