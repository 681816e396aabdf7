//! Any text is read or refused by every reader, and no order or package holds a thing twice.

#![no_main]

use std::collections::HashSet;

use markirovka_sheets::{Scans, Sheet};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(scans) = Scans::from_reader(bytes) {
        assert!(scans.flatten().all(|(line, _)| line > 0));
    }
    let Ok(sheet) = Sheet::from_bytes(bytes) else { return };
    assert!(sheet.products().items.iter().all(|item| item.row.is_some()));

    let mut gtins = HashSet::new();
    for line in sheet.order_lines().unwrap_or_default() {
        assert!(line.quantity > 0 && gtins.insert(line.gtin));
    }
    let mut packed = HashSet::new();
    for package in sheet.packages(None).unwrap_or_default() {
        assert!(!package.contents.is_empty() && !package.contents.contains(&package.package));
        assert!(package.contents.into_iter().all(|code| packed.insert(code)));
    }
});
