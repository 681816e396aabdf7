//! The checks that True API's documents share.

use std::collections::HashSet;

use chrono::NaiveDate;
use serde_json::Value;

use super::{
    GismtSandbox, TAXPAYER_ID,
    ledger::{Key, Status},
    wire::is_number,
};

/// A document that is being checked, with the errors found so far. One error fails all of it.
pub(super) struct Form<'a> {
    pub json: &'a Value,
    pub group: &'a str,
    pub today: NaiveDate,
    pub errors: Vec<String>,
}

/// What a document asks of each code in it.
pub(super) struct Rule<'a> {
    pub statuses: &'a [Status],
    /// The special states that it allows.
    pub specials: &'a [&'a str],
    /// The release method that the code must have been ordered with.
    pub release: Option<&'a str>,
}

impl<'a> Rule<'a> {
    pub(super) fn in_status(statuses: &'a [Status]) -> Self {
        Self { statuses, specials: &[], release: None }
    }
}

pub(super) fn list<'a>(json: &'a Value, name: &str) -> &'a [Value] {
    json.get(name).and_then(Value::as_array).map_or(&[], Vec::as_slice)
}

/// The first of `names` that `item` has a text under.
pub(super) fn text_of<'a>(item: &'a Value, names: &[&str]) -> Option<&'a str> {
    names.iter().find_map(|name| item.get(name)?.as_str()).filter(|text| !text.is_empty())
}

impl<'a> Form<'a> {
    pub(super) fn fail(&mut self, number: u32, text: impl AsRef<str>) {
        self.errors.push(format!("{number:02}: {}", text.as_ref()));
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.json.get(name).is_some_and(|value| !value.is_null())
    }

    pub(super) fn text(&mut self, name: &str) -> &'a str {
        let text = text_of(self.json, &[name]);
        if text.is_none() {
            self.fail(1, format!("Не заполнено поле \"{name}\"."));
        }
        text.unwrap_or_default()
    }

    pub(super) fn require(&mut self, name: &str, is_right: bool) {
        if !is_right {
            self.fail(3, format!("Недопустимое значение поля \"{name}\"."));
        }
    }

    pub(super) fn forbid(&mut self, name: &str) {
        self.require(name, !self.has(name));
    }

    pub(super) fn own_taxpayer(&mut self, name: &str) {
        let is_own = self.text(name) == TAXPAYER_ID;
        self.require(name, is_own);
    }

    pub(super) fn digits(&mut self, name: &str, lengths: &[usize]) {
        let is_right = is_number(self.text(name), lengths);
        self.require(name, is_right);
    }

    /// A day that is not in the future.
    pub(super) fn day(&mut self, name: &str) -> Option<NaiveDate> {
        let day = self.text(name).get(..10).and_then(|day| day.parse().ok());
        self.require(name, day.is_some_and(|day| day <= self.today));
        day
    }

    /// The codes of the list `name`, each under one of `fields`.
    pub(super) fn names(&mut self, name: &str, fields: &[&str]) -> Vec<&'a str> {
        let items = list(self.json, name);
        let names: Vec<_> =
            items.iter().filter_map(|it| it.as_str().or(text_of(it, fields))).collect();
        self.require(name, !items.is_empty() && names.len() == items.len());
        names
    }

    /// Every unit of the list `name`, at any depth, must have its TN VED code.
    pub(super) fn require_tnved(&mut self, name: &str, box_field: &str) {
        let mut unopened: Vec<_> = list(self.json, name).iter().collect();
        let mut is_right = true;
        while let Some(item) = unopened.pop() {
            let children = list(item, "children");
            is_right &= match item.get(box_field) {
                Some(_) => !children.is_empty(),
                None => text_of(item, &["tnved_code"]).is_some_and(|code| is_number(code, &[10])),
            };
            unopened.extend(children);
        }
        self.require("tnved_code", is_right);
    }
}

impl GismtSandbox {
    /// Finds each of `names`, and checks it and all that is in it against `rule`.
    pub(super) fn checked(&self, form: &mut Form<'_>, names: &[&str], rule: &Rule<'_>) -> Vec<Key> {
        let mut keys = Vec::new();
        let mut seen = HashSet::new();
        for name in names {
            let Some(key) = self.find(name).filter(|key| self.group_of(key) == Some(form.group))
            else {
                if name.contains('\u{1d}') {
                    form.fail(3, format!("Недопустимый формат кода маркировки {name}."));
                } else {
                    form.fail(6, format!("Код маркировки {name} не найден в базе данных."));
                }
                continue;
            };
            let numbers = self.numbers_in(&key);
            if numbers.is_empty() {
                form.fail(
                    14,
                    format!("Недопустимый статус кода маркировки {name}, указанного в документе."),
                );
            }
            for number in numbers {
                let fault = if seen.insert(number) {
                    self.fault(number, rule)
                } else {
                    Some((16, "Повтор"))
                };
                if let Some((error, what)) = fault {
                    let code = self.name(&Key::Code(number));
                    form.fail(
                        error,
                        format!("{what} кода маркировки {code}, указанного в документе."),
                    );
                }
            }
            keys.push(key);
        }
        keys
    }

    fn fault(&self, number: u64, rule: &Rule<'_>) -> Option<(u32, &'static str)> {
        let entry = self.entry(&Key::Code(number));
        let (order, _) = self.source(number)?;
        if entry.is_foreign {
            Some((11, "Недопустимый собственник"))
        } else if !rule.statuses.contains(&entry.status) {
            Some((14, "Недопустимый статус"))
        } else if entry.special.is_some_and(|special| !rule.specials.contains(&special.as_str())) {
            Some((14, "Недопустимое особое состояние"))
        } else if entry.blocked_by.is_some() {
            Some((14, "Действует блокировка"))
        } else if rule.release.is_some_and(|release| release != order.release) {
            Some((22, "Недопустимый тип эмиссии"))
        } else {
            None
        }
    }
}
