//! A generated code, damaged in any way, comes back as itself or as an error.

use markirovka_core::{
    CodeFault, Gtin, IdentificationCode, MarkingCode, PackageCode, ProductGroup,
};
use proptest::{prelude::*, sample::select};

const GS: &str = "\u{1d}";
const SET: &str = r#"[A-Za-z0-9!"%&'()*+,./:;<=>?_-]"#;
/// Rich in the characters that damage is made of.
const TRICKY: &str = r#"[GS<>"&;()91238_xlt]"#;

/// The length of a serial, and the identifier and length of each field.
type Layout = (usize, &'static [(&'static str, usize)]);

const OF_GROUPS: &[(ProductGroup, Layout)] = &[
    (ProductGroup::Alcohol, (7, &[("93", 4)])),
    (ProductGroup::Alcohol, (7, &[("93", 8)])),
    (ProductGroup::Alcohol, (13, &[("93", 8)])),
    (ProductGroup::Supplements, (13, &[("93", 4)])),
    (ProductGroup::Supplements, (13, &[("91", 4), ("92", 44)])),
    (ProductGroup::Dairy, (6, &[("93", 4), ("3103", 6)])),
    (ProductGroup::Shoes, (13, &[("91", 4), ("92", 88)])),
    (ProductGroup::Tobacco, (7, &[("8005", 6), ("93", 4)])),
    (ProductGroup::Tobacco, (15, &[])),
];

const LAYOUTS: &[Layout] = &[
    (13, &[("91", 4), ("92", 88)]),
    (13, &[("91", 4), ("92", 44)]),
    (20, &[("91", 4), ("92", 44)]),
    (6, &[("93", 4)]),
    (6, &[("93", 4), ("3103", 6)]),
    (13, &[("93", 4)]),
    (7, &[("93", 4)]),
    (7, &[("8005", 6), ("93", 4)]),
    (6, &[("91", 4), ("92", 44)]),
    (20, &[("93", 4)]),
    (13, &[("93", 4), ("3353", 6)]),
    (20, &[("93", 4), ("3112", 6)]),
    (13, &[("91", 4), ("92", 44), ("3103", 6)]),
    (15, &[]),
];

/// The identifier and value of each field. A tobacco pack has no identifiers.
type Fields = Vec<(&'static str, String)>;

fn text(class: &str, length: usize) -> BoxedStrategy<String> {
    proptest::string::string_regex(&format!("{class}{{{length}}}")).unwrap().boxed()
}

fn fields() -> impl Strategy<Value = Fields> {
    fields_of(LAYOUTS.to_vec())
}

fn fields_of(layouts: Vec<Layout>) -> impl Strategy<Value = Fields> {
    (select(layouts), select(&[SET, SET, TRICKY][..]), "04[0-9]{11}").prop_flat_map(
        |((serial, tail), class, body)| {
            let gtin = Just(Gtin::with_check_digit(&body).unwrap().to_string()).boxed();
            let ais = if tail.is_empty() { ["", ""] } else { ["01", "21"] };
            let tail = tail.iter().map(|(ai, length)| {
                (Just(*ai), text(if ai.len() == 4 { "[0-9]" } else { class }, *length))
            });
            [(Just(ais[0]), gtin), (Just(ais[1]), text(class, serial))]
                .into_iter()
                .chain(tail)
                .collect::<Vec<_>>()
        },
    )
}

fn joined(fields: &Fields, separator: &str) -> String {
    let field = |(place, (ai, value)): (usize, &(&str, String))| {
        format!("{}{ai}{value}", if place < 2 { "" } else { separator })
    };
    fields.iter().enumerate().map(field).collect()
}

fn typed_in_russian(text: &str) -> String {
    let latin = "qwertyuiop[]asdfghjkl;'zxcvbnm,./QWERTYUIOP{}ASDFGHJKL:\"ZXCVBNM<>?&";
    let russian = "йцукенгшщзхъфывапролджэячсмитьбю.ЙЦУКЕНГШЩЗХЪФЫВАПРОЛДЖЭЯЧСМИТЬБЮ,?";
    text.chars()
        .map(|c| {
            latin.chars().zip(russian.chars()).find(|(key, _)| *key == c).map_or(c, |(_, c)| c)
        })
        .collect()
}

#[derive(Debug, Clone)]
struct Damage {
    prefix: &'static str,
    separator: &'static str,
    brackets: bool,
    russian: bool,
    xml: bool,
    csv: bool,
    edges: (&'static str, &'static str),
}

fn damage() -> impl Strategy<Value = Damage> {
    let prefix = select(&["", "", "]d2", "]d1", GS, "è"][..]);
    let separator = select(
        &[
            GS, GS, "", "", " ", "\\u001d", "\\X1D", "<GS>", "<gs>", "{FNC1}", "_x001D_", "&#x1d;",
            "↔", "è",
        ][..],
    );
    let edges = (select(&["", "\u{feff}"][..]), select(&["", "\n", "\r\n"][..]));
    (prefix, separator, prop::array::uniform4(prop::bool::weighted(0.25)), edges).prop_map(
        |(prefix, separator, [brackets, russian, xml, csv], edges)| Damage {
            prefix,
            separator,
            brackets,
            russian,
            xml,
            csv,
            edges,
        },
    )
}

impl Damage {
    /// In the order of a code's way: the scanner, the keyboard, a program, a file.
    fn applied_to(&self, fields: &Fields) -> String {
        let mut text = if self.brackets && fields.len() > 2 {
            fields.iter().map(|(ai, value)| format!("({ai}){value}")).collect()
        } else {
            joined(fields, "\0")
        };
        text.insert_str(0, self.prefix);
        if self.russian {
            text = typed_in_russian(&text);
        }
        if self.xml {
            text = text
                .replace('&', "&amp;")
                .replace('<', "&lt;")
                .replace('>', "&gt;")
                .replace('"', "&quot;");
        }
        text = text.replace('\0', self.separator);
        if self.csv {
            text = format!("\"{}\"", text.replace('"', "\"\""));
        }
        format!("{}{text}{}", self.edges.0, self.edges.1)
    }
}

proptest! {
    #![proptest_config(crate::seeded(1500))]

    #[test]
    fn every_layout_parses_strictly(fields in fields()) {
        let text = joined(&fields, GS);
        let code: MarkingCode = text.parse().unwrap();
        prop_assert_eq!((code.as_str(), code.gtin().to_string()), (&*text, fields[0].1.clone()));
        prop_assert!(fields[1].1.starts_with(code.serial()));
    }

    #[test]
    fn damage_is_undone_or_found_ambiguous(fields in fields(), damage in damage()) {
        let text = damage.applied_to(&fields);
        match MarkingCode::repair(&text, None) {
            Ok(read) => prop_assert_eq!(read.code.to_string(), joined(&fields, GS), "{:?}", text),
            Err(error) => prop_assert_eq!(error.fault(), CodeFault::Ambiguous, "{:?}", text),
        }
    }

    #[test]
    fn a_group_never_refuses_its_own_layout_or_makes_it_another_code(
        (group, fields) in select(OF_GROUPS).prop_flat_map(|(group, layout)| (Just(group), fields_of(vec![layout]))),
        damage in damage(),
    ) {
        let text = damage.applied_to(&fields);
        match MarkingCode::repair(&text, Some(group)) {
            Ok(read) => prop_assert_eq!(read.code.to_string(), joined(&fields, GS), "{:?}", text),
            Err(error) => prop_assert_eq!(error.fault(), CodeFault::Ambiguous, "{:?}", text),
        }
    }

    #[test]
    fn further_fields_pass_however_the_separators_are_written(
        mut fields in fields(),
        further in prop::sample::subsequence(vec![("17", "271231"), ("240", "FA0649.1"), ("30", "12"), ("97", "QkOw17")], 1..3),
        damage in damage(),
    ) {
        prop_assume!(fields.len() > 2 && (damage.brackets || !damage.separator.is_empty()));
        fields.extend(further.into_iter().map(|(ai, value)| (ai, value.to_owned())));
        let text = damage.applied_to(&fields);
        match MarkingCode::repair(&text, None) {
            Ok(read) => prop_assert_eq!(read.code.to_string(), joined(&fields, GS), "{:?}", text),
            Err(error) => prop_assert_eq!(error.fault(), CodeFault::Ambiguous, "{:?}", text),
        }
    }

    #[test]
    fn a_code_that_lost_its_01_never_names_a_unit(fields in fields(), separator in select(&[GS, ""][..])) {
        prop_assume!(fields.len() > 2);
        for text in [joined(&fields, separator), joined(&fields[..2].to_vec(), "")] {
            prop_assert!(IdentificationCode::scanned(text.strip_prefix("01").unwrap(), None).is_err(), "{:?}", text);
        }
    }

    #[test]
    fn a_code_cut_short_is_never_another_unit(fields in fields(), damage in damage(), cut in any::<prop::sample::Index>()) {
        // With its separators lost too, a cut code can fit a shorter layout by chance.
        let separator = if damage.separator.is_empty() { GS } else { damage.separator };
        let damage = Damage { separator, xml: false, ..damage };
        let whole: MarkingCode = joined(&fields, GS).parse().unwrap();
        let text = damage.applied_to(&fields);
        let text: String = text.chars().take(cut.index(text.chars().count())).collect();
        if let Ok(read) = MarkingCode::repair(&text, None) {
            prop_assert_eq!(read.code.identification(), whole.identification(), "{:?}", text);
        }
    }

    #[test]
    fn a_character_outside_the_set_is_refused(fields in fields(), stray in "[#$@^`~ жß]", place in any::<prop::sample::Index>()) {
        let mut chars: Vec<_> = joined(&fields, GS).chars().collect();
        let place = place.index(chars.len());
        prop_assume!(chars[place] != '\u{1d}' && chars.iter().filter(|c| c.is_ascii_alphabetic()).count() > 1);
        chars[place] = stray.chars().next().unwrap();
        prop_assert!(MarkingCode::repair(&String::from_iter(chars), None).is_err());
    }

    #[test]
    fn whatever_is_accepted_is_a_code_and_nothing_panics(
        text in "(\\]d2|\"|\\(01\\))?(010460999900002021|04609999000020)?(\\PC|[\u{1d}&;\"0-9]|93|91|<GS>|&#){0,40}",
    ) {
        let codes = [MarkingCode::repair(&text, None).map(|read| read.code), MarkingCode::issued(&text), text.parse()];
        for code in codes.into_iter().flatten() {
            prop_assert!(code.as_str().starts_with(code.identification().as_str()) && !code.serial().is_empty());
        }
        drop((IdentificationCode::scanned(&text, None), PackageCode::scanned(&text, None)));
    }
}
