//! Making a draft with its files, or finishing one that an earlier run began.

use markirovka_core::{
    Choice, Error, ErrorKind, Field, Language, Problem, Product, Result, Submission, Submitted,
    ValueKind,
};

use super::{
    attachments::{Attachments, stored_files},
    encode::{Filled, Filling},
    form::{Form, TemplateSource},
    receipt::DraftReceipt,
    use_neutral_fields,
};
use crate::{
    Rmt,
    api::{self, Card, CardStatus, NewCard},
    config::SYSTEM,
    convert::{self, CATEGORY, PACKAGE_TYPE},
    error,
};

const UNCHANGEABLE: &str = "RMT cannot change a card";
pub(super) const CARD_IS_GONE: &str = "the card is no longer in RMT";

impl Rmt {
    pub(super) async fn submit_one(&self, submission: &Submission) -> Result<Submitted> {
        // Look the GTIN up even for a new card, because RMT would accept a second draft of it.
        match self.card_of(&submission.product.gtin).await? {
            Some(card) => self.finish(&card, submission).await,
            None if submission.current.is_none() => self.create(&submission.product).await,
            None => Ok(Submitted::Refused(vec![Problem::error(CARD_IS_GONE)])),
        }
    }

    /// Checks everything first, because a wrong draft can be neither changed nor deleted.
    async fn create(&self, product: &Product) -> Result<Submitted> {
        let form = match self.form_for(product, TemplateSource::Fresh).await {
            Ok(form) => form,
            Err(error) => return refused(error, None),
        };
        let inputs = form.inputs();
        let filled = match form.fill(&inputs, product) {
            Ok(filled) => filled,
            Err(problems) => return Ok(Submitted::Refused(problems)),
        };
        let mut problems = missing_parts(&form, &filled);
        let attachments = match Attachments::plan(&filled, None).await {
            Ok(attachments) => attachments,
            Err(of_files) => {
                problems.extend(of_files);
                return Ok(Submitted::Refused(problems));
            }
        };
        if !problems.is_empty() {
            return Ok(Submitted::Refused(problems));
        }
        let id = match self.create_card(&draft(&form, &filled)).await {
            Ok(id) => id,
            Err(error) => return refused(error, Some(&form)),
        };
        // Any other kind would tell the caller that nothing was written. It would then try again at
        // once, and make a second draft if the list does not show this one yet.
        let problems = attachments.apply(self, &id).await.map_err(|error| {
            let made = format!("the draft {id} was made, and may lack its files");
            error.context(made).with_kind(ErrorKind::OutcomeUnknown)
        })?;
        Ok(outcome(problems, &DraftReceipt { id, rejected_version: None }))
    }

    async fn finish(&self, card: &Card, submission: &Submission) -> Result<Submitted> {
        let form = match self.form_of(card, TemplateSource::Fresh).await {
            Ok(form) => form,
            Err(error) => return refused(error, None),
        };
        let inputs = form.inputs();
        let filled = match form.fill(&inputs, &submission.product) {
            Ok(filled) => filled,
            Err(problems) => return Ok(Submitted::Refused(problems)),
        };
        let attachments = match Attachments::plan(&filled, Some(card)).await {
            Ok(attachments) => attachments,
            Err(problems) => return Ok(Submitted::Refused(problems)),
        };
        let changed = impossible_changes(&form, &submission.product, &filled, &attachments, card);
        if !changed.is_empty() {
            let unsupported = Error::unsupported(UNCHANGEABLE).with_origin(SYSTEM, "submit");
            return match submission.current {
                Some(_) => Err(unsupported.with_problems(changed)),
                None => Ok(Submitted::Refused(changed)),
            };
        }
        let mut problems = attachments.apply(self, &card.id).await?;
        problems.extend(missing_files(&form, &filled, card));
        if card.is_rejected() {
            return Ok(outcome(
                problems,
                &DraftReceipt::for_card(&self.whole_card(&card.id).await?),
            ));
        }
        Ok(outcome(problems, &DraftReceipt::for_card(card)))
    }
}

fn outcome(problems: Vec<Problem>, receipt: &DraftReceipt) -> Submitted {
    if problems.is_empty() {
        Submitted::Accepted(receipt.to_receipt())
    } else {
        Submitted::Refused(problems)
    }
}

fn refused(error: Error, form: Option<&Form>) -> Result<Submitted> {
    problems_of_card(error, form).map(Submitted::Refused)
}

/// A refusal that may be about the account stays an error, for the caller to try other cards.
pub(super) fn problems_of_card(error: Error, form: Option<&Form>) -> Result<Vec<Problem>> {
    if !error::is_refusal_of_card(&error) {
        return Err(error);
    }
    let mut problems = error::problems(&error);
    use_neutral_fields(&mut problems, &form.map(Form::slots).unwrap_or_default());
    Ok(problems)
}

/// A problem for each field in which `product` differs from `card`. Only a draft's files may.
pub(super) fn impossible_changes(
    form: &Form,
    product: &Product,
    filled: &[Filled<'_>],
    attachments: &Attachments<'_>,
    card: &Card,
) -> Vec<Problem> {
    let mut fields: Vec<_> = changed_own_fields(form, product).collect();
    for filled in filled {
        let changes_files = attachments.touches(&filled.slot.attribute.code);
        if differs(form, filled, card) || (changes_files && card.status != CardStatus::Draft) {
            fields.push(filled.slot.field.clone());
        }
    }
    let problem = |field| Problem::error(format!("it differs, and {UNCHANGEABLE}")).field(field);
    fields.into_iter().map(problem).collect()
}

/// The mandatory files that a draft does not have and is not being given.
pub(super) fn missing_files(form: &Form, filled: &[Filled<'_>], card: &Card) -> Vec<Problem> {
    if card.status != CardStatus::Draft {
        return Vec::new();
    }
    let lacks_files = |filled: &&Filled<'_>| {
        filled.rule.kind == ValueKind::File
            && stored_files(Some(card), &filled.slot.attribute.code).is_empty()
    };
    filled.iter().filter(lacks_files).filter_map(|filled| missing_part(form, filled)).collect()
}

pub(super) fn missing_parts(form: &Form, filled: &[Filled<'_>]) -> Vec<Problem> {
    filled.iter().filter_map(|filled| missing_part(form, filled)).collect()
}

/// A missing value, unit or language. RMT would make the draft, and then refuse to moderate it.
fn missing_part(form: &Form, Filled { slot, rule, filling }: &Filled<'_>) -> Option<Problem> {
    let items = match filling {
        Filling::Nothing if rule.required => {
            return Some(
                Problem::error(format!("{} is required", slot.name)).field(slot.field.clone()),
            );
        }
        Filling::Value { value: api::Value::Number(_), unit: None } if !rule.units.is_empty() => {
            let units = rule.units.iter().map(Choice::label);
            return Some(
                Problem::error("its unit is missing").field(slot.field.clone()).allowed(units),
            );
        }
        Filling::Value { value: api::Value::Localized(texts), .. } => std::slice::from_ref(texts),
        Filling::Value { value: api::Value::LocalizedList(items), .. } => items,
        _ => return None,
    };
    let is_lacking = |language: &&Language| items.iter().any(|item| !item.contains_key(language));
    let lacking: Vec<_> =
        form.template.required_languages.iter().filter(is_lacking).map(Language::as_str).collect();
    let message = format!("{} is required in {}", slot.name, lacking.join(" and "));
    (!lacking.is_empty()).then(|| Problem::error(message).field(slot.field.clone()))
}

fn draft(form: &Form, filled: &[Filled<'_>]) -> NewCard {
    let mut draft = form.blank.clone();
    for Filled { slot, rule, filling } in filled {
        let code = &slot.attribute.code;
        let mut chosen = None;
        if let Filling::Value { value, unit } = filling {
            draft.attributes.insert(code.clone(), value.clone());
            chosen.clone_from(unit);
        }
        if !rule.units.is_empty() {
            draft.attributes_units.insert(code.clone(), chosen);
        }
    }
    draft
}

/// Whether `card` holds another value. Languages and a unit that are not given do not count.
fn differs(form: &Form, Filled { slot, filling, .. }: &Filled<'_>, card: &Card) -> bool {
    let Filling::Value { value, unit } = filling else { return false };
    let Some(held) = card.attribute(&slot.attribute.code) else { return true };
    let read = |value| {
        let mut values =
            convert::values(slot.attribute.kind(), value, form.dictionaries.of(slot.attribute));
        values.sort();
        values
    };
    let wanted = read(value);
    let mut has = held.value.as_ref().map(read).unwrap_or_default();
    has.retain(|value| wanted.iter().any(|wanted| wanted.language == value.language));
    wanted != has || (unit.is_some() && unit.as_ref() != held.unit.as_ref().map(|unit| &unit.code))
}

fn changed_own_fields(form: &Form, product: &Product) -> impl Iterator<Item = Field> {
    let is_other = |given: Option<String>, choices: &[Choice], held: &str| {
        given.is_some_and(|given| Choice::find(choices, &given).map_or(&given, |c| &c.code) != held)
    };
    let NewCard { tnved, category, package_type, .. } = &form.blank;
    let fields = [
        (Field::Tnved, product.tnved.as_ref().is_some_and(|given| given != tnved)),
        (CATEGORY.field(), is_other(CATEGORY.of(product), &form.categories, category)),
        (
            PACKAGE_TYPE.field(),
            is_other(PACKAGE_TYPE.of(product), &form.packages, package_type.as_str()),
        ),
    ];
    fields.into_iter().filter_map(|(field, changed)| changed.then_some(field))
}
