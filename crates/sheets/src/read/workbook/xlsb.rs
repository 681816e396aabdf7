//! XLSB, of which only the values and the merged cells are read.

use std::io::Cursor;

use calamine::Reader;
use markirovka_core::Result;

use super::{Workbook, Worksheet, put, unreadable, worksheets_of, xls::merge};
use crate::read::grid::Grid;

pub(super) struct Xlsb<'a>(calamine::Xlsb<Cursor<&'a [u8]>>);

impl<'a> Xlsb<'a> {
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self> {
        calamine::Xlsb::new(Cursor::new(bytes)).map(Self).map_err(unreadable)
    }
}

impl Workbook for Xlsb<'_> {
    fn worksheets(&self) -> Vec<Worksheet> {
        worksheets_of(self.0.sheets_metadata(), None)
    }

    fn fill(&mut self, index: usize, grid: &mut Grid) -> Result<()> {
        let name = self.0.sheet_names().into_iter().nth(index).unwrap_or_default();
        grid.look.merges =
            self.0.merge_cells_by_sheet_name(&name).unwrap_or_default().iter().map(merge).collect();
        let mut reader = self.0.worksheet_cells_reader(&name).map_err(unreadable)?;
        while !grid.has_enough()
            && let Some(cell) = reader.next_cell().map_err(unreadable)?
        {
            let (row, column) = cell.get_position();
            put(grid, (row as usize, column as usize), cell.get_value().clone().into(), None)?;
        }
        Ok(())
    }
}
