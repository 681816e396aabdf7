use markirovka_core::{
    Country, CustomsCode, Environment, Gtin, PackageCode, Product, Secret, Sscc, Status, Tnved,
};
use proptest::prelude::*;

#[test]
fn a_gtin_is_the_same_in_each_of_its_lengths() {
    let forms = ["96385074", "000096385074", "0000096385074", "00000096385074"];
    for gtin in forms.map(|text| text.parse::<Gtin>().unwrap()) {
        assert_eq!((gtin.as_str(), gtin.shortest()), ("00000096385074", "96385074"));
    }
    assert_eq!(Gtin::from_unpadded("36000291452").unwrap().shortest(), "036000291452");
}

#[test]
fn a_bad_gtin_says_why() {
    let cause = |text: &str| text.parse::<Gtin>().unwrap_err().to_string();
    assert_eq!(
        cause("4609999000014"),
        "\"4609999000014\" is not a GTIN: the check digit is 4, not 3"
    );
    assert!(cause("36000291452").ends_with("it has 11 digits, not 8 or 12 or 13 or 14"));
    assert!(cause("460999900001З").ends_with("'З' is not a digit"));
    assert!(cause("00000000").ends_with("it is all zeros"));
}

#[test]
fn a_tnved_code_is_read_as_customs_write_it() {
    assert_eq!("2201 10 110 0".parse::<Tnved>().unwrap().as_str(), "2201101100");
    assert_eq!(Tnved::from_unpadded("403201100").unwrap().group().as_str(), "0403");
    assert!("403201100".parse::<Tnved>().is_err());
}

#[test]
fn a_country_is_known_by_its_codes_and_names() {
    for name in ["uz", "UZB", "УЗБЕКИСТАН", "Республика Узбекистан", "O‘zbekiston", " Uzbekistan "]
    {
        assert_eq!(name.parse::<Country>().unwrap().as_str(), "UZ", "{name}");
    }
    assert_eq!("RU".parse::<Country>().unwrap().russian_name(), "Россия");
    assert!("ZZ".parse::<Country>().is_err());
}

#[test]
fn logistic_codes_are_checked() {
    for text in ["106141411234567897", "00106141411234567897", "(00)106141411234567897"] {
        assert_eq!(text.parse::<Sscc>().unwrap().with_ai(), "00106141411234567897");
    }
    assert!("106141411234567890".parse::<Sscc>().is_err());
    assert_eq!(
        PackageCode::scanned("]C100106141411234567897\r\n", None).unwrap().to_string(),
        "00106141411234567897"
    );
    assert!(
        "1".repeat(25).parse::<CustomsCode>().is_ok()
            && "1".repeat(24).parse::<CustomsCode>().is_err()
    );
}

#[test]
fn secrets_stay_out_of_debug() {
    let shown = format!(
        "{:?} {:?}",
        Secret::from("hunter2"),
        Environment::url("https://a:hunter2@example.com")
    );
    assert_eq!(shown, "[redacted] Url([redacted])");
}

#[test]
fn a_status_of_the_future_survives_storing() {
    let mut product = Product::new("4609999000013".parse().unwrap());
    product.status = Status::from("frozen");
    let stored = serde_json::to_string(&product).unwrap();
    assert_eq!(serde_json::from_str::<Product>(&stored).unwrap(), product);
}

proptest! {
    #![proptest_config(crate::seeded(512))]

    #[test]
    fn one_wrong_digit_is_always_noticed(body in "[1-9][0-9]{12}", place in 0..14_usize, step in 1..10_u8) {
        let mut digits = Gtin::with_check_digit(&body).unwrap().to_string().into_bytes();
        digits[place] = b'0' + (digits[place] - b'0' + step) % 10;
        prop_assert!(String::from_utf8(digits).unwrap().parse::<Gtin>().is_err());
    }

    #[test]
    fn what_parses_prints_as_something_that_parses_the_same(text in "[0-9 .]{0,26}|\\PC{0,26}") {
        for gtin in text.parse().into_iter().chain(Gtin::from_unpadded(&text)) {
            prop_assert_eq!(gtin.to_string().parse::<Gtin>(), Ok(gtin));
        }
        for tnved in text.parse().into_iter().chain(Tnved::from_unpadded(&text)) {
            prop_assert_eq!(tnved.to_string().parse::<Tnved>(), Ok(tnved));
        }
        if let Ok(code) = text.parse::<PackageCode>() {
            prop_assert_eq!(code.to_string().parse::<PackageCode>().ok(), Some(code));
        }
    }
}

#[test]
fn a_country_is_read_in_every_form_of_the_classifier() {
    let forms = [
        ("643", "RU"),
        ("51", "AM"),
        ("КОРЕЯ, РЕСПУБЛИКА", "KR"),
        ("Корея, Народно-Демократическая Республика", "KP"),
        ("ИРАН (ИСЛАМСКАЯ РЕСПУБЛИКА)", "IR"),
        ("ТАЙВАНЬ (КИТАЙ)", "TW"),
        ("КОНГО, ДЕМОКРАТИЧЕСКАЯ РЕСПУБЛИКА", "CD"),
    ];
    for (text, code) in forms {
        assert_eq!(text.parse::<markirovka_core::Country>().unwrap().as_str(), code, "{text}");
    }
    assert!("Евросоюз".parse::<markirovka_core::Country>().is_err());
}
