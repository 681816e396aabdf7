//! Sheets as people save them. All of them are made up.

#![cfg(test)]

mod reading;
mod scans;
mod writing;

use markirovka_core::Descriptions;
use markirovka_sheets::Sheet;

fn products(bytes: impl AsRef<[u8]>) -> Descriptions {
    Sheet::from_bytes(bytes.as_ref()).unwrap().products()
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

fn windows_1251(text: &str) -> Vec<u8> {
    encoding_rs::WINDOWS_1251.encode(text).0.into()
}

/// Every problem, of the sheet and of its rows.
fn problems(described: &Descriptions) -> Vec<String> {
    let of_rows = described.items.iter().flat_map(|item| &item.problems);
    described.problems.iter().chain(of_rows).map(ToString::to_string).collect()
}
