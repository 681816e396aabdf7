//! The state of every code and package.

use serde::{Deserialize, Serialize};

use super::{
    GismtSandbox, groups,
    orders::{Line, Order},
    serials,
};

/// A code by its number, or a box or customs code by its name.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(untagged)]
pub(super) enum Key {
    Code(u64),
    Package(String),
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Status {
    #[default]
    Emitted,
    Applied,
    Introduced,
    Retired,
    WrittenOff,
    Disaggregated,
}

impl Status {
    pub(super) fn word(self) -> &'static str {
        match self {
            Self::Emitted => "EMITTED",
            Self::Applied => "APPLIED",
            Self::Introduced => "INTRODUCED",
            Self::Retired => "RETIRED",
            Self::WrittenOff => "WRITTEN_OFF",
            Self::Disaggregated => "DISAGGREGATION",
        }
    }
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Entry {
    pub status: Status,
    pub special: Option<String>,
    pub parent: Option<String>,
    /// Why it left circulation.
    pub reason: Option<String>,
    pub blocked_by: Option<String>,
    /// Whether it is the other participant's.
    pub is_foreign: bool,
}

/// A box, a customs code, or what a group pack holds.
#[derive(Serialize, Deserialize)]
pub(super) struct Package {
    pub is_customs_code: bool,
    pub group: String,
    /// Empty once it is taken apart.
    pub children: Vec<Key>,
    pub parent: Option<String>,
}

impl GismtSandbox {
    /// The issued code or the package that is written exactly as `name`.
    pub(super) fn find(&self, name: &str) -> Option<Key> {
        if let Some(number) = serials::number_of(name)
            && self.source(number).is_some_and(|(_, line)| line.identification(number) == name)
        {
            return Some(Key::Code(number));
        }
        self.packages.contains_key(name).then(|| Key::Package(name.to_owned()))
    }

    /// The order and line of a code that has been issued.
    pub(super) fn source(&self, number: u64) -> Option<(&Order, &Line)> {
        let after = self.orders.partition_point(|order| order.first <= number);
        let order = self.orders.get(after.checked_sub(1)?)?;
        let line = order.lines.iter().rfind(|line| line.first <= number)?;
        (number < line.first + u64::from(line.passed())).then_some((order, line))
    }

    pub(super) fn name(&self, key: &Key) -> String {
        match key {
            Key::Code(number) => {
                self.source(*number).map(|(_, it)| it.identification(*number)).unwrap_or_default()
            }
            Key::Package(name) => name.clone(),
        }
    }

    pub(super) fn package(&self, key: &Key) -> Option<&Package> {
        match key {
            Key::Code(number) if self.source(*number)?.1.cis_type == "UNIT" => None,
            key => self.packages.get(&self.name(key)),
        }
    }

    pub(super) fn children(&self, key: &Key) -> &[Key] {
        self.package(key).map_or(&[], |package| &package.children)
    }

    pub(super) fn group_of(&self, key: &Key) -> Option<&str> {
        match key {
            Key::Code(number) => Some(&self.source(*number)?.0.group),
            Key::Package(name) => Some(&self.packages.get(name)?.group),
        }
    }

    /// A box has the status and the owner of its contents, and no special state of its own.
    pub(super) fn entry(&self, key: &Key) -> Entry {
        if let Key::Code(number) = key {
            return self.entries.get(*number).cloned().unwrap_or_else(|| self.fresh_entry(*number));
        }
        let parent = self.package(key).and_then(|package| package.parent.clone());
        match self.children(key).first().map(|child| self.entry(child)) {
            Some(Entry { status, is_foreign, .. }) => {
                Entry { status, is_foreign, parent, ..Entry::default() }
            }
            None => Entry { status: Status::Disaggregated, ..Entry::default() },
        }
    }

    pub(super) fn update(&mut self, number: u64, change: impl FnOnce(&mut Entry)) {
        let mut entry = self.entry(&Key::Code(number));
        change(&mut entry);
        self.entries.set(number, entry);
    }

    /// The numbers of all the codes in `key`, its own too.
    pub(super) fn numbers_in(&self, key: &Key) -> Vec<u64> {
        let mut numbers = Vec::new();
        if let Key::Code(number) = key {
            numbers.push(*number);
        }
        for child in self.children(key) {
            numbers.extend(self.numbers_in(child));
        }
        numbers
    }

    pub(super) fn set_parent(&mut self, key: &Key, parent: Option<String>) {
        match key {
            Key::Code(number) => self.update(*number, |entry| entry.parent = parent),
            Key::Package(name) => {
                if let Some(package) = self.packages.get_mut(name) {
                    package.parent = parent;
                }
            }
        }
    }

    /// Takes a package apart, and every package that it lies in.
    pub(super) fn take_apart(&mut self, key: &Key) {
        self.take_out(key);
        let name = self.name(key);
        let children = self.packages.get_mut(&name).map(|it| std::mem::take(&mut it.children));
        for child in children.unwrap_or_default() {
            self.set_parent(&child, None);
        }
        if let Key::Code(number) = key {
            self.update(*number, |entry| entry.status = Status::Disaggregated);
        }
    }

    /// Naming a code in a document breaks up the packages that it lies in.
    pub(super) fn take_out(&mut self, key: &Key) {
        if let Some(parent) = self.entry(key).parent.and_then(|name| self.find(&name)) {
            self.take_apart(&parent);
        }
    }

    pub(super) fn tnved(&self, gtin: &str, group: &str) -> &str {
        self.tnveds.get(gtin).map_or(groups::usual_tnved(group), String::as_str)
    }

    /// A code that no report or document has touched.
    fn fresh_entry(&self, number: u64) -> Entry {
        let mut entry = Entry::default();
        let Some((order, line)) = self.source(number) else { return entry };
        if groups::is_self_applied(&order.group) {
            let block = line.blocks.iter().rfind(|it| line.first + u64::from(it.start) <= number);
            if block.is_some_and(|block| block.applied_at <= self.now) {
                entry.status = Status::Applied;
            }
        } else if !order.is_paid_on_issue && self.now >= order.expires_at() {
            entry.status = Status::WrittenOff;
            entry.reason = Some("AUTO_CANCELLATION".to_owned());
        }
        entry
    }
}
