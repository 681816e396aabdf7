use std::fmt;

use datamatrix::{DataMatrixBuilder, EncodationType, SymbolList, placement::Bitmap};
use markirovka_core::{Error, MarkingCode, Result};

use crate::parallel::in_shares;

/// The square of modules that encodes one code, without its quiet zone.
///
/// It starts with FNC1, so a scanner reports `]d2`. Only a tobacco pack's code has none.
pub struct Symbol(Bitmap<bool>);

impl Symbol {
    /// Encodes `code`.
    pub fn encode(code: &MarkingCode) -> Result<Self> {
        // ASCII mode is ten times as fast as the optimiser, and gives the same size for all but the
        // longest codes.
        let matrix = DataMatrixBuilder::new()
            .with_symbol_list(SymbolList::default().enforce_square())
            .with_encodation_types(EncodationType::Ascii)
            .with_macros(false)
            .with_fnc1_start(!code.is_tobacco_pack())
            .encode(code.as_str().as_bytes());
        let too_long =
            |_| Error::invalid(format!("{} does not fit a Data Matrix", code.identification()));
        Ok(Self(matrix.map_err(too_long)?.bitmap()))
    }

    /// Encodes many codes, on all cores.
    pub fn encode_all(codes: &[MarkingCode]) -> Result<Vec<Self>> {
        in_shares(codes, |codes| codes.iter().map(Self::encode).collect())
    }

    /// The number of modules along a side.
    pub fn size(&self) -> usize {
        self.0.width()
    }

    /// The rows from the top, with `true` for a dark module.
    pub fn rows(&self) -> impl Iterator<Item = &[bool]> {
        self.0.bits().chunks(self.size().max(1))
    }

    /// Each horizontal run of dark modules, as its column, row and length.
    pub(crate) fn runs(&self) -> impl Iterator<Item = (u32, u32, u32)> {
        (0..).zip(self.rows()).flat_map(|(y, row)| {
            let runs = row.chunk_by(|a, b| a == b).scan(0, |x, run| {
                let start = std::mem::replace(x, *x + run.len() as u32);
                Some((run.first() == Some(&true)).then_some((start, run.len() as u32)))
            });
            runs.flatten().map(move |(x, length)| (x, y, length))
        })
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Symbol({0}x{0})", self.size())
    }
}
