//! EAN-13 and GS1-128, each with its quiet zones and its digits inside its area.

use barcoders::sym::{code128::Code128, ean8::EAN8, ean13::EAN13};
use markirovka_core::{Error, Gtin, Result};

use crate::{
    Fields, Item,
    paragraph::{Align, TextBox},
    scene::{Rect, Scene, exact_dots, millimetres},
    template::Template,
};

/// In millimetres. The smallest is what GS1 allows for labels that are printed on demand.
const SMALLEST_BAR: f64 = 0.2495;
const LARGEST_BAR: f64 = 0.66;
const TEXT_SIZE: f64 = 2.4;
const LOWEST_AREA: f64 = 4.0;

/// Modules of quiet zone on each side of a GS1-128.
const QUIET_128: u32 = 10;

// How barcoders is told to start a character set, and to put FNC1.
const SET_B: char = 'Ɓ';
const SET_C: char = 'Ć';
const FNC1: char = 'Ź';

/// The length of the value, for an identifier that has a fixed one and needs no separator after it.
fn fixed_length(ai: &str) -> Option<usize> {
    match ai.get(..2)? {
        "00" => Some(18),
        "01" | "02" | "03" => Some(14),
        "11" | "12" | "13" | "15" | "16" | "17" | "31" | "32" | "33" | "34" | "35" | "36" => {
            Some(6)
        }
        "20" => Some(2),
        "41" => Some(13),
        _ => None,
    }
}

/// A GTIN of 14 digits has no EAN, and gets a GS1-128.
pub(crate) fn ean(gtin: Gtin, area: Rect, dpi: u32, scene: &mut Scene) -> Result<()> {
    let text = gtin.as_str();
    let without_check =
        |digits: &'_ str| digits.get(..digits.len() - 1).unwrap_or_default().to_owned();
    let (bars, digits, quiet) = match (text.strip_prefix("000000"), text.strip_prefix('0')) {
        (Some(digits), _) => (EAN8::new(without_check(digits)).map(|it| it.encode()), digits, 7),
        (_, Some(digits)) => (EAN13::new(without_check(digits)).map(|it| it.encode()), digits, 11),
        (None, None) => return gs1_128(&[("01".to_owned(), text.to_owned())], area, dpi, scene),
    };
    draw(&bars.map_err(|error| cannot_encode(text, error))?, quiet, digits, area, dpi, scene)
}

/// The fields of a GS1-128, such as `(02){gtin}(37){quantity}`. The identifiers are read before the
/// values are filled in, so that a bracket in a value stays text.
#[derive(Debug, Clone)]
pub(crate) struct Gs1Data(Vec<(String, Template)>);

impl Gs1Data {
    pub(crate) fn new(data: &str, fields: &Fields, missing: &mut Vec<String>) -> Result<Self> {
        let wrong = || {
            Error::invalid(format!(
                "the data of a GS1-128 is written as (01){{gtin}}(10)A1, not as \"{data}\""
            ))
        };
        let mut all = Vec::new();
        for field in data.strip_prefix('(').ok_or_else(wrong)?.split('(') {
            let is_ai = |ai: &str| {
                (2..=4).contains(&ai.len()) && ai.bytes().all(|byte| byte.is_ascii_digit())
            };
            let (ai, value) =
                field.split_once(')').filter(|(ai, _)| is_ai(ai)).ok_or_else(wrong)?;
            all.push((ai.to_owned(), Template::parse(value)?.fill(fields, missing)));
        }
        Ok(Self(all))
    }

    pub(crate) fn varies(&self) -> bool {
        self.0.iter().any(|(_, value)| value.varies())
    }

    /// Fails unless `area` holds the barcode of any label like that of `item`.
    pub(crate) fn check_widest(&self, item: &Item, area: Rect, dpi: u32) -> Result<()> {
        let fields: Vec<_> =
            self.0.iter().map(|(ai, value)| (ai.clone(), value.widest(item))).collect();
        draw(&code_128(&fields)?, QUIET_128, &shown(&fields), area, dpi, &mut Scene::default())
    }

    pub(crate) fn draw(
        &self,
        item: Option<&Item>,
        area: Rect,
        dpi: u32,
        scene: &mut Scene,
    ) -> Result<()> {
        let fields: Vec<_> =
            self.0.iter().map(|(ai, value)| (ai.clone(), value.text(item))).collect();
        gs1_128(&fields, area, dpi, scene)
    }
}

fn gs1_128(fields: &[(String, String)], area: Rect, dpi: u32, scene: &mut Scene) -> Result<()> {
    for (ai, value) in fields {
        let is_digits = value.bytes().all(|byte| byte.is_ascii_digit());
        let cause = match fixed_length(ai) {
            _ if value.is_empty() => "has no value".to_owned(),
            Some(length) if value.len() != length || !is_digits => format!("takes {length} digits"),
            None if !value.bytes().all(|byte| byte.is_ascii_graphic()) => {
                "takes only Latin letters, digits and signs, with no spaces".to_owned()
            }
            _ => continue,
        };
        return Err(cannot_encode(&shown(fields), format_args!("({ai}) {cause}")));
    }
    draw(&code_128(fields)?, QUIET_128, &shown(fields), area, dpi, scene)
}

fn shown(fields: &[(String, String)]) -> String {
    fields.iter().map(|(ai, value)| format!("({ai}){value}")).collect()
}

fn code_128(fields: &[(String, String)]) -> Result<Vec<u8>> {
    let mut data = String::from_iter([SET_C, FNC1]);
    let mut set = SET_C;
    for (position, (ai, value)) in fields.iter().enumerate() {
        let field = format!("{ai}{value}");
        let mut rest = field.as_str();
        while !rest.is_empty() {
            let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
            // Two digits make one bar pattern in set C, and a change of set costs one.
            let (wanted, length) =
                if digits >= 4 || (digits >= 2 && set == SET_C) { (SET_C, 2) } else { (SET_B, 1) };
            if wanted != set {
                data.push(wanted);
                set = wanted;
            }
            let (part, after) = rest.split_at_checked(length).unwrap_or((rest, ""));
            data.push_str(part);
            rest = after;
        }
        if position + 1 < fields.len() && fixed_length(ai).is_none() {
            data.push(FNC1);
        }
    }
    Ok(Code128::new(data).map_err(|error| cannot_encode(&shown(fields), error))?.encode())
}

/// `bars` has 1 for each dark module, and `quiet` modules stay empty on each side.
fn draw(
    bars: &[u8],
    quiet: u32,
    text: &str,
    area: Rect,
    dpi: u32,
    scene: &mut Scene,
) -> Result<()> {
    let modules = bars.len() as u32 + 2 * quiet;
    let smallest = exact_dots(SMALLEST_BAR, dpi).ceil() as u32;
    let module = (area.width / modules).min(exact_dots(LARGEST_BAR, dpi) as u32);
    if module < smallest {
        let needed = millimetres(modules * smallest, dpi).ceil();
        return Err(Error::invalid(format!(
            "the barcode {text} needs a width of {needed} mm at {dpi} dpi"
        )));
    }
    if area.height < exact_dots(LOWEST_AREA, dpi) as u32 - 1 {
        return Err(Error::invalid(format!(
            "the barcode {text} needs a height of {LOWEST_AREA} mm or more"
        )));
    }
    let size = (exact_dots(TEXT_SIZE, dpi) as f32).min(area.height as f32 / 4.0);
    let text_height = (size * 1.25).ceil() as u32;
    let height = area.height.saturating_sub(text_height);
    let mut x = area.x + (area.width - bars.len() as u32 * module) / 2;
    for run in bars.chunk_by(|one, other| one == other) {
        let width = run.len() as u32 * module;
        if run.first() == Some(&1) {
            scene.rects.push(Rect { x, y: area.y, width, height });
        }
        x += width;
    }
    let area = Rect { y: area.y + height, height: text_height, ..area };
    TextBox { area, size, smallest: size / 2.0, align: Align::Center }
        .set(text, &mut scene.lines)
        .map(drop)
}

fn cannot_encode(text: &str, cause: impl std::fmt::Display) -> Error {
    Error::invalid(format!("{text} cannot be a barcode: {cause}"))
}
