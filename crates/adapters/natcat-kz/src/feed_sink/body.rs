//! A product's values in the body of a request.

use markirovka_core::{Field, Gtin, Language, Problem, Product, Value};

use super::rules::{Slot, slots};
use crate::{
    account::OwnCard,
    api::{Attribute, AttributeInput, CardCode, RequestBody, RequestDetails},
    config::{CODE_SEPARATOR, SYSTEM, codes},
    convert,
};

/// The values of one of a product's attributes, as one text.
pub(super) fn given(product: &Product, id: &str) -> Option<String> {
    let values = product.attribute(id)?.values.iter();
    joined(values.map(|value| value.value.to_string().trim().to_owned()))
}

fn joined(texts: impl Iterator<Item = String>) -> Option<String> {
    let text = texts.collect::<Vec<_>>().join(CODE_SEPARATOR);
    (!text.is_empty()).then_some(text)
}

/// The values that a submission gives, in the catalog's terms.
pub(super) struct Wanted<'a> {
    slots: Vec<Slot<'a>>,
    gtin: CardCode,
    oktru: Option<String>,
    /// By the attribute's code.
    values: Vec<(String, String)>,
}

impl<'a> Wanted<'a> {
    /// Fails with a problem for each value that the catalog has no place for.
    pub(super) fn new(
        product: &Product,
        definitions: &'a [Attribute],
    ) -> Result<Self, Vec<Problem>> {
        let slots = slots(definitions);
        let has_slot = |code: &str| slots.iter().any(|slot| slot.code() == code);
        let neutral = [
            (codes::NAME_RU, product.names.get(&Language::Ru).cloned()),
            (codes::NAME_KK, product.names.get(&Language::Kk).cloned()),
            (codes::BRAND, product.brand.clone()),
            (codes::TNVED, product.tnved.as_ref().map(ToString::to_string)),
            (codes::COUNTRY, joined(product.origin.iter().map(ToString::to_string))),
        ];
        let mut values = Vec::new();
        for (code, text) in neutral {
            if let Some(text) = text.filter(|_| has_slot(code)) {
                values.push((code.to_owned(), text));
            }
        }

        let mut problems = Vec::new();
        if !product.contents.is_empty() {
            problems.push(Problem::error("this catalog keeps no sets").field(Field::Contents));
        }
        for attribute in product.attributes.iter().filter(|attribute| attribute.package.is_none()) {
            let id = attribute.id.as_str();
            if matches!(id, codes::OKTRU | codes::DUPLICATE | codes::OTHER_CARDS) {
                continue;
            }
            let is_file =
                attribute.values.iter().any(|value| matches!(value.value, Value::File(_)));
            if is_file || !has_slot(id) {
                let problem = Problem::error("a base card has no such attribute");
                problems.push(problem.field(Field::Attribute(id.to_owned())));
            } else if let Some(text) = given(product, id) {
                values.push((id.to_owned(), text));
            }
        }
        if !problems.is_empty() {
            return Err(problems);
        }
        Ok(Self { slots, gtin: product.gtin.into(), oktru: given(product, codes::OKTRU), values })
    }

    /// Writes the values over those of `body`, and gives the codes of those that differed.
    pub(super) fn apply(&self, body: &mut RequestBody) -> Vec<String> {
        body.auto_publication = true;
        // A GTIN that is there stays in the length that its author gave it.
        if value_in(&body.attributes, codes::GTIN).is_none() {
            self.set(body, codes::GTIN, &self.gtin.to_string());
        }
        let mut changed = Vec::new();
        if let Some(oktru) = self.oktru.as_ref().filter(|oktru| **oktru != body.oktru) {
            body.oktru = oktru.clone();
            changed.push(codes::OKTRU.to_owned());
        }
        for (code, text) in &self.values {
            if !value_in(&body.attributes, code).is_some_and(|held| is_same(code, held, text)) {
                self.set(body, code, text);
                changed.push(code.clone());
            }
        }
        changed
    }

    /// A problem for each mandatory attribute that `body` lacks.
    pub(super) fn missing(&self, body: &RequestBody) -> Vec<Problem> {
        let lacks = |slot: &&Slot<'_>| {
            (slot.is_required || slot.code() == codes::NAME_KK)
                && value_in(&body.attributes, slot.code()).is_none()
        };
        let problem = |slot: &Slot<'_>| {
            on_attribute(Problem::error(format!("\"{}\" is mandatory", slot.name())), slot.code())
        };
        self.slots.iter().filter(lacks).map(problem).collect()
    }

    /// A refusal of the catalog as a problem. Only its message says which attribute it is about.
    pub(super) fn problem_of(&self, message: &str) -> Problem {
        let is_separator = |c: char| !c.is_alphanumeric() && c != '_';
        let mentions = |code: &str| message.split(is_separator).any(|word| word == code);
        let by_code = self.slots.iter().filter(|slot| mentions(slot.code()));
        let mut named: Vec<_> = by_code.map(Slot::code).collect();
        if mentions(codes::OKTRU) || message.contains(convert::OKTRU_NAME) {
            named.push(codes::OKTRU);
        }
        if named.is_empty() {
            let by_name = self.slots.iter().filter(|slot| message.contains(slot.name()));
            named = by_name.map(Slot::code).collect();
        }
        match named.as_slice() {
            [code] => on_attribute(Problem::error(message), code),
            _ => Problem::error(message),
        }
    }

    /// Changes the value where it stands, or else adds it where its definition puts it.
    fn set(&self, body: &mut RequestBody, code: &str, text: &str) {
        if let Some(input) = find_mut(&mut body.attributes, code) {
            input.value = Some(text.to_owned());
            return;
        }
        let slot = self.slots.iter().find(|slot| slot.code() == code);
        let parents = slot.map(|slot| slot.parents.as_slice()).unwrap_or_default();
        insert(&mut body.attributes, parents, AttributeInput::new(code, text));
    }
}

/// Puts `problem` on the field of the attribute `code`.
pub(super) fn on_attribute(problem: Problem, code: &str) -> Problem {
    let problem = problem.field(convert::field(code));
    match code {
        codes::NAME_KK => problem.column(format!("{}:{}", Field::Name, Language::Kk)),
        codes::DUPLICATE => problem.column(format!("{SYSTEM}:{code}")),
        _ => problem,
    }
}

/// A card may have several TN VED codes, and a product has one.
fn is_same(code: &str, held: &str, wanted: &str) -> bool {
    if code == codes::TNVED {
        return convert::split_codes(held).any(|held| held == wanted);
    }
    held.split_whitespace().eq(wanted.split_whitespace())
}

fn value_in<'a>(inputs: &'a [AttributeInput], code: &str) -> Option<&'a str> {
    inputs.iter().find_map(|input| match &input.value {
        Some(value) if input.code.as_deref() == Some(code) => Some(value.as_str()),
        _ => value_in(&input.parts, code),
    })
}

fn find_mut<'a>(inputs: &'a mut [AttributeInput], code: &str) -> Option<&'a mut AttributeInput> {
    for input in inputs {
        if input.code.as_deref() == Some(code) {
            return Some(input);
        }
        if let Some(part) = find_mut(&mut input.parts, code) {
            return Some(part);
        }
    }
    None
}

fn insert(inputs: &mut Vec<AttributeInput>, parents: &[&str], new: AttributeInput) {
    let Some((parent, rest)) = parents.split_first() else {
        inputs.push(new);
        return;
    };
    match inputs.iter_mut().find(|input| input.code.as_deref() == Some(parent)) {
        Some(compound) => insert(&mut compound.parts, rest, new),
        None => {
            let mut compound = AttributeInput::compound(*parent, []);
            insert(&mut compound.parts, rest, new);
            inputs.push(compound);
        }
    }
}

/// The body that would leave a request as it is. An update replaces everything, so this keeps what
/// was added in the cabinet, such as photos.
pub(super) fn of_request(details: &RequestDetails) -> RequestBody {
    let mut body = RequestBody::new(convert::oktru(&details.categories).unwrap_or_default());
    body.auto_publication = details.auto_publication;
    body.attributes = inputs(&details.attributes);
    body.images = details.images.files.clone();
    body.documents = details.documents.files.clone();
    body
}

/// What a published card says, as far as it can be read without making a draft.
pub(super) fn of_card(card: &OwnCard, gtin: Gtin, definitions: &[Attribute]) -> RequestBody {
    let mut body = of_request(&card.last.details);
    let slots = slots(definitions);
    let mut shown = card.product(gtin);
    shown.attributes.retain(|attribute| {
        attribute.id == codes::OKTRU || slots.iter().any(|slot| slot.code() == attribute.id)
    });
    if let Ok(shown) = Wanted::new(&shown, definitions) {
        shown.apply(&mut body);
    }
    body
}

fn inputs(attributes: &[Attribute]) -> Vec<AttributeInput> {
    let input = |attribute: &Attribute| {
        if attribute.parts.is_empty() {
            return Some(AttributeInput::new(&attribute.code, attribute.text()?));
        }
        let parts = inputs(&attribute.parts);
        (!parts.is_empty()).then(|| AttributeInput::compound(&attribute.code, parts))
    };
    attributes.iter().filter_map(input).collect()
}
