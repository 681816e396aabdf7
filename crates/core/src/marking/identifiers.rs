//! GS1's application identifiers, as far as they may follow a serial. 00, 01, 02 and 21 are left
//! out, since in a tail they show two scans run together.

use Shape::{Digits, OneOf, Text};

use super::{CodeFault, GS};

/// What may follow an application identifier.
#[derive(Clone, Copy)]
enum Shape {
    /// The fewest and the most digits. A fixed number needs no separator after it.
    Digits(usize, usize),
    /// The fewest and the most characters.
    Text(usize, usize),
    /// One of these lengths.
    OneOf(&'static [usize]),
}

/// The first and the last identifier of each run that has one shape. The marking systems' own come first.
const IDENTIFIERS: &[(&str, &str, Shape)] = &[
    ("91", "91", OneOf(&[4])),
    ("92", "92", OneOf(&[44, 88])),
    ("93", "93", OneOf(&[4])),
    ("10", "10", Text(1, 20)),
    ("11", "13", Digits(6, 6)),
    ("15", "17", Digits(6, 6)),
    ("20", "20", Digits(2, 2)),
    ("22", "22", Text(1, 20)),
    ("235", "235", Text(1, 28)),
    ("240", "241", Text(1, 30)),
    ("242", "242", Digits(1, 6)),
    ("243", "243", Text(1, 20)),
    ("250", "251", Text(1, 30)),
    ("253", "253", Text(13, 30)),
    ("254", "254", Text(1, 20)),
    ("255", "255", Digits(13, 25)),
    ("30", "30", Digits(1, 8)),
    ("3100", "3169", Digits(6, 6)),
    ("3200", "3379", Digits(6, 6)),
    ("3400", "3579", Digits(6, 6)),
    ("3600", "3699", Digits(6, 6)),
    ("37", "37", Digits(1, 8)),
    ("3900", "3909", Digits(1, 15)),
    ("3910", "3919", Digits(4, 18)),
    ("3920", "3929", Digits(1, 15)),
    ("3930", "3939", Digits(4, 18)),
    ("3940", "3943", Digits(4, 4)),
    ("3950", "3955", Digits(6, 6)),
    ("400", "401", Text(1, 30)),
    ("402", "402", Digits(17, 17)),
    ("403", "403", Text(1, 30)),
    ("410", "417", Digits(13, 13)),
    ("420", "420", Text(1, 20)),
    ("421", "421", Text(4, 12)),
    ("422", "422", Digits(3, 3)),
    ("423", "423", Digits(3, 15)),
    ("424", "424", Digits(3, 3)),
    ("425", "425", Digits(3, 15)),
    ("426", "426", Digits(3, 3)),
    ("427", "427", Text(1, 3)),
    ("4300", "4333", Text(1, 70)),
    ("7001", "7001", Digits(13, 13)),
    ("7002", "7002", Text(1, 30)),
    ("7003", "7003", Digits(10, 10)),
    ("7004", "7004", Digits(1, 4)),
    ("7005", "7005", Text(1, 12)),
    ("7006", "7006", Digits(6, 6)),
    ("7007", "7007", Digits(6, 12)),
    ("7008", "7008", Text(1, 3)),
    ("7009", "7009", Text(1, 10)),
    ("7010", "7010", Text(1, 2)),
    ("7011", "7011", Digits(6, 10)),
    ("7020", "7022", Text(1, 20)),
    ("7023", "7023", Text(1, 30)),
    ("7030", "7039", Text(4, 30)),
    ("7040", "7041", Text(1, 4)),
    ("710", "717", Text(1, 20)),
    ("7230", "7239", Text(3, 30)),
    ("7240", "7242", Text(1, 25)),
    ("7250", "7259", Text(1, 90)),
    ("8001", "8001", Digits(14, 14)),
    ("8002", "8002", Text(1, 20)),
    ("8003", "8003", Text(14, 30)),
    ("8004", "8004", Text(1, 30)),
    ("8005", "8005", Digits(6, 6)),
    ("8006", "8006", Digits(18, 18)),
    ("8007", "8007", Text(1, 34)),
    ("8008", "8008", Digits(8, 12)),
    ("8009", "8009", Text(1, 50)),
    ("8010", "8010", Text(1, 30)),
    ("8011", "8011", Digits(1, 12)),
    ("8012", "8012", Text(1, 20)),
    ("8013", "8014", Text(1, 25)),
    ("8017", "8018", Digits(18, 18)),
    ("8019", "8019", Digits(1, 10)),
    ("8020", "8020", Text(1, 25)),
    ("8026", "8026", Digits(18, 18)),
    ("8030", "8030", Text(1, 90)),
    ("8110", "8110", Text(1, 70)),
    ("8111", "8111", Digits(4, 4)),
    ("8112", "8112", Text(1, 70)),
    ("8200", "8200", Text(1, 70)),
    ("90", "90", Text(1, 30)),
    ("94", "99", Text(1, 90)),
];

/// The identifier of the field that `text` starts with, and what follows the field.
pub(super) fn next_field(text: &str) -> Result<(&str, &str), CodeFault> {
    let known = IDENTIFIERS.iter().find_map(|(first, last, shape)| {
        let (ai, rest) = text.split_at_checked(first.len())?;
        let is_in_run =
            (*first..=*last).contains(&ai) && ai.bytes().all(|byte| byte.is_ascii_digit());
        is_in_run.then_some((ai, *shape, rest))
    });
    let Some((ai, shape, rest)) = known else {
        let is_begun = IDENTIFIERS.iter().any(|(first, ..)| first.starts_with(text));
        return Err(if is_begun { CodeFault::CutShort } else { CodeFault::UnknownLayout });
    };
    let run = rest.find(GS).unwrap_or(rest.len());
    let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
    let (length, wanted) = match shape {
        Digits(fewest, most) if fewest == most => ((digits >= most).then_some(most), most),
        Digits(fewest, most) => {
            ((digits == run && (fewest..=most).contains(&run)).then_some(run), fewest)
        }
        Text(fewest, most) => ((fewest..=most).contains(&run).then_some(run), fewest),
        OneOf(lengths) => {
            (lengths.contains(&run).then_some(run), lengths.last().copied().unwrap_or_default())
        }
    };
    match length.and_then(|length| rest.get(length..)) {
        Some(after) => Ok((ai, after)),
        None if run == rest.len() && run < wanted => Err(CodeFault::CutShort),
        None => Err(CodeFault::WrongLength),
    }
}
