//! Every code here is made up.

use markirovka_core::{
    CodeFault, CodeWarning, IdentificationCode, MarkingCode, ProductGroup,
    Repair::{self, *},
};

const HEAD: &str = "010460999900002021";
const WATER: &str = "010460999900002021Wq4Lm8Zr2Tx6b\u{1d}93pK9d";

fn repaired(text: &str) -> (String, Vec<Repair>) {
    let read = MarkingCode::repair(text, None).unwrap();
    (read.code.to_string(), read.repairs)
}

fn fault(text: &str) -> (CodeFault, usize) {
    let error = MarkingCode::repair(text, None).unwrap_err();
    (error.fault(), error.position())
}

#[test]
fn each_repair_is_named() {
    let cases: [(&str, &[Repair]); 8] = [
        (WATER, &[]),
        ("\u{feff}010460999900002021Wq4Lm8Zr2Tx6b\u{1d}93pK9d\r\n", &[Trimmed]),
        ("]d2\u{1d}010460999900002021Wq4Lm8Zr2Tx6b\u{1d}93pK9d", &[ScannerPrefix]),
        ("010460999900002021Wq4Lm8Zr2Tx6b\\X1D93pK9d", &[SeparatorSpeltOut]),
        ("010460999900002021Wq4Lm8Zr2Tx6b93pK9d", &[SeparatorMissing]),
        ("(01)04609999000020(21)Wq4Lm8Zr2Tx6b(93)pK9d", &[Brackets]),
        ("\"010460999900002021Wq4Lm8Zr2Tx6b\u{1d}93pK9d\"", &[CsvQuoting]),
        (
            "ъв2010460999900002021Цй4Дь8Як2Еч6и93зЛ9в",
            &[KeyboardLayout, ScannerPrefix, SeparatorMissing],
        ),
    ];
    for (text, repairs) in cases {
        assert_eq!(repaired(text), (WATER.to_owned(), repairs.to_vec()), "{text}");
    }
    assert_eq!(
        repaired(&format!("{HEAD}a&amp;b&quot;cde\u{1d}93pK9d")),
        (format!("{HEAD}a&b\"cde\u{1d}93pK9d"), vec![XmlEntities])
    );
}

#[test]
fn what_looks_like_damage_inside_a_serial_is_data() {
    for serial in
        ["a<GS>bcdefghi", "\"bcdefghijkl\"", "a(93)bcdefghi", "a_x001D_bcdef", "91abcd93abcd2"]
    {
        let code = format!("{HEAD}{serial}\u{1d}93pK9d");
        assert_eq!(repaired(&code).0, code);
        assert_eq!(repaired(&code.replace('\u{1d}', "")).0, code);
    }
}

#[test]
fn a_refusal_names_the_cause_and_the_place() {
    assert_eq!(fault(&WATER.replace("0002021", "0002121")), (CodeFault::WrongCheckDigit, 16));
    assert_eq!(fault(&WATER.replace('L', "#")), (CodeFault::InvalidCharacter, 22));
    assert_eq!(fault(WATER.trim_end_matches('d')), (CodeFault::CutShort, 38));
    assert_eq!(fault(&format!("{WATER}x")), (CodeFault::WrongLength, 33));
    assert_eq!(fault(&WATER.replace('\u{1d}', "GS")), (CodeFault::SeparatorTypedAsLetters, 32));
    assert_eq!(fault("Вода").0, CodeFault::NotACode);
    assert_eq!(fault(&WATER.repeat(1000)).0, CodeFault::NotACode);
}

#[test]
fn a_cyrillic_look_alike_is_refused_and_not_mapped_by_its_key() {
    assert_eq!(fault(&WATER.replace('T', "Т")), (CodeFault::InvalidCharacter, 28));
}

#[test]
fn a_group_settles_a_short_code_without_its_separator() {
    let text = format!("{HEAD}Wq4Lm8Z93pK9d");
    assert_eq!(fault(&text).0, CodeFault::Ambiguous);
    for group in [ProductGroup::Alcohol, ProductGroup::Beer] {
        assert_eq!(MarkingCode::repair(&text, Some(group)).unwrap().code.serial(), "Wq4Lm8Z");
    }
    let of_water = MarkingCode::repair(&text, Some(ProductGroup::Water));
    assert_eq!(of_water.unwrap_err().fault(), CodeFault::CutShort);
}

#[test]
fn entities_that_stretch_a_serial_to_another_layout_are_ambiguous_unless_it_is_surely_xml() {
    let in_xml = format!("{HEAD}a&lt;b&gt;cde&#x1D;93pK9d");
    assert_eq!(repaired(&in_xml).0, format!("{HEAD}a<b>cde\u{1d}93pK9d"));
    assert_eq!(fault(&format!("{HEAD}a&lt;b&gt;cde\u{1d}93pK9d")).0, CodeFault::Ambiguous);
}

#[test]
fn odd_but_valid_codes_pass_with_a_warning() {
    let warnings = |text: &str| MarkingCode::repair(text, None).unwrap().warnings;
    assert_eq!(warnings(&format!("]d1{WATER}")), [CodeWarning::LabelLacksFnc1]);
    for odd in [
        "Wq4Lm8Zr2\u{1d}93pK9d",
        "Wq4Lm8Zr2Tx6b\u{1d}1727123193pK9d",
        "Wq4Lm8Zr2Tx6b\u{1d}2406402\u{1d}93pK9d",
    ] {
        assert_eq!(warnings(&format!("{HEAD}{odd}")), [CodeWarning::UnusualLayout], "{odd}");
        assert!(format!("{HEAD}{odd}").parse::<MarkingCode>().is_err());
    }
}

#[test]
fn a_services_code_is_taken_as_it_is() {
    let text = format!("{HEAD}Wq4Lm8Zr\u{1d}93pK9dpK9d");
    assert_eq!(MarkingCode::issued(&text).unwrap().as_str(), text);
    assert_eq!(fault(&text).0, CodeFault::WrongLength);
}

#[test]
fn a_tobacco_pack_has_its_own_layout_and_a_price() {
    let code: MarkingCode = "04609999000020Wq4Lm8ZABm8pK9d".parse().unwrap();
    assert_eq!((code.serial(), code.russian_pack_price()), ("Wq4Lm8Z", Some(9500)));
    assert_eq!(code.identification().as_str(), "04609999000020Wq4Lm8Z");
    assert_eq!(WATER.parse::<MarkingCode>().unwrap().russian_pack_price(), None);
}

#[test]
fn a_full_code_is_no_identification_code() {
    for full in [WATER, "04609999000020Wq4Lm8ZABm8pK9d"] {
        assert_eq!(
            full.parse::<IdentificationCode>().unwrap_err().fault(),
            CodeFault::UnexpectedTail
        );
    }
    let unit = WATER.parse::<MarkingCode>().unwrap().identification();
    for scan in [WATER, unit.as_str(), &format!("]d2{unit}\n")] {
        assert_eq!(IdentificationCode::scanned(scan, None).as_ref(), Ok(&unit));
    }
    assert!(IdentificationCode::scanned(unit.as_str().trim_end_matches('b'), None).is_err());
}

#[test]
fn debug_leaves_out_what_makes_a_code_printable() {
    assert!(!format!("{:?}", WATER.parse::<MarkingCode>().unwrap()).contains("pK9d"));
}

#[test]
fn a_group_takes_each_of_its_layouts_with_no_separators() {
    let short = "93pK9d".to_owned();
    let long = format!("91EE1192{}=", "A".repeat(43));
    let cases = [
        ("bio", 13, &short),
        ("supplements", 13, &long),
        ("petfood", 6, &long),
        ("Pet Food", 6, &short),
        ("radio", 20, &short),
        ("gadgets", 20, &long),
        ("toys", 6, &short),
        ("toys", 13, &long),
        ("nabeer", 7, &short),
        ("alcohol", 13, &"93pK9dpK9d".to_owned()),
    ];
    for (group, length, tail) in cases {
        let serial: String = "5Wq4Lm8ZxTbAcDeFgHjK".chars().take(length).collect();
        let read =
            MarkingCode::repair(&format!("{HEAD}{serial}{tail}"), Some(group.parse().unwrap()));
        assert_eq!(read.unwrap().code.serial(), serial, "{group}");
    }
}

#[test]
fn swapped_letter_case_is_never_silent() {
    let swap =
        |c: char| if c.is_uppercase() { c.to_ascii_lowercase() } else { c.to_ascii_uppercase() };
    for (key, ending) in [("EE11", "E="), ("EE10", "4="), ("8029", "s="), ("ffd0", "w=")] {
        let code = format!("{HEAD}5Wq4Lm8ZxTbAc\u{1d}91{key}\u{1d}92{}{ending}", "aB".repeat(21));
        assert_eq!(MarkingCode::repair(&code, None).unwrap().warnings, []);
        let swapped: String = code.chars().map(swap).collect();
        assert_eq!(MarkingCode::repair(&swapped, None).unwrap().warnings, [CodeWarning::CapsLock]);
        let refusal = IdentificationCode::scanned(&swapped, None).unwrap_err();
        assert_eq!(refusal.fault(), CodeFault::CapsLock);
    }
}

#[test]
fn other_barcodes_are_refused_with_their_own_cause() {
    let cases = [
        ("0104609999000020\u{1d}215Wq4Lm8\u{1d}93pK9d", CodeFault::SeparatorAfterGtin, 17),
        ("010460999900002010A7\u{1d}21123", CodeFault::NoSerial, 17),
        ("146099990000000012", CodeFault::WrongSsccCheckDigit, 18),
        ("4609999000020", CodeFault::OnlyGtin, 1),
        ("77700012345678901234567890", CodeFault::OtherNumber, 1),
        ("04609999000020215Wq4Lm8ZxTbAc\u{1d}93pK9d", CodeFault::LacksPrefix, 1),
    ];
    for (text, cause, place) in cases {
        assert_eq!(fault(text), (cause, place), "{text}");
    }
}

#[test]
fn a_list_of_identification_codes_is_taken_at_its_word() {
    let listed = |text: &str| IdentificationCode::listed(text, None).unwrap().serial().to_owned();
    assert_eq!(listed(&format!("{HEAD}Wq4Lm8Z93pK9d")), "Wq4Lm8Z93pK9d");
    assert_eq!(listed("\t(01)04609999000020(21)5Wq4Lm\t"), "5Wq4Lm");
    assert_eq!(listed(&format!("{HEAD}Wq4Lm8Z8005095000")), "Wq4Lm8Z");
    assert_eq!(listed(&format!("{HEAD}5Wq4Lm8ZxTbAc93pK9d")), "5Wq4Lm8ZxTbAc");
}
