//! The documents by which goods enter circulation.

use std::collections::BTreeSet;

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{
    CustomsDecision, GismtSandbox, TAXPAYER_ID,
    documents::{EAEU_OPERATOR, WAIT_ACCEPTANCE, codes_in},
    form::{Form, Rule, list, text_of},
    ledger::{Key, Status},
    serials::without_check,
    wire::{is_number, iso, later},
};

const EXPORTER: &str = "900000000001";
/// What a shipment says of each unit of dairy, and its acceptance must repeat.
const DAIRY_DATES: [(&str, &str); 2] =
    [("production_date", "2025-05-31"), ("expiration_date", "2099-12-31")];

/// An import that customs has not yet answered.
#[derive(Serialize, Deserialize)]
pub(super) struct Clearance {
    due: DateTime<Utc>,
    decision: CustomsDecision,
    numbers: Vec<u64>,
}

fn applied_for(release: &str) -> Rule<'_> {
    Rule { statuses: &[Status::Applied], specials: &[], release: Some(release) }
}

fn check_declaration(form: &mut Form<'_>) {
    let day = form.day("declaration_date").map(|day| day.format("%d%m%y").to_string());
    let parts: Vec<_> = form.text("declaration_number").split('/').collect();
    let is_right = matches!(parts.as_slice(), [office, middle, serial]
        if is_number(office, &[8]) && day.as_deref() == Some(middle) && is_number(serial, &[7]));
    form.require("declaration_number", is_right);
}

impl GismtSandbox {
    pub(super) fn produce(&mut self, form: &mut Form<'_>) {
        form.own_taxpayer("participant_inn");
        form.digits("producer_inn", &[10, 12]);
        form.digits("owner_inn", &[10, 12]);
        let is_own = form.text("production_type") == "OWN_PRODUCTION";
        form.require("production_type", is_own);
        if ["shoes", "perfumery", "electronics"].contains(&form.group) {
            form.day("production_date");
        }
        form.require_tnved("products", "uitu_code");
        let names = form.names("products", &["uit_code", "uitu_code"]);
        self.introduce(form, &names, &applied_for("PRODUCTION"));
    }

    pub(super) fn import_voluntarily(&mut self, form: &mut Form<'_>) {
        form.own_taxpayer("participant_inn");
        check_declaration(form);
        form.digits("customs_code", &[8]);
        form.require("decision_code", form.has("decision_code"));
        let names = form.names("products", &["uit_code", "uitu_code"]);
        self.introduce(form, &names, &applied_for("IMPORT"));
    }

    pub(super) fn import_from_eaeu(&mut self, form: &mut Form<'_>) {
        form.own_taxpayer("trade_participant_inn");
        form.digits("sender_tax_number", &[8, 9, 12, 14]);
        form.text("exporter_name");
        form.text("import_date");
        form.text("primary_document_number");
        form.day("primary_document_date");
        let is_member = ["051", "112", "398", "417"].contains(&form.text("country_oksm"));
        form.require("country_oksm", is_member);
        form.require_tnved("products_list", "kitu");
        let names = form.names("products_list", &["ki", "kitu"]);
        self.introduce(form, &names, &applied_for("IMPORT"));
    }

    /// The declaration is taken to name the outermost packages. Customs refuses anything else.
    pub(super) fn import_through_customs(&mut self, form: &mut Form<'_>) {
        form.own_taxpayer("trade_participant_inn");
        check_declaration(form);
        let names = form.names("products_list", &["cis", "ki", "kitu", "atk"]);
        let rule =
            Rule { specials: &["FTS_RESPOND_NOT_OK", "FTS_CONTROL"], ..applied_for("IMPORT") };
        let keys = self.checked(form, &names, &rule);
        let numbers = self.check_cards(form, &keys);
        if !form.errors.is_empty() {
            return;
        }
        let is_as_declared = keys.iter().all(|key| self.entry(key).parent.is_none());
        for key in &keys {
            self.take_out(key);
        }
        for number in &numbers {
            self.update(*number, |entry| entry.special = Some("FTS_RESPOND_WAITING".to_owned()));
        }
        let decision =
            if is_as_declared { self.settings.customs_decision } else { CustomsDecision::Refuse };
        let due = later(self.now, self.settings.customs_delay);
        self.at_customs.push(Clearance { due, decision, numbers });
    }

    pub(super) fn hear_from_customs(&mut self) {
        let now = self.now;
        let answered: Vec<_> = self.at_customs.extract_if(.., |it| it.due <= now).collect();
        for Clearance { decision, numbers, .. } in answered {
            let (status, special) = match decision {
                CustomsDecision::Release => (Status::Introduced, None),
                CustomsDecision::Refuse => (Status::Applied, Some("FTS_RESPOND_NOT_OK")),
                CustomsDecision::Inspect => (Status::Applied, Some("FTS_CONTROL")),
            };
            self.move_codes(&numbers, status, special, None);
        }
    }

    /// Has an operator of the EAEU ship these applied codes to the participant, who must accept
    /// them. Gives the shipment's id, or `None` if a code is not known.
    pub fn ship_from_eaeu(&mut self, codes: &[impl AsRef<str>]) -> Option<String> {
        let keys = codes.iter().map(|code| self.find(without_check(code.as_ref())));
        let keys: Vec<_> = keys.collect::<Option<_>>()?;
        let group = self.group_of(keys.first()?)?.to_owned();
        let products: Vec<_> = keys.iter().map(|key| self.shipped(key)).collect();
        let numbers: Vec<_> = keys.iter().flat_map(|key| self.numbers_in(key)).collect();
        self.move_codes(&numbers, Status::Applied, Some("WAIT_SHIPMENT"), None);
        let content = json!({
            "sender_inn": EAEU_OPERATOR, "receiver_inn": TAXPAYER_ID, "request_type": "SHIPMENT",
            "exporter_taxpayer_id": EXPORTER, "exporter_name": "ТОО Экспортёр", "document_num": "1",
            "document_date": iso(self.now), "transfer_date": iso(self.now), "products": products,
        });
        let mut shipment =
            self.new_document("LP_SHIP_GOODS_CROSSBORDER", &group, content.to_string());
        shipment.is_incoming = true;
        shipment.status = WAIT_ACCEPTANCE.to_owned();
        let id = shipment.id.clone();
        self.documents.push(shipment);
        Some(id)
    }

    pub(super) fn accept(&mut self, form: &mut Form<'_>) {
        form.own_taxpayer("trade_recipient_inn");
        form.day("acceptance_date");
        let is_repeated = form.text("trade_sender_inn") == EAEU_OPERATOR
            && form.text("exporter_taxpayer_id") == EXPORTER;
        form.require("trade_sender_inn", is_repeated);
        form.require_tnved("products", "uitu_code");
        let is_accepted = |item: &Value| item.get("accepted") == Some(&Value::Bool(true));
        form.require("accepted", list(form.json, "products").iter().all(is_accepted));
        if form.group == "milk" {
            for (name, day) in DAIRY_DATES {
                let mut units =
                    list(form.json, "products").iter().filter(|it| it.get("uit_code").is_some());
                form.require(name, units.all(|unit| text_of(unit, &[name]) == Some(day)));
            }
        }
        let names = form.names("products", &["uit_code", "uitu_code"]);
        let id = form.text("release_order_number");
        let shipment = self.documents.iter().find(|it| it.id == id && it.status == WAIT_ACCEPTANCE);
        let shipped = shipment.map(|shipment| codes_in(&shipment.content)).unwrap_or_default();
        let shipped: BTreeSet<_> = shipped.iter().map(String::as_str).collect();
        form.require("release_order_number", shipped == names.iter().copied().collect());
        self.introduce(
            form,
            &names,
            &Rule { specials: &["WAIT_SHIPMENT"], ..applied_for("IMPORT") },
        );
        if let Some(shipment) =
            self.documents.iter_mut().find(|it| it.id == id && form.errors.is_empty())
        {
            shipment.status = "ACCEPTED".to_owned();
        }
    }

    pub(super) fn take_back(&mut self, form: &mut Form<'_>) {
        form.own_taxpayer("trade_participant_inn");
        let kind = form.text("return_type");
        let undoes: &[&str] = match kind {
            "REMOTE_SALE_RETURN" => &["BY_SAMPLES", "DISTANCE"],
            "RETAIL_RETURN" => &["RETAIL", "BY_SAMPLES", "DISTANCE"],
            "OWN_USE_RETURN" => &["OWN_USE", "PRODUCTION_USE", "MEDICAL_USE", "VETERINARY_USE"],
            "STATE_CONTRACT_RETURN" => &["STATE_SECRET"],
            "VENDING_RETURN" => &["VENDING"],
            "NOT_FOR_SALE_RETURN" => &["DONATION", "OWN_USE", "PRODUCTION_USE", "STATE_CONTRACT"],
            _ => &[],
        };
        let paid = form.json.get("paid").and_then(Value::as_bool);
        form.require("paid", paid.is_some() == (kind == "REMOTE_SALE_RETURN"));
        let needs_paper =
            paid == Some(true) || ["RETAIL_RETURN", "NOT_FOR_SALE_RETURN"].contains(&kind);
        form.require("primary_document_type", form.has("primary_document_type") == needs_paper);
        let names = form.names("products_list", &["ki"]);
        for name in &names {
            let reason = self.find(name).and_then(|key| self.entry(&key).reason);
            if reason.is_some_and(|reason| !undoes.contains(&reason.as_str())) {
                form.fail(
                    23,
                    format!("Причина возврата не соответствует причине выбытия кода {name}."),
                );
            }
        }
        self.introduce(form, &names, &Rule::in_status(&[Status::Retired]));
    }

    pub(super) fn move_codes(
        &mut self,
        numbers: &[u64],
        status: Status,
        special: Option<&str>,
        reason: Option<&str>,
    ) {
        for number in numbers {
            self.update(*number, |entry| {
                entry.status = status;
                entry.special = special.map(str::to_owned);
                entry.reason = reason.map(str::to_owned);
            });
        }
    }

    fn introduce(&mut self, form: &mut Form<'_>, names: &[&str], rule: &Rule<'_>) {
        let keys = self.checked(form, names, rule);
        let numbers = self.check_cards(form, &keys);
        if form.errors.is_empty() {
            for key in &keys {
                self.take_out(key);
            }
            self.move_codes(&numbers, Status::Introduced, None, None);
        }
    }

    /// Gives the numbers of all the codes in `keys`.
    fn check_cards(&self, form: &mut Form<'_>, keys: &[Key]) -> Vec<u64> {
        let numbers: Vec<_> = keys.iter().flat_map(|key| self.numbers_in(key)).collect();
        let gtins: BTreeSet<_> =
            numbers.iter().filter_map(|it| Some(&self.source(*it)?.1.gtin)).collect();
        for gtin in gtins.into_iter().filter(|gtin| self.unready_cards.contains(*gtin)) {
            form.fail(44, format!("Карточка товара {gtin} не готова к обороту."));
        }
        numbers
    }

    fn shipped(&self, key: &Key) -> Value {
        let children: Vec<_> = self.children(key).iter().map(|child| self.shipped(child)).collect();
        if children.is_empty() {
            let mut unit = serde_json::Map::new();
            unit.insert("uit_code".to_owned(), json!(self.name(key)));
            if self.group_of(key) == Some("milk") {
                unit.extend(DAIRY_DATES.map(|(name, day)| (name.to_owned(), json!(day))));
            }
            return Value::Object(unit);
        }
        json!({ "uitu_code": self.name(key), "children": children })
    }
}
