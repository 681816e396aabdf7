//! Finding the header among a sheet's first rows, and joining one of several rows.

use markirovka_core::{
    Error, Field,
    text::{HEADINGS, fold, nearest},
};

use super::{cells, column_letters, grid::Row, source::Promise};
use crate::{
    heading::{Heading, Subject},
    names,
};

/// How many rows of a title may stand above the header.
pub(super) const TITLE_ROWS: usize = 50;

/// How many rows under a header are searched for data.
const SAMPLE_ROWS: usize = 25;

/// Words that stand under a heading as its unit.
const UNITS: &[&str] = &[
    "шт", "штук", "pcs", "мл", "л", "г", "кг", "мг", "т", "мм", "см", "м", "м3", "%", "мес", "сут",
    "дн", "лет", "руб",
];

/// How much a row looks like a header. Of the fields, the earlier counts more.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Score {
    /// GTINs or codes stand under its key column, or it has three known headings and rows below.
    has_data: bool,
    /// It has a column of GTINs or of packages.
    has_key: bool,
    known_headings: usize,
    cells: usize,
}

pub(super) struct Header {
    pub(super) titles: Row,
    /// The position of the first row after it.
    pub(super) end: usize,
}

/// A cell as headings are compared. A long one is no heading.
pub(super) fn folded(cell: &str) -> String {
    if cell.len() < 200 { fold(cells::clean(cell).trim_end_matches('*')) } else { String::new() }
}

pub(super) fn field_of(cell: &str) -> Option<Field> {
    match Heading::parse(&folded(cell)).subject {
        Subject::Neutral(field) => Some(field),
        _ => None,
    }
}

fn is_key(cell: &str) -> bool {
    field_of(cell) == Some(Field::Gtin)
        || names::package_level(&folded(cell)).is_some_and(|level| level < 3)
}

fn is_known(cell: &str) -> bool {
    let heading = folded(cell);
    field_of(cell).is_some()
        || names::is_quantity(&heading)
        || names::package_level(&heading).is_some()
        || names::code_tier(&heading).is_some()
}

/// The position and the score of the row that is most like a header.
pub(super) fn find(rows: &[Row], without_gtins: bool) -> Option<(usize, Score)> {
    let mut best: Option<(usize, Score)> = None;
    for (position, row) in rows.iter().enumerate().take(TITLE_ROWS) {
        if best.is_some_and(|(_, score)| score.has_key) && row.cells().any(cells::is_gtin_or_code) {
            break;
        }
        let below = rows.get(position + 1..).unwrap_or_default();
        if let Some(score) = score(row, below, without_gtins)
            && best.is_none_or(|(_, best)| score > best)
        {
            best = Some((position, score));
        }
    }
    best
}

fn score(row: &Row, below: &[Row], without_gtins: bool) -> Option<Score> {
    // A merged title has its text in every cell.
    let mut distinct: Vec<_> = row.filled().map(|(_, cell)| cell).collect();
    distinct.sort_unstable();
    distinct.dedup();
    let keys: Vec<_> =
        row.filled().filter(|(_, cell)| is_key(cell)).map(|(column, _)| column).collect();
    let has_name = || distinct.iter().any(|cell| field_of(cell) == Some(Field::Name));
    if keys.is_empty() && !(without_gtins && has_name()) {
        return None;
    }
    let known_headings = distinct.iter().filter(|cell| is_known(cell)).count();
    let has_keys = |row: &Row| keys.iter().any(|column| cells::is_gtin_or_code(row.cell(*column)));
    Some(Score {
        has_data: below.iter().take(SAMPLE_ROWS).any(has_keys)
            || (known_headings >= 3 && !below.is_empty()),
        has_key: !keys.is_empty(),
        known_headings,
        cells: distinct.len(),
    })
}

pub(super) fn promise(rows: &[Row], without_gtins: bool) -> Promise {
    match find(rows, without_gtins) {
        Some((_, score)) if score.has_data => Promise::Table,
        _ if rows.iter().filter(|row| row.cells().any(cells::is_gtin_or_code)).count() * 2
            >= rows.len().max(1) =>
        {
            Promise::Data
        }
        Some(_) => Promise::Heading,
        None if rows.is_empty() => Promise::Empty,
        None => Promise::Text,
    }
}

/// The header that has the row at `position`, as one row.
pub(super) fn join(rows: &[Row], position: usize) -> Option<Header> {
    let of_cabinet = [Some(position), position.checked_sub(1)].into_iter().flatten();
    if let Some(header) = of_cabinet.into_iter().find_map(|start| of_import_template(rows, start)) {
        return Some(header);
    }
    let row = rows.get(position)?;
    let mut titles: Vec<_> = row.cells().map(cells::clean).collect();
    let above = position.checked_sub(1).and_then(|above| rows.get(above));
    if let Some(above) =
        above.filter(|above| above.number + 1 == row.number && completes(above, row))
    {
        titles = joined(&above.cells().map(cells::clean).collect::<Vec<_>>(), row);
    }
    let mut end = position + 1;
    while let Some(below) =
        rows.get(end).filter(|below| end < position + 3 && continues(&titles, below))
    {
        titles = joined(&titles, below);
        end += 1;
    }
    Some(Header { titles: Row::new(row.number, &titles), end })
}

/// Whether `above` has a known heading over a blank cell of `row`.
fn completes(above: &Row, row: &Row) -> bool {
    above.filled().any(|(column, cell)| row.cell(column).trim().is_empty() && is_known(cell))
        && above.filled().any(|(_, cell)| above.filled().any(|(_, other)| other != cell))
}

/// Whether `row` is a further row of the header, and neither data nor a group's title.
fn continues(titles: &[String], row: &Row) -> bool {
    let title = |column: usize| titles.get(column).map_or("", String::as_str);
    let has_number = |(_, cell): (usize, &str)| cell.starts_with(|c: char| c.is_ascii_digit());
    let has_other_key = |(column, cell): (usize, &str)| {
        is_key(title(column)) && cells::clean(cell) != title(column) && !is_known(cell)
    };
    if row.filled().any(has_number) || row.filled().any(has_other_key) {
        return false;
    }
    let repeats = row.filled().any(|(column, cell)| cells::clean(cell) == title(column));
    let divides = row.filled().any(|(column, _)| {
        let left = column.checked_sub(1).filter(|left| !row.cell(*left).trim().is_empty());
        column < titles.len()
            && left.is_some_and(|left| title(column).is_empty() || title(column) == title(left))
    });
    let has_key_column = titles.iter().any(|title| is_key(title));
    let keys_are_blank = titles
        .iter()
        .enumerate()
        .all(|(column, title)| !is_key(title) || row.cell(column).trim().is_empty());
    // Under a blank key, a row with a name is a product that waits for its GTIN.
    let has_name = row.filled().any(|(column, _)| field_of(title(column)) == Some(Field::Name));
    repeats
        || row.filled().all(|(_, cell)| is_unit(cell))
        || (divides && (!has_name || (has_key_column && !keys_are_blank)))
}

fn is_unit(cell: &str) -> bool {
    UNITS.contains(&folded(cell).trim_matches(['(', ')', '[', ']', '.']))
}

fn joined(upper: &[String], lower: &Row) -> Vec<String> {
    let title = |column: usize| {
        let above = upper.get(column).cloned().unwrap_or_default();
        let below = cells::clean(lower.cell(column));
        if below.is_empty() || below == above {
            above
        } else if is_unit(&below) {
            format!("{above} [{}]", below.trim_matches(['(', ')', '[', ']']))
        } else if below.starts_with(char::is_lowercase) && !is_known(&below) {
            format!("{above} {below}").trim().to_owned()
        } else {
            below
        }
    };
    (0..upper.len().max(lower.width())).map(title).collect()
}

/// The national catalog's import template has four rows: names, ids, `value` or `type`, and hints.
/// They become the titles of its export: `Name (id)` and `Тип (id)`.
fn of_import_template(rows: &[Row], start: usize) -> Option<Header> {
    let [names, ids, kinds] = rows.get(start..)?.first_chunk()?;
    let is_kind = |(_, cell): (usize, &str)| ["value", "type"].contains(&&*folded(cell));
    if kinds.filled().count() < 2 || !kinds.filled().all(is_kind) {
        return None;
    }
    let is_code = |cell: &str| {
        cell.trim().len() >= 4 && cell.trim().bytes().all(|byte| byte.is_ascii_digit())
    };
    let hints = rows
        .get(start + 3)
        .filter(|row| row.number == kinds.number + 1 && !row.cells().any(is_code));
    let hints_at_type =
        |column| hints.is_some_and(|hints| folded(hints.cell(column)).starts_with("тип"));

    let title = |column: usize| {
        let id = ids.cell(column).trim();
        let pair: Vec<_> =
            ids.filled().filter(|(_, other)| *other == id).map(|(column, _)| column).collect();
        let mut names_of_id =
            [column].into_iter().chain(pair.iter().copied()).map(|it| cells::clean(names.cell(it)));
        let name = names_of_id.find(|name| !name.is_empty()).unwrap_or_else(|| id.to_owned());
        // The hints are what a person fills the sheet by, and have been seen to contradict the row above.
        let by_hint = pair.len() == 2 && pair.iter().filter(|it| hints_at_type(**it)).count() == 1;
        let is_type =
            if by_hint { hints_at_type(column) } else { folded(kinds.cell(column)) == "type" };
        match id.parse::<u32>() {
            Ok(id) if is_type => format!("Тип ({id})"),
            Ok(id) => format!("{} ({id})", name.trim_end_matches(['*', ' '])),
            Err(_) if field_of(id) == Some(Field::Gtin) => "gtin".to_owned(),
            Err(_)
                if ["status", "result"].contains(&id)
                    && Heading::parse(&name).subject != Subject::Remark =>
            {
                "status".to_owned()
            }
            Err(_) => name,
        }
    };
    let titles: Vec<_> = (0..names.width().max(ids.width())).map(title).collect();
    Some(Header {
        titles: Row::new(names.number, &titles),
        end: start + 3 + usize::from(hints.is_some()),
    })
}

pub(super) fn not_found(rows: &[Row]) -> Error {
    if rows.is_empty() {
        return Error::invalid("the sheet is empty");
    }
    let hint = slip_for_gtin(rows).unwrap_or_default();
    let header = find(rows, true).and_then(|(position, _)| rows.get(position..)?.split_first());
    let Some((header, below)) = header else {
        return Error::invalid(format!(
            "no header found: none of the first {TITLE_ROWS} rows has a column gtin (Штрихкод), or box for packages{hint}"
        ));
    };
    let lack = format!("header in row {} has no column gtin (Штрихкод)", header.number);
    Error::invalid(match unnamed_gtin_column(header, below) {
        _ if !hint.is_empty() => format!("the {lack}{hint}"),
        Some(column) => {
            format!("the {lack}; column {} holds GTINs, so name it gtin", column_letters(column))
        }
        None => format!(
            "the sheet has no GTINs: its {lack}. For new products, --issue-gtins gets them from the catalog"
        ),
    })
}

/// A column that mostly holds GTINs, under a heading that is not known.
pub(super) fn unnamed_gtin_column(header: &Row, rows: &[Row]) -> Option<usize> {
    let is_gtin = |cell: &&str| cell.trim().len() >= 12 && cells::gtin(cell.trim()).is_ok();
    (0..header.width()).find(|column| {
        let title = header.cell(*column);
        let is_other_field = title.contains(':') || field_of(title).is_some();
        let cells = || rows.iter().map(|row| row.cell(*column)).filter(|cell| !cell.is_empty());
        !is_other_field && cells().filter(is_gtin).count() * 2 > cells().count()
    })
}

/// A hint at a cell that nearly is a heading of GTINs.
fn slip_for_gtin(rows: &[Row]) -> Option<String> {
    let (_, names) = HEADINGS.iter().find(|(field, _)| *field == Field::Gtin)?;
    // «Вид товара» is two letters from «Код товара», and no slip.
    let initial = |text: &str| fold(text).chars().next();
    rows.iter().take(TITLE_ROWS).find_map(|row| {
        let words = row.cells().flat_map(|cell| cell.split([',', ';', '\t'])).map(str::trim);
        words.filter(|word| word.len() < 200 && !is_known(word)).find_map(|word| {
            let near = nearest(word, names.iter().copied())?;
            let hint = format!("; row {} has \"{word}\": did you mean \"{near}\"?", row.number);
            (initial(word) == initial(near)).then_some(hint)
        })
    })
}
