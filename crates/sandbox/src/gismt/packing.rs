//! The documents that make and end packages and customs codes.

use std::collections::HashSet;

use serde_json::Value;

use super::{
    GismtSandbox, TAXPAYER_ID,
    form::{Form, Rule, list, text_of},
    ledger::{Key, Package, Status},
};

const ON_GOODS: [Status; 2] = [Status::Applied, Status::Introduced];

impl GismtSandbox {
    pub(super) fn pack(&mut self, form: &mut Form<'_>) {
        form.own_taxpayer("participantId");
        let names = form.names("aggregationUnits", &["unitSerialNumber"]);
        let lengths: HashSet<_> = names.iter().map(|name| name.len()).collect();
        form.require(
            "unitSerialNumber",
            lengths.len() == 1 && lengths.iter().all(|it| (18..=74).contains(it)),
        );
        let mut seen = HashSet::new();
        let mut made = Vec::new();
        for unit in list(form.json, "aggregationUnits") {
            let name = text_of(unit, &["unitSerialNumber"]).unwrap_or_default();
            let is_fit = match self.find(name) {
                Some(key @ Key::Code(number)) => {
                    self.source(number).is_some_and(|(_, line)| line.cis_type != "UNIT")
                        && self.entry(&key).status == Status::Applied
                        && self.package(&key).is_none()
                }
                Some(Key::Package(_)) => false,
                None => true,
            };
            if !is_fit || !seen.insert(name) {
                form.fail(13, format!("Код упаковки {name} уже использован."));
            }
            let contents: Vec<_> = list(unit, "sntins").iter().filter_map(Value::as_str).collect();
            for inner in contents.iter().filter(|inner| !seen.insert(**inner)) {
                form.fail(16, format!("Повтор кода маркировки {inner}, указанного в документе."));
            }
            let children = self.checked(form, &contents, &Rule::in_status(&ON_GOODS));
            self.check_loose(form, &children);
            let mut statuses: Vec<_> =
                children.iter().map(|child| self.entry(child).status).collect();
            statuses.dedup();
            if contents.is_empty() || statuses.len() > 1 {
                form.fail(14, format!("Вложения упаковки {name} должны быть в одном статусе."));
            }
            made.push((name, children));
        }
        if form.errors.is_empty() {
            for (name, children) in made {
                self.form_package(name, form.group, children, false);
            }
        }
    }

    pub(super) fn unpack(&mut self, form: &mut Form<'_>) {
        form.own_taxpayer("participant_inn");
        let names = form.names("products_list", &["uitu"]);
        self.end_packages(form, &names);
    }

    pub(super) fn make_customs_code(&mut self, form: &mut Form<'_>) {
        form.own_taxpayer("trade_participant_inn");
        let names = form.names("products_list", &["ki"]);
        let rule = Rule {
            statuses: &[Status::Applied],
            specials: &["FTS_RESPOND_NOT_OK"],
            release: Some("IMPORT"),
        };
        let children = self.checked(form, &names, &rule);
        self.check_loose(form, &children);
        let numbers = children.iter().flat_map(|child| self.numbers_in(child));
        let lines = numbers.filter_map(|number| self.source(number));
        let headings: HashSet<_> =
            lines.map(|(_, line)| self.tnved(&line.gtin, form.group).get(..4)).collect();
        if headings.len() > 1 {
            form.fail(40, "Товары АТК должны иметь один код ТН ВЭД.");
        }
        if form.errors.is_empty() {
            self.ids_made += 1;
            let name =
                format!("{TAXPAYER_ID:0>12}{}{:07}", form.today.format("%d%m%y"), self.ids_made);
            self.form_package(&name, form.group, children, true);
        }
    }

    pub(super) fn end_customs_code(&mut self, form: &mut Form<'_>) {
        form.own_taxpayer("trade_participant_inn");
        let names = form.names("products_list", &["atk"]);
        self.end_packages(form, &names);
    }

    fn end_packages(&mut self, form: &mut Form<'_>, names: &[&str]) {
        let mut keys = Vec::new();
        for name in names {
            keys.extend(self.checked(form, &[name], &Rule::in_status(&ON_GOODS)));
            if self.find(name).is_some_and(|key| self.package(&key).is_none()) {
                form.fail(3, format!("Код {name} не является кодом упаковки."));
            }
        }
        if form.errors.is_empty() {
            for key in &keys {
                self.take_apart(key);
            }
        }
    }

    pub(super) fn check_loose(&self, form: &mut Form<'_>, keys: &[Key]) {
        for key in keys.iter().filter(|key| self.entry(key).parent.is_some()) {
            form.fail(15, format!("Код {} вложен в другой агрегат.", self.name(key)));
        }
    }

    fn form_package(&mut self, name: &str, group: &str, children: Vec<Key>, is_customs_code: bool) {
        for child in &children {
            self.set_parent(child, Some(name.to_owned()));
        }
        if let (Some(Key::Code(number)), Some(child)) = (self.find(name), children.first()) {
            let status = self.entry(child).status;
            self.update(number, |entry| entry.status = status);
        }
        let package = Package { is_customs_code, group: group.to_owned(), children, parent: None };
        self.packages.insert(name.to_owned(), package);
    }
}
