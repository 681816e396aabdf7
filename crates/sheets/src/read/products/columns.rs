//! What each column of a product sheet is for.

use markirovka_core::{Field, Language, Problem, PropertyKey};

use crate::{
    heading::{Detail, Heading, Subject},
    names::VAGUE_GTIN_TIER,
    read::{Sheet, header::folded},
};

#[derive(Debug)]
pub(super) struct Column {
    pub(super) position: usize,
    /// As it was typed.
    pub(super) title: String,
    pub(super) heading: Heading,
    pub(super) detail: Detail,
    /// The column that holds its units or value types.
    pub(super) types: Option<usize>,
}

#[derive(Debug)]
pub(super) struct Columns {
    /// Those that are read.
    pub(super) all: Vec<Column>,
    /// The position and the tier of each column of GTINs, the most specific first.
    pub(super) gtins: Vec<(usize, usize)>,
    /// In an export of the catalog's cabinet, the columns of the card's status and of its type.
    pub(super) status: Option<usize>,
    pub(super) card_type: Option<usize>,
}

impl Columns {
    pub(super) fn of(sheet: &Sheet, warnings: &mut Vec<Problem>) -> Self {
        let mut all = Vec::new();
        for position in 0..sheet.width() {
            let title = sheet.header.cell(position).to_owned();
            let (heading, detail) = Heading::with_detail(&title);
            if title.is_empty() {
                let used = sheet.rows.iter().find(|row| !row.cell(position).trim().is_empty());
                let message =
                    format!("{} has no heading, so it is left out", sheet.column_name(position));
                warnings.extend(used.map(|row| Problem::warning(message).row(row.number)));
            } else if heading.subject != Subject::Remark {
                all.push(Column { position, title, heading, detail, types: None });
            }
        }
        pair_types(&mut all, warnings);
        drop_less_specific(sheet, &mut all, warnings);
        let positions: Vec<_> = all.iter().map(|column| column.position).collect();
        warnings.extend(sheet.hidden_column_warnings(&positions));

        let gtins =
            all.iter().filter(|column| column.heading.subject == Subject::Neutral(Field::Gtin));
        let mut gtins: Vec<_> = gtins.map(|column| (column.position, column.detail.tier)).collect();
        gtins.sort_by_key(|(_, tier)| *tier);
        let titled = |wanted: &str| sheet.header.cells().position(|title| folded(title) == wanted);
        Self {
            all, gtins, status: titled("статус карточки"), card_type: titled("тип карточки")
        }
    }

    pub(super) fn has_names(&self) -> bool {
        self.all.iter().any(|column| column.heading.subject == Subject::Neutral(Field::Name))
    }
}

/// Gives each column of types to the nearest column of the same attribute.
fn pair_types(all: &mut Vec<Column>, warnings: &mut Vec<Problem>) {
    let types: Vec<_> = all.extract_if(.., |column| column.heading.is_type).collect();
    for types in types {
        let is_its_attribute = |column: &&mut Column| {
            column.types.is_none()
                && match types.detail.id {
                    Some(id) => column.detail.id == Some(id),
                    None => column.heading.subject == types.heading.subject,
                }
        };
        match all
            .iter_mut()
            .filter(is_its_attribute)
            .min_by_key(|it| it.position.abs_diff(types.position))
        {
            Some(column) => column.types = Some(types.position),
            None => {
                let message = "it has the types of a column that is not there, so it is left out";
                warnings.push(Problem::warning(message).column(types.title));
            }
        }
    }
}

/// Where several columns with data mean one field, the most specific heading wins. Barcodes of several
/// kinds, and a TN VED code beside its group, are all read.
fn drop_less_specific(sheet: &Sheet, all: &mut Vec<Column>, warnings: &mut Vec<Problem>) {
    let language = |column: &Column| column.heading.language.clone().unwrap_or(Language::Ru);
    let mut losers = Vec::new();
    for column in all.iter() {
        let Subject::Neutral(field) = &column.heading.subject else { continue };
        let rivals = all.iter().filter(|it| {
            it.heading.subject == column.heading.subject && language(it) == language(column)
        });
        let rivals: Vec<_> = rivals.collect();
        let chosen = sheet.chosen_of(rivals.iter().map(|it| it.position).collect());
        let can_lose = match field {
            Field::Gtin => column.detail.tier == VAGUE_GTIN_TIER,
            Field::Tnved => false,
            _ => true,
        };
        let beats = |rival: &&&Column| match (
            chosen.contains(&rival.position),
            chosen.contains(&column.position),
        ) {
            (true, true) => {
                can_lose
                    && rival.detail.tier < column.detail.tier
                    && (*field == Field::Gtin || sheet.has_data(rival.position))
            }
            (rival_is_chosen, _) => rival_is_chosen,
        };
        // An empty column of barcodes does not beat GTINs under a vague heading.
        let is_rescued = |winner: &Column| {
            *field == Field::Gtin
                && !sheet.has_data(winner.position)
                && sheet.mostly_holds_gtins(column.position)
        };
        if let Some(winner) =
            rivals.iter().filter(beats).min_by_key(|it| it.detail.tier).filter(|it| !is_rescued(it))
        {
            losers.push((column.position, winner.title.clone(), winner.detail.tier));
        }
    }
    for (position, winner, winners_tier) in losers {
        let Some(index) = all.iter().position(|column| column.position == position) else {
            continue;
        };
        let mut column = all.remove(index);
        // Beside our own `name`, a catalog may have an attribute of such a name.
        if winners_tier == 0
            && column.detail.tier == 1
            && column.heading.subject == Subject::Neutral(Field::Name)
        {
            column.heading.subject = Subject::Property(PropertyKey::Named(column.title.clone()));
            all.insert(index, column);
        } else if sheet.has_data(position) {
            let message = format!(
                "it is left out, since the column \"{winner}\" is read for the same field; --column chooses"
            );
            warnings.push(Problem::warning(message).column(column.title));
        }
    }
}
