use markirovka_core::Result;
use markirovka_sheets::{ReadOptions, Rows, Sheet};
use rust_xlsxwriter::Format;

use crate::{assert_says, merged, workbook, worksheet, xlsx};

const ORDER: &str = "Штрихкод;Количество\n4609999000013;10\n4609999000020;20";

fn ordered_with(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Vec<u32>> {
    let lines = Sheet::from_bytes_with(bytes.as_ref(), options)?.order_lines()?;
    Ok(lines.iter().map(|line| line.quantity).collect())
}

fn ordered(bytes: impl AsRef<[u8]>) -> Result<Vec<u32>> {
    ordered_with(bytes, &ReadOptions::default())
}

#[test]
fn units_decimals_totals_and_groups_do_not_change_what_is_bought() {
    let forms = [
        ORDER.replace("Количество", "Кол-во, шт."),
        ORDER.replace("Количество", "Количество\n;штук"),
        ORDER.replace(";10", ";10,000").replace(";20", ";20,000"),
        ORDER.replace("Количество", "Количество\nВода"),
        ORDER.replace("Количество", "Количество\nВода;30"),
        format!("Заказ: штрихкод и количество\n{ORDER}\nИтого;30\nРуководитель;________"),
        format!("{ORDER}\nВода Итог;30"),
        format!("{ORDER}\n;30"),
    ];
    for form in forms {
        assert_eq!(ordered(&form).map_err(|it| it.to_string()), Ok(vec![10, 20]), "{form}");
    }
}

#[test]
fn a_quantity_that_may_mean_another_is_refused() {
    let in_boxes = Format::new().set_num_format("0\" кор.\"");
    let files = [
        (format!("{ORDER}\n;31").into_bytes(), "the GTIN is missing"),
        (ORDER.replace("Количество", "Количество\n;10").into(), "the GTIN is missing"),
        (
            ORDER
                .replace(";10", ";\"10,000\"")
                .replace(";20", ";\"20,000\"")
                .replace(';', ",")
                .into(),
            "or thousands",
        ),
        (merged(ORDER, &[(1, 1, 2, 1)]), "merged with the one above"),
        (xlsx(ORDER, |it| it.write_with_format(1, 1, 10, &in_boxes)), "10 кор."),
    ];
    for (bytes, cause) in files {
        assert_says(ordered(bytes).unwrap_err(), cause);
    }
}

#[test]
fn two_columns_of_quantities_need_a_choice() {
    let table = |other: &str| format!("gtin;Количество;{other}\n4609999000013;5000;120");
    for other in ["Количество кодов", "Заказать", "Количество (факт)", "Тираж"]
    {
        assert_says(ordered(table(other)).unwrap_err(), "--column");
        for (chosen, quantity) in [(other, 120), ("Количество", 5000)] {
            let mut options = ReadOptions::default();
            options.columns.push(chosen.into());
            assert_eq!(ordered_with(table(other), &options).unwrap(), [quantity]);
        }
    }
    let read = Sheet::from_bytes(table("Количество коробов").as_bytes()).unwrap().read_order();
    assert_says(&read.unwrap().warnings[0], "not read: the column \"Количество коробов\"");
}

#[test]
fn hidden_rows_need_a_choice() {
    let bytes = xlsx(ORDER, |it| it.set_row_hidden(1));
    assert_says(ordered(&bytes).unwrap_err(), "(row 2)");
    for (rows, quantities) in [(Rows::Visible, vec![20]), (Rows::All, vec![10, 20])] {
        assert_eq!(ordered_with(&bytes, &ReadOptions::default().rows(rows)).unwrap(), quantities);
    }
}

#[test]
fn a_workbook_that_opens_on_another_table_needs_a_choice() {
    let mut this_week = worksheet("gtin;qty\n4609999000037;5");
    this_week.set_name("Новая").unwrap().set_active(true);
    let bytes = workbook([worksheet(ORDER), this_week]);
    assert_says(ordered(&bytes).unwrap_err(), "opens on \"Новая\"");
    assert_eq!(ordered_with(&bytes, &ReadOptions::default().worksheet("новая")).unwrap(), [5]);
}
