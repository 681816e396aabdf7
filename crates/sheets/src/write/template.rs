use std::{collections::BTreeSet, path::Path};

use markirovka_core::{
    Choice, Field, ImageView, Language, Multiplicity, PackageLevel, PropertyKey, Requirements,
    Result, Rule, Tnved, ValueKind, text::fold,
};
use rust_xlsxwriter::{
    Color, DataValidation, Format, Formula, Workbook, Worksheet, XlsxError, utility,
};

use super::{WholeFile, as_text, failed, new_workbook, note, table::column};
use crate::heading::{Heading, MANDATORY_MARK, PackagePart, Subject, is_own_field};

/// The rows that get drop-down lists.
const ROWS: u32 = 5_000;
const LISTS: &str = "lists";
const MANDATORY: Color = Color::RGB(0xFF_E6_99);

/// One column, and the rule of each target that reads it.
struct Column<'a> {
    heading: Heading,
    rules: Vec<(&'a str, &'a Rule)>,
    needed_by: Vec<&'a str>,
}

/// Writes an empty product sheet for `tnved` to the XLSX file `path`, from each target's name and
/// requirements. Filled in, it publishes as it is.
///
/// An attribute that several targets share has one column. Mandatory columns come first and name
/// who needs them, presets are drop-down lists, and every cell is formatted as text. `known` has
/// headings and the values that their first row starts with, such as a category that was chosen.
pub fn write_template(
    path: impl AsRef<Path>,
    tnved: &Tnved,
    targets: &[(&str, Requirements)],
    known: &[(String, String)],
) -> Result<()> {
    let file = WholeFile::create_workbook(path.as_ref())?;
    let mut columns = columns(targets);
    let mut known: Vec<_> =
        known.iter().map(|(heading, value)| (Heading::parse(heading), value.as_str())).collect();
    known.push((Heading::of(Subject::Neutral(Field::Tnved)), tnved.as_str()));
    for (heading, _) in &known {
        column_for(&mut columns, heading.clone());
    }
    columns.sort_by_key(|column| {
        (!matches!(column.heading.subject, Subject::Neutral(_)), column.needed_by.is_empty())
    });
    file.finish_workbook(draw(&columns, &known).map_err(failed)?)
}

fn columns<'a>(targets: &'a [(&'a str, Requirements)]) -> Vec<Column<'a>> {
    let mut columns = Vec::new();
    for field in [Field::Gtin, Field::Name, Field::Brand, Field::Tnved, Field::Origin] {
        column_for(&mut columns, Heading::of(Subject::Neutral(field)));
    }
    for (system, requirements) in targets {
        if let Some(gtin) = columns.first_mut() {
            gtin.needed_by.push(system);
        }
        for rule in
            requirements.rules.iter().filter(|rule| rule.field != Field::Gtin && !rule.blocked)
        {
            for (heading, is_needed) in headings(system, rule, requirements, &columns) {
                let Some(column) = column_for(&mut columns, heading) else { continue };
                column.rules.push((system, rule));
                if is_needed {
                    column.needed_by.push(system);
                }
            }
        }
    }
    columns
}

/// The column of `heading`, which is added unless one has the same subject and language.
fn column_for<'c, 'a>(
    columns: &'c mut Vec<Column<'a>>,
    heading: Heading,
) -> Option<&'c mut Column<'a>> {
    let is_same = |known: &Column<'_>| {
        is_same_subject(&known.heading.subject, &heading.subject)
            && known.heading.language == heading.language
            && known.heading.is_type == heading.is_type
    };
    let place = columns.iter().position(is_same).unwrap_or_else(|| {
        columns.push(Column { heading, rules: Vec::new(), needed_by: Vec::new() });
        columns.len() - 1
    });
    columns.get_mut(place)
}

fn is_same_subject(one: &Subject, other: &Subject) -> bool {
    match (one, other) {
        (
            Subject::Property(PropertyKey::Named(one)),
            Subject::Property(PropertyKey::Named(other)),
        ) => fold(one) == fold(other),
        _ => one == other,
    }
}

/// The columns that a rule reads, each with whether it must be filled.
fn headings(
    system: &str,
    rule: &Rule,
    all: &Requirements,
    columns: &[Column<'_>],
) -> Vec<(Heading, bool)> {
    let subject = match &rule.field {
        Field::Packaging => {
            let part =
                |part| (Heading::of(Subject::Package(PackageLevel::Box, part)), rule.required);
            return vec![part(PackagePart::Gtin), part(PackagePart::Quantity)];
        }
        Field::Images => Subject::Image(ImageView::Front),
        Field::Attribute(id) => {
            let named = Subject::Property(PropertyKey::Named(rule.name.clone()));
            let is_unique =
                all.rules.iter().filter(|other| fold(&other.name) == fold(&rule.name)).count() == 1;
            let sharing =
                columns.iter().filter(|column| is_same_subject(&column.heading.subject, &named));
            let fits =
                sharing.flat_map(|column| &column.rules).all(|(_, other)| can_share(rule, other));
            let is_own = rule.kind == ValueKind::File || is_own_field(id);
            if is_unique && fits && !is_own && Heading::of(named.clone()).survives_writing() {
                named
            } else {
                Subject::Property(PropertyKey::Own {
                    system: system.to_owned(),
                    id: id.to_lowercase(),
                })
            }
        }
        neutral => Subject::Neutral(neutral.clone()),
    };
    let is_measure =
        matches!(rule.kind, ValueKind::Integer | ValueKind::Number | ValueKind::NumberOrText);
    let unit = rule.units.first().filter(|_| is_measure).map(|unit| unit.label().to_owned());
    let is_localized = matches!(subject, Subject::Property(_) | Subject::Neutral(Field::Name));
    let others = rule.languages.iter().filter(|language| {
        is_localized && !matches!(language, Language::Ru | Language::Unknown(_))
    });
    let in_language = |language: Option<&Language>| {
        let is_needed = rule.required
            && language.is_none_or(|language| rule.required_languages.contains(language));
        let heading = Heading {
            language: language.cloned(),
            unit: unit.clone(),
            ..Heading::of(subject.clone())
        };
        (heading, is_needed)
    };
    let mut headings: Vec<_> =
        [None].into_iter().chain(others.map(Some)).map(in_language).collect();
    // A text's value type differs from row to row, so it has a column of its own.
    if !is_measure && !rule.units.is_empty() {
        headings.push((Heading { is_type: true, ..Heading::of(subject.clone()) }, rule.required));
    }
    headings
}

/// Whether some value, in the unit of the first, can satisfy both rules.
fn can_share(rule: &Rule, first: &Rule) -> bool {
    let is_listed = |rule: &Rule| rule.choices_only && !rule.choices.is_empty();
    let knows =
        |choices: &[Choice], choice: &Choice| Choice::find(choices, choice.label()).is_some();
    let units_agree = first
        .units
        .first()
        .map_or(rule.units.len() < 2, |unit| rule.units.is_empty() || knows(&rule.units, unit));
    units_agree
        && (!is_listed(rule)
            || !is_listed(first)
            || first.choices.iter().any(|choice| knows(&rule.choices, choice)))
}

impl Column<'_> {
    fn title(&self) -> String {
        match self.needed_by.as_slice() {
            [] => self.heading.to_string(),
            systems => format!("{}{MANDATORY_MARK} ({})", self.heading, systems.join(", ")),
        }
    }

    /// The presets that every target accepts, and whether nothing else may be typed.
    fn presets(&self) -> (Vec<&str>, bool) {
        let rules = || self.rules.iter().map(|(_, rule)| *rule);
        if self.heading.is_type {
            let mut seen = BTreeSet::new();
            let types = rules().flat_map(|rule| &rule.units).map(Choice::label);
            return (types.filter(|label| seen.insert(fold(label))).collect(), false);
        }
        if rules().any(|rule| rule.kind == ValueKind::Boolean) {
            return (vec!["да", "нет"], true);
        }
        let closed = || rules().filter(|rule| rule.choices_only && !rule.choices.is_empty());
        let mut seen = BTreeSet::new();
        let labels = rules()
            .filter(|rule| rule.field != Field::Tnved)
            .flat_map(|rule| &rule.choices)
            .map(Choice::label);
        let labels = labels.filter(|label| {
            seen.insert(fold(label))
                && closed().all(|rule| Choice::find(&rule.choices, label).is_some())
        });
        let takes_one = rules().all(|rule| {
            rule.multiplicity == Multiplicity::One && matches!(rule.field, Field::Attribute(_))
        });
        (labels.collect(), takes_one && closed().next().is_some())
    }

    fn help(&self) -> String {
        let of_rule = |(system, rule): &(&str, &Rule)| {
            let units: Vec<_> = rule.units.iter().map(Choice::label).collect();
            let remarks = [
                self.needed_by.contains(system).then(|| "mandatory".to_owned()),
                (rule.kind == ValueKind::Date).then(|| "a date, such as 31.12.2026".to_owned()),
                (rule.kind == ValueKind::File)
                    .then(|| "a file's path, from this sheet's folder".to_owned()),
                (rule.multiplicity != Multiplicity::One)
                    .then(|| "several values are separated by |".to_owned()),
                (units.len() > 1).then(|| format!("units: {}", units.join(", "))),
            ];
            let remarks: String =
                remarks.into_iter().flatten().map(|remark| format!("; {remark}")).collect();
            format!("{system}: {}{remarks}", rule.name)
        };
        self.rules.iter().map(of_rule).collect::<Vec<_>>().join("\n")
    }
}

fn draw(columns: &[Column<'_>], known: &[(Heading, &str)]) -> Result<Workbook, XlsxError> {
    let mut sheet = Worksheet::new();
    let mut lists = Worksheet::new();
    sheet.set_name("products")?.set_freeze_panes(1, 1)?.set_row_height(0, 48)?;
    lists.set_name(LISTS)?.set_hidden(true);
    let (text, title) = (as_text(), Format::new().set_bold().set_text_wrap());
    for (place, described) in
        columns.iter().enumerate().map(|(place, described)| (column(place), described))
    {
        let title = if described.needed_by.is_empty() {
            title.clone()
        } else {
            title.clone().set_background_color(MANDATORY)
        };
        sheet.set_column_format(place, &text)?.set_column_width(place, 24)?;
        sheet.write_string_with_format(0, place, described.title(), &title)?;
        if !described.rules.is_empty() {
            sheet.insert_note(0, place, &note(&described.help()))?;
        }
        if let Some((_, value)) =
            known.iter().find(|(heading, _)| heading.subject == described.heading.subject)
        {
            sheet.write_string_with_format(1, place, *value, &text)?;
        }
        let (presets, is_strict) = described.presets();
        if let Some(last) = presets.len().checked_sub(1) {
            // On a sheet of their own, since a list written in place holds only 255 characters.
            for (row, preset) in (0..).zip(&presets) {
                lists.write_string(row, place, *preset)?;
            }
            let range = utility::cell_range_absolute(0, place, last as u32, place);
            let list =
                DataValidation::new().allow_list_formula(Formula::new(format!("={LISTS}!{range}")));
            sheet.add_data_validation(
                1,
                place,
                ROWS,
                place,
                &list.show_error_message(is_strict),
            )?;
        }
    }
    let mut workbook = new_workbook();
    workbook.push_worksheet(sheet);
    workbook.push_worksheet(lists);
    Ok(workbook)
}
