//! One line of an order, and the packs that have left it.

use std::ops::Range;

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};

use super::{
    serials::{self, GS},
    terms::{Group, Package},
    wire::{Answer, json_text},
};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct SubOrder {
    pub gtin: String,
    pub package: Package,
    pub quantity: u32,
    /// The number of its first code; the others follow.
    pub first_number: u64,
    pub own_serials: Vec<String>,
    pub packs: Vec<Pack>,
    pub closed_by_hand: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Pack {
    pub id: String,
    pub codes: Range<u32>,
    pub issued: DateTime<Utc>,
}

impl SubOrder {
    pub(crate) fn passed(&self) -> u32 {
        self.packs.last().map_or(0, |pack| pack.codes.end)
    }

    pub(crate) fn left(&self) -> u32 {
        self.quantity - self.passed()
    }

    /// The full code at `index`.
    pub(crate) fn code(&self, index: u32, group: Group) -> String {
        let number = self.first_number + u64::from(index);
        let mut code = String::with_capacity(40);
        code.push_str("01");
        code.push_str(&self.gtin);
        code.push_str("21");
        match self.own_serials.get(index as usize) {
            Some(serial) => code.push_str(serial),
            None => serials::push_serial(&mut code, number, group, self.package),
        }
        serials::push_tail(&mut code, number, group, self.package);
        code
    }

    pub(crate) fn render(&self, pack: &Pack, group: Group) -> Answer {
        // Only quotes and separators need escaping. Passes over the whole pack run in the standard
        // library, which is optimised even in a test build.
        let codes: Vec<String> = pack.codes.clone().map(|index| self.code(index, group)).collect();
        let escaped = codes.join("\n").replace('"', r#"\""#).replace(GS, r"\u001d");
        let list = escaped.replace('\n', r#"",""#);
        json_text(format!(r#"{{"packId":"{}","codes":["{list}"]}}"#, pack.id))
    }
}
