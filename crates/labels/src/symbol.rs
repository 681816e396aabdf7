//! The Data Matrix. The datamatrix crate knows where each bit goes and how errors are corrected. It
//! works both out anew for every symbol, so here its answers are kept in tables, once for each size.

use std::{fmt, sync::OnceLock};

use datamatrix::{
    SymbolSize,
    errorcode::encode_error,
    placement::{Bit, MatrixMap},
};
use markirovka_core::{Error, MarkingCode, Result};

use crate::parallel::in_shares;

const FNC1: u8 = 232;
const UPPER_SHIFT: u8 = 235;
const PAD: u8 = 129;
const SEPARATOR: char = '\u{1d}';

/// Up to this side, a symbol has one block of error correction.
const ONE_BLOCK: usize = 48;

/// Each square size, with its side in modules and the codewords that it holds.
const SIZES: [(SymbolSize, usize, usize); 24] = [
    (SymbolSize::Square10, 10, 3),
    (SymbolSize::Square12, 12, 5),
    (SymbolSize::Square14, 14, 8),
    (SymbolSize::Square16, 16, 12),
    (SymbolSize::Square18, 18, 18),
    (SymbolSize::Square20, 20, 22),
    (SymbolSize::Square22, 22, 30),
    (SymbolSize::Square24, 24, 36),
    (SymbolSize::Square26, 26, 44),
    (SymbolSize::Square32, 32, 62),
    (SymbolSize::Square36, 36, 86),
    (SymbolSize::Square40, 40, 114),
    (SymbolSize::Square44, 44, 144),
    (SymbolSize::Square48, 48, 174),
    (SymbolSize::Square52, 52, 204),
    (SymbolSize::Square64, 64, 280),
    (SymbolSize::Square72, 72, 368),
    (SymbolSize::Square80, 80, 456),
    (SymbolSize::Square88, 88, 576),
    (SymbolSize::Square96, 96, 696),
    (SymbolSize::Square104, 104, 816),
    (SymbolSize::Square120, 120, 1050),
    (SymbolSize::Square132, 132, 1304),
    (SymbolSize::Square144, 144, 1558),
];

/// The square of modules that encodes one code, without its quiet zone.
///
/// It starts with FNC1, so a scanner reports `]d2`. Only a tobacco pack's code has none.
pub struct Symbol {
    side: usize,
    modules: Vec<bool>,
}

impl Symbol {
    /// Encodes `code`. All codes of one layout get the same size, whatever their serials.
    pub fn encode(code: &MarkingCode) -> Result<Self> {
        Self::encode_at(code, Self::side_for(code)?)
    }

    /// Encodes many codes, on all cores.
    pub fn encode_all(codes: &[MarkingCode]) -> Result<Vec<Self>> {
        in_shares(codes, |codes| codes.iter().map(Self::encode).collect())
    }

    /// The number of modules along a side.
    pub fn size(&self) -> usize {
        self.side
    }

    /// The rows from the top, with `true` for a dark module.
    pub fn rows(&self) -> impl Iterator<Item = &[bool]> {
        self.modules.chunks(self.side.max(1))
    }

    /// The side that holds any code of this one's layout. Two digits share a codeword, but only those
    /// of the GTIN, the identifiers and the measures are sure to be digits.
    pub(crate) fn side_for(code: &MarkingCode) -> Result<usize> {
        let text = code.as_str();
        let mut codewords = text.len() + text.bytes().filter(|byte| !byte.is_ascii()).count();
        if code.is_tobacco_pack() {
            codewords -= 7;
        } else {
            // FNC1 is added, and `01`, the GTIN and `21` are nine pairs.
            codewords -= 8;
            for field in text.split(SEPARATOR).skip(1) {
                let digits = field.bytes().take_while(u8::is_ascii_digit).count();
                let is_measure = digits == 10 && field.len() == 10 && field.starts_with(['3', '8']);
                codewords -= if is_measure { 5 } else { usize::from(digits >= 2) };
            }
        }
        let size = SIZES.iter().find(|(.., capacity)| *capacity >= codewords);
        size.map(|(_, side, _)| *side).ok_or_else(|| too_long(code))
    }

    pub(crate) fn encode_at(code: &MarkingCode, side: usize) -> Result<Self> {
        let tables = Tables::of(side).ok_or_else(|| too_long(code))?;
        let mut codewords = ascii_codewords(code);
        if codewords.len() > tables.capacity {
            return Err(too_long(code));
        }
        pad(&mut codewords, tables.capacity);
        let correction = tables.correction(&codewords);
        codewords.extend(correction);
        // The finder's dark modules read this one.
        codewords.push(0xff);
        let is_dark = |(index, mask): &(u16, u8)| {
            codewords.get(usize::from(*index)).is_some_and(|it| it & mask != 0)
        };
        Ok(Self { side, modules: tables.sources.iter().map(is_dark).collect() })
    }

    /// Each horizontal run of dark modules, as its column, row and length.
    pub(crate) fn runs(&self) -> Vec<(u32, u32, u32)> {
        let mut runs = Vec::with_capacity(self.modules.len() / 3);
        for (y, row) in (0..).zip(self.rows()) {
            let mut x = 0;
            for run in row.chunk_by(|one, other| one == other) {
                if run.first() == Some(&true) {
                    runs.push((x, y, run.len() as u32));
                }
                x += run.len() as u32;
            }
        }
        runs
    }
}

fn too_long(code: &MarkingCode) -> Error {
    Error::invalid(format!("{} does not fit the Data Matrix", code.identification()))
}

/// ASCII mode. The other modes save a size only for the longest codes, at ten times the cost.
fn ascii_codewords(code: &MarkingCode) -> Vec<u8> {
    let mut codewords = Vec::with_capacity(256);
    if !code.is_tobacco_pack() {
        codewords.push(FNC1);
    }
    let mut rest = code.as_str().as_bytes();
    loop {
        rest = match rest {
            [tens @ b'0'..=b'9', ones @ b'0'..=b'9', rest @ ..] => {
                codewords.push(130 + (tens - b'0') * 10 + (ones - b'0'));
                rest
            }
            [byte @ 0..128, rest @ ..] => {
                codewords.push(byte + 1);
                rest
            }
            [byte, rest @ ..] => {
                codewords.extend([UPPER_SHIFT, byte - 127]);
                rest
            }
            [] => return codewords,
        };
    }
}

/// After the first, the standard scrambles each pad by its position.
fn pad(codewords: &mut Vec<u8>, capacity: usize) {
    if codewords.len() < capacity {
        codewords.push(PAD);
    }
    while codewords.len() < capacity {
        let scrambled = usize::from(PAD) + (149 * (codewords.len() + 1)) % 253 + 1;
        codewords.push(if scrambled > 254 { scrambled - 254 } else { scrambled } as u8);
    }
}

struct Tables {
    size: SymbolSize,
    capacity: usize,
    /// For each module, the codeword and the bit that it shows.
    sources: Vec<(u16, u8)>,
    /// For each value, the error correction of data that is all zeros and then that value.
    feedback: Vec<Vec<u8>>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Source {
    Light,
    Dark,
    Codeword(u16, u8),
}

impl Bit for Source {
    const LOW: Self = Self::Light;
    const HIGH: Self = Self::Dark;
}

impl Tables {
    fn of(side: usize) -> Option<&'static Self> {
        static ALL: [OnceLock<Tables>; SIZES.len()] = [const { OnceLock::new() }; SIZES.len()];
        let (&(size, _, capacity), tables) =
            SIZES.iter().zip(&ALL).find(|((_, own, _), _)| *own == side)?;
        Some(tables.get_or_init(|| Self::new(size, side, capacity)))
    }

    fn new(size: SymbolSize, side: usize, capacity: usize) -> Self {
        let mut map = MatrixMap::new(size);
        let mut count = 0;
        map.traverse_mut(|index, bits| {
            count = count.max(index as u16 + 1);
            for (bit, source) in bits.into_iter().enumerate() {
                *source = Source::Codeword(index as u16, 0x80 >> bit);
            }
        });
        map.write_padding();
        let source = |source: &Source| match *source {
            Source::Light => (count, 0),
            Source::Dark => (count, 0xff),
            Source::Codeword(index, mask) => (index, mask),
        };
        let feedback_of =
            |value| encode_error(&[vec![0; capacity - 1], vec![value]].concat(), size);
        Self {
            size,
            capacity,
            sources: map.bitmap().bits().iter().map(source).collect(),
            feedback: if side <= ONE_BLOCK {
                (0..=255).map(feedback_of).collect()
            } else {
                Vec::new()
            },
        }
    }

    /// The remainder of a polynomial division, a codeword at a time, as for a CRC.
    fn correction(&self, data: &[u8]) -> Vec<u8> {
        let Some(length) = self.feedback.first().map(Vec::len) else {
            return encode_error(data, self.size);
        };
        let mut rest = [data, &vec![0; length]].concat();
        for position in 0..data.len() {
            if let Some((value, after)) = rest.get_mut(position..).and_then(<[u8]>::split_first_mut)
                && let Some(feedback) = self.feedback.get(usize::from(*value))
            {
                for (byte, change) in after.iter_mut().zip(feedback) {
                    *byte ^= change;
                }
            }
        }
        rest.split_off(data.len())
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Symbol({0}x{0})", self.size())
    }
}
