//! Whatever headings stand beside a column of GTINs, the row is read or has a problem.

#![no_main]

use markirovka_sheets::Sheet;

libfuzzer_sys::fuzz_target!(|headings: &str| {
    let quoted = |heading: &str| format!("\t\"{}\"", heading.replace('"', "\"\""));
    let header: String = headings.split('\t').map(quoted).collect();
    let values = "\t12".repeat(headings.split('\t').count());
    let text = format!("sep=\t\ngtin{header}\n4609999000013{values}\n");
    let Ok(sheet) = Sheet::from_bytes(text.as_bytes()) else { return };
    let read = sheet.products();
    match read.items.as_slice() {
        [] => assert!(!read.problems.is_empty()),
        [item] => assert_eq!(item.product.gtin.as_str(), "04609999000013"),
        _ => panic!("one row gave several products"),
    }
});
