//! Small files that stand for huge sheets.

use markirovka_core::ErrorKind;
use markirovka_sheets::Sheet;

use crate::{merged, ods, workbook, worksheet};

#[test]
#[ignore = "the next test runs it under a cap"]
fn sheets_past_the_limits_are_refused() {
    let repeated = |rows: usize, columns: usize| {
        let cell = format!(
            "<table-cell number-columns-repeated='{columns}'><p>{}</p></table-cell>",
            "x".repeat(130_000)
        );
        ods(&format!("<table-row number-rows-repeated='{rows}'>{cell}</table-row>"))
    };
    let far_cell = ods("<table-row number-rows-repeated='40000'/><table-row>\
         <table-cell number-columns-repeated='1000'/><table-cell><p>x</p></table-cell></table-row>");
    let mut wide = worksheet("gtin");
    for row in 1..=10_000 {
        wide.write(row, 1999, 1).unwrap();
    }
    let long_text =
        format!("gtin{}\n1;{}{}", ";a".repeat(99), "x".repeat(30_000), "\n1".repeat(300));
    let files = [
        ("a far cell", far_cell),
        ("too many cells", workbook([wide])),
        ("a text repeated along a row", repeated(1, 1999)),
        ("a text repeated down the rows", repeated(900, 50)),
        ("a text merged over many cells", merged(&long_text, &[(1, 1, 301, 99)])),
    ];
    for (kind, bytes) in files {
        assert_eq!(Sheet::from_bytes(&bytes).unwrap_err().kind(), ErrorKind::TooLarge, "{kind}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn they_are_refused_within_300_megabytes() {
    let run = std::process::Command::new("sh")
        .args(["-c", "ulimit -d 292000 && exec \"$0\" --ignored sheets_past_the_limits"])
        .arg(std::env::current_exe().unwrap())
        .output()
        .unwrap();
    let said = String::from_utf8_lossy(&run.stdout) + String::from_utf8_lossy(&run.stderr);
    assert!(run.status.success() && said.contains(" 1 passed"), "{said}");
}
