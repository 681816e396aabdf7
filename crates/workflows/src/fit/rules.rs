//! One rule against one field's values.

use std::{cell::RefCell, collections::HashMap, path::Path};

use markirovka_core::{
    AttributeValue, Choice, Country, Dependency, Field, Gtin, Language, Multiplicity, Problem,
    Rule, Value, ValueKind,
    text::{fold, nearest, same},
};
use regex::Regex;

use super::{neutral::language, typed};

/// The values in the catalog's types and spelling, in the languages that it keeps, and what is
/// wrong with them. A value that cannot be converted is kept as it was given.
pub(super) fn conform(
    rule: &Rule,
    given: Vec<AttributeValue>,
    folder: &Path,
) -> (Vec<AttributeValue>, Vec<Problem>) {
    let (mut values, mut problems) = (Vec::new(), Vec::new());
    for mut value in given.into_iter().filter_map(|value| in_kept_language(rule, value)) {
        take_bracketed_unit(rule, &mut value);
        let typed = value.value.to_string();
        problems.extend(convert(rule, &mut value).err());
        problems.extend(missing_value_type(rule, &value));
        if matches!(value.value, Value::Number(_)) && typed::may_be_thousands(&typed) {
            let message = format!(
                "\"{typed}\" is read as {}; write thousands with no comma or point",
                value.value
            );
            problems.push(Problem::warning(message));
        }
        if let Value::File(name) = &mut value.value {
            let path = folder.join(&*name);
            if !path.is_file() {
                problems.push(Problem::error(format!("there is no file {}", path.display())));
            }
            *name = path.to_string_lossy().into_owned();
        }
        problems.extend(out_of_bounds(rule, &value.value).map(Problem::error));
        if !values.contains(&value) {
            values.push(value);
        }
    }
    problems.extend(wrong_count(rule, &values).map(Problem::error));
    (values, problems)
}

/// A cell may carry its own unit or value type, as `XL [МЕЖДУНАРОДНЫЙ]` does.
fn take_bracketed_unit(rule: &Rule, value: &mut AttributeValue) {
    let Value::Text(text) = &mut value.value else { return };
    let Some((bare, unit)) = text.strip_suffix(']').and_then(|text| text.rsplit_once('[')) else {
        return;
    };
    let unit = unit.trim();
    if rule.units.is_empty() || bare.trim().is_empty() {
        return;
    }
    // Where the column names the type, brackets that resemble no type are part of the value.
    let resembles_unit =
        find_unit(rule, unit).is_some() || nearest(unit, labels(&rule.units)).is_some();
    if resembles_unit || value.unit.is_none() {
        value.unit = Some(unit.to_owned());
        *text = bare.trim().to_owned();
    }
}

fn missing_value_type(rule: &Rule, value: &AttributeValue) -> Option<Problem> {
    let example = rule.units.first()?.label();
    if !rule.required || value.unit.is_some() || !matches!(value.value, Value::Text(_)) {
        return None;
    }
    let message = format!(
        "the value type of \"{}\" is missing, and the catalog may refuse the card: put it in \
         brackets after the value or the heading, as in [{example}]",
        rule.name
    );
    Some(Problem::warning(message).allowed(labels(&rule.units)))
}

/// A card's value in the form that [`conform`] gives, as far as it converts.
pub(super) fn canonical(rule: &Rule, value: AttributeValue) -> Option<AttributeValue> {
    let mut value = in_kept_language(rule, value)?;
    drop(convert(rule, &mut value));
    Some(value)
}

fn in_kept_language(rule: &Rule, mut value: AttributeValue) -> Option<AttributeValue> {
    let given = language(&value);
    let is_kept = if rule.languages.is_empty() {
        given == Language::Ru
    } else {
        rule.languages.contains(&given)
    };
    value.language = (!rule.languages.is_empty() || rule.field == Field::Name).then_some(given);
    is_kept.then_some(value)
}

fn convert(rule: &Rule, value: &mut AttributeValue) -> Result<(), Problem> {
    let is_numeric =
        matches!(rule.kind, ValueKind::Integer | ValueKind::Number | ValueKind::NumberOrText);
    let mut text = value.value.to_string();
    if is_numeric
        && let Some((number, unit)) = typed::number_with_unit(&text)
        && find_unit(rule, unit).is_some()
    {
        value.unit = Some(unit.to_owned());
        value.value = Value::Number(number);
        text = value.value.to_string();
    }
    let typed = typed_value(rule, &text).map(|typed| value.value = typed);
    let unit = unit_code(rule, value).map(|code| value.unit = code);
    if rule.units.is_empty() {
        value.unit = None;
    }
    typed.and(unit)
}

fn typed_value(rule: &Rule, text: &str) -> Result<Value, Problem> {
    let choice = find_choice(rule, text);
    if choice.is_none() && rule.choices_only && !rule.choices.is_empty() {
        return Err(not_among(text, "is not in the list", &rule.choices));
    }
    let text = choice.map_or(text, |choice| &choice.code);
    let not = |what: &str| Problem::error(format!("\"{text}\" {what}"));
    match rule.kind {
        ValueKind::Boolean => {
            typed::boolean(text).map(Value::Boolean).ok_or_else(|| not("is neither да nor нет"))
        }
        _ if choice.is_some() => Ok(Value::Text(text.to_owned())),
        ValueKind::Integer => {
            let whole = typed::number(text).filter(|number| number.is_integer());
            whole.map(Value::Number).ok_or_else(|| not("is not a whole number"))
        }
        ValueKind::Number => {
            typed::number(text).map(Value::Number).ok_or_else(|| not("is not a number"))
        }
        // Only a measure is sure to be a number: an article such as `007` or `1.10` must stay as it is.
        ValueKind::NumberOrText if !rule.units.is_empty() => {
            Ok(typed::number(text).map_or_else(|| Value::Text(text.to_owned()), Value::Number))
        }
        ValueKind::Date => typed::date(text).map(Value::Date).map_err(not),
        ValueKind::Gtin => match Gtin::from_unpadded(text) {
            Ok(gtin) => Ok(Value::Text(gtin.to_string())),
            Err(error) => Err(Problem::error(error.to_string())),
        },
        ValueKind::File => Ok(Value::File(text.to_owned())),
        _ => Ok(Value::Text(text.to_owned())),
    }
}

fn find_choice<'a>(rule: &'a Rule, text: &str) -> Option<&'a Choice> {
    fn by_meaning<'a, T: PartialEq>(
        choices: &'a [Choice],
        text: &str,
        read: fn(&str) -> Option<T>,
    ) -> Option<&'a Choice> {
        let meaning = Some(read(text)?);
        choices.iter().find(|choice| read(choice.label()) == meaning)
    }
    if rule.choices.is_empty() {
        return None;
    }
    let word = |text: &str| typed::boolean(text).filter(|_| typed::number(text).is_none());
    let country = |text: &str| text.parse::<Country>().ok();
    Choice::find(&rule.choices, text)
        .or_else(|| by_meaning(&rule.choices, text, typed::number))
        .or_else(|| by_meaning(&rule.choices, text, word))
        .or_else(|| match rule.field {
            Field::Origin => by_meaning(&rule.choices, text, country),
            _ => None,
        })
}

/// Catalogs write one unit's synonyms together, as `г; лет`, and abbreviate with or without a dot.
fn find_unit<'a>(rule: &'a Rule, text: &str) -> Option<&'a Choice> {
    let synonyms = |text: &str| -> Vec<_> {
        text.split(';').map(|part| fold(part.trim_end_matches('.'))).collect()
    };
    Choice::find(&rule.units, text).or_else(|| {
        let wanted = synonyms(text);
        let is_meant =
            |name: &String| synonyms(name).iter().any(|synonym| wanted.contains(synonym));
        rule.units.iter().find(|unit| is_meant(&unit.code) || unit.names.iter().any(is_meant))
    })
}

fn unit_code(rule: &Rule, value: &AttributeValue) -> Result<Option<String>, Problem> {
    let is_measure = matches!(value.value, Value::Number(_));
    match (value.unit.as_deref(), rule.units.as_slice()) {
        (Some(unit), []) => {
            let message = format!(
                "this catalog keeps no unit for \"{}\", so \"{unit}\" is left out",
                rule.name
            );
            Err(Problem::warning(message))
        }
        (Some(unit), units) => match find_unit(rule, unit) {
            Some(found) => Ok(Some(found.code.clone())),
            None => Err(not_among(unit, "is not a unit of this attribute", units)),
        },
        (None, [only]) if is_measure => Ok(Some(only.code.clone())),
        (None, units @ [_, _, ..]) if is_measure => {
            Err(Problem::error("the unit is missing: put it in brackets after the heading")
                .allowed(labels(units)))
        }
        (None, _) => Ok(None),
    }
}

fn not_among(text: &str, cause: &str, choices: &[Choice]) -> Problem {
    let hint = nearest(text, labels(choices)).map(|near| format!("; did you mean \"{near}\"?"));
    Problem::error(format!("\"{text}\" {cause}{}", hint.unwrap_or_default()))
        .allowed(labels(choices))
}

fn labels(choices: &[Choice]) -> impl Iterator<Item = &str> {
    choices.iter().map(Choice::label)
}

/// The values that a mandatory field could be given.
pub(super) fn allowed(rule: &Rule) -> Vec<String> {
    labels(&rule.choices).filter(|_| rule.choices_only).map(Into::into).collect()
}

fn out_of_bounds(rule: &Rule, value: &Value) -> Option<String> {
    let text = value.to_string();
    let by_size = match value {
        Value::Number(number) => {
            outside(*number, rule.min, rule.max).map(|bound| format!("{text} must be {bound}"))
        }
        Value::Text(text) => {
            let length = text.chars().count();
            outside(length, rule.min_length, rule.max_length)
                .map(|bound| format!("the text has {length} characters, and must have {bound}"))
        }
        Value::Date(date) => outside(*date, rule.earliest, rule.latest)
            .map(|bound| format!("{text} must be {bound}")),
        Value::File(_) => None,
        _ => return None,
    };
    let pattern = rule.pattern.as_deref().filter(|pattern| !matches_whole(pattern, &text));
    by_size.or_else(|| {
        pattern.map(|pattern| format!("\"{text}\" does not match the pattern {pattern}"))
    })
}

fn outside<T: PartialOrd + std::fmt::Display>(
    value: T,
    min: Option<T>,
    max: Option<T>,
) -> Option<String> {
    let too_small = min.filter(|min| value < *min).map(|min| format!("at least {min}"));
    too_small.or_else(|| max.filter(|max| value > *max).map(|max| format!("at most {max}")))
}

/// A pattern in a syntax that is not understood here is left to the catalog.
fn matches_whole(pattern: &str, text: &str) -> bool {
    thread_local!(static COMPILED: RefCell<HashMap<String, Option<Regex>>> = RefCell::default());
    COMPILED.with_borrow_mut(|compiled| {
        if !compiled.contains_key(pattern) {
            compiled.insert(pattern.to_owned(), Regex::new(&format!("^(?:{pattern})$")).ok());
        }
        compiled.get(pattern).and_then(Option::as_ref).is_none_or(|regex| regex.is_match(text))
    })
}

fn wrong_count(rule: &Rule, values: &[AttributeValue]) -> Option<String> {
    values.iter().find_map(|value| {
        let peers = values.iter().filter(|other| other.language == value.language);
        let count = peers.clone().count();
        match rule.multiplicity {
            Multiplicity::One if count > 1 => Some(format!("it takes one value, not {count}")),
            Multiplicity::OnePerUnit
                if peers.filter(|other| other.unit == value.unit).count() > 1 =>
            {
                Some("it takes one value for each unit or value type".to_owned())
            }
            _ => outside(count, rule.min_count, rule.max_count)
                .map(|bound| format!("it has {count} values, and must have {bound}")),
        }
    })
}

pub(super) fn missing_languages<'a>(
    rule: &'a Rule,
    values: &'a [AttributeValue],
) -> impl Iterator<Item = &'a Language> {
    let lacks = |required: &&Language| values.iter().all(|value| language(value) != **required);
    rule.required_languages.iter().filter(move |required| !values.is_empty() && lacks(required))
}

/// The dependencies that `values` bring into force.
pub(super) fn triggered<'a>(rule: &'a Rule, values: &[AttributeValue]) -> Vec<&'a Dependency> {
    let is_given = |trigger: &str| {
        values.iter().any(|given| match &given.value {
            Value::Boolean(flag) => typed::boolean(trigger) == Some(*flag),
            other => same(&other.to_string(), trigger),
        })
    };
    rule.dependencies.iter().filter(|dependency| is_given(&dependency.value)).collect()
}
