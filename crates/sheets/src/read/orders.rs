use std::collections::HashMap;

use markirovka_core::{OrderLine, Result, text::fold};

use super::{Row, Sheet, cells, is_gtin, refuse_any};

const QUANTITY: &[&str] = &["quantity", "count", "qty", "количество", "кол-во", "количество кодов"];

impl Sheet {
    /// The lines of an order, from the columns `gtin` and `quantity` (Количество). Codes are paid
    /// for, so one faulty row, or one GTIN twice, refuses the whole sheet.
    pub fn order_lines(&self) -> Result<Vec<OrderLine>> {
        let gtin = self.column("gtin (Штрихкод)", is_gtin)?;
        let quantity = self.column("quantity (Количество)", |heading| {
            QUANTITY.contains(&&*fold(&cells::clean(heading)))
        })?;
        let mut first_rows = HashMap::new();
        let mut line = |row: &Row| {
            self.overflow(row).map_or(Ok(()), Err)?;
            let text = |column| cells::clean(row.cell(column));
            let product =
                cells::gtin(&text(gtin)).map_err(|cause| self.problem(row, gtin, cause))?;
            if let Some(first) = first_rows.insert(product, row.number) {
                return Err(self
                    .problem(row, gtin, format!("{product} is already in row {first}"))
                    .into());
            }
            let count = cells::quantity(&text(quantity))
                .map_err(|cause| self.problem(row, quantity, cause))?;
            Ok::<_, Box<_>>(OrderLine::new(product, count))
        };
        let mut problems = Vec::new();
        let lines = self
            .rows
            .iter()
            .filter_map(|row| line(row).map_err(|problem| problems.push(*problem)).ok())
            .collect();
        refuse_any(problems).map(|()| lines)
    }
}
