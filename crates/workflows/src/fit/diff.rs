use std::borrow::Cow;

use markirovka_core::{
    Attribute, AttributeValue, Field, Image, Problem, Product, Requirements, Rule, Status, Value,
    ValueKind, text::is_apostrophe,
};

use super::{neutral, rules::canonical};

/// How a catalog will keep a text.
pub(crate) type Stored<'a> = &'a dyn for<'t> Fn(&'t str) -> Cow<'t, str>;

/// What a wanted card is compared with.
#[derive(Clone, Copy)]
pub(crate) struct Before<'a> {
    pub(crate) card: &'a Product,
    /// The images that the catalog last took. A catalog hosts its own copies, so its URLs say nothing.
    pub(crate) sent_images: &'a [Image],
    /// Fields that choose a category. A card may stand in more categories than the one named.
    pub(crate) selectors: &'a [&'a str],
}

/// How a wanted card differs from the one that is there.
#[derive(Debug)]
pub(crate) struct Changes {
    pub(crate) fields: Vec<Field>,
    /// Only what changes, as an update is submitted.
    pub(crate) product: Product,
}

impl Changes {
    pub(crate) fn between(
        wanted: &Product,
        before: Before<'_>,
        requirements: &Requirements,
        stored: Stored<'_>,
    ) -> Self {
        let mut product = Product::new(wanted.gtin);
        product.tnved = before.card.tnved.clone().or_else(|| wanted.tnved.clone());
        let mut fields = Vec::new();
        for rule in &requirements.rules {
            if rule.is_answer {
                product.attributes.extend(wanted.attribute(rule.field.as_str()).cloned());
            } else if take_change(rule, wanted, before, stored, &mut product) {
                fields.push(rule.field.clone());
            }
        }
        Self { fields, product }
    }

    /// Whether only attached files are lacking, which even a catalog with no updates can add.
    pub(crate) fn only_add_files(&self, requirements: &Requirements) -> bool {
        let is_file =
            |field| requirements.rule(field).is_some_and(|rule| rule.kind == ValueKind::File);
        self.fields.iter().all(is_file)
    }

    /// The update to submit. Files can only be counted here, so an unpublished card is offered
    /// them all: its adapter can tell which differ.
    pub(crate) fn with_files_of(self, wanted: &Product, card: &Product) -> Product {
        let mut product = self.product;
        let is_file = |value: &AttributeValue| matches!(value.value, Value::File(_));
        for files in
            wanted.attributes.iter().filter(|attribute| attribute.values.iter().any(is_file))
        {
            if card.status != Status::Published && product.attribute(&files.id).is_none() {
                product.attributes.push(files.clone());
            }
        }
        product
    }

    /// Warns of each text in `product` that the catalog will not keep whole.
    pub(crate) fn dropped_characters(
        product: &Product,
        requirements: &Requirements,
        stored: Stored<'_>,
    ) -> Vec<Problem> {
        let mut warnings = Vec::new();
        for Rule { field, .. } in &requirements.rules {
            for value in neutral::get(product, field) {
                let Value::Text(text) = &value.value else { continue };
                let kept = stored(text);
                if kept == *text {
                    continue;
                }
                let dropped: String = text.chars().filter(|c| !kept.contains(*c)).collect();
                if !dropped.is_empty() {
                    let message = format!("the catalog drops the characters \"{dropped}\"");
                    warnings.push(Problem::warning(message).field(field.clone()));
                }
            }
        }
        warnings
    }
}

/// Copies the field of `rule` into `changes` if it differs, and says whether it did.
fn take_change(
    rule: &Rule,
    wanted: &Product,
    before: Before<'_>,
    stored: Stored<'_>,
    changes: &mut Product,
) -> bool {
    let card = before.card;
    match &rule.field {
        Field::Name => {
            let is_same =
                |old: &String, new: &str| comparable(old, stored) == comparable(new, stored);
            changes.names = wanted.names.clone();
            changes.names.retain(|language, new| {
                !card.names.get(language).is_some_and(|old| is_same(old, new))
            });
            !changes.names.is_empty()
        }
        Field::Brand => {
            let kept =
                |brand: &Option<String>| brand.as_ref().map(|brand| comparable(brand, stored));
            changes.brand =
                wanted.brand.clone().filter(|_| kept(&wanted.brand) != kept(&card.brand));
            changes.brand.is_some()
        }
        Field::Tnved => {
            let is_within =
                |new: &str| card.tnved.as_ref().is_some_and(|old| old.as_str().starts_with(new));
            let differs = wanted.tnved.as_ref().is_some_and(|new| !is_within(new.as_str()));
            if differs {
                changes.tnved = wanted.tnved.clone();
            }
            differs
        }
        Field::Origin => replace_list(&wanted.origin, &card.origin, &mut changes.origin),
        Field::Contents => replace_list(&wanted.contents, &card.contents, &mut changes.contents),
        Field::Packaging => {
            changes.packaging = wanted
                .packaging
                .iter()
                .filter(|new| !card.packaging.contains(new))
                .cloned()
                .collect();
            !changes.packaging.is_empty()
        }
        Field::Images => {
            let is_new = |image: &&Image| {
                let has_view =
                    |images: &[Image]| images.iter().any(|other| other.view == image.view);
                let replaces_ours =
                    has_view(before.sent_images) && !before.sent_images.contains(image);
                !card.images.contains(image) && (replaces_ours || !has_view(&card.images))
            };
            let views: Vec<_> =
                wanted.images.iter().filter(is_new).map(|image| &image.view).collect();
            changes.images = wanted
                .images
                .iter()
                .filter(|image| views.contains(&&image.view))
                .cloned()
                .collect();
            !views.is_empty()
        }
        Field::Attribute(id) => {
            let Some(new) = wanted.attribute(id) else { return false };
            let Some(values) = changed_values(rule, &new.values, before, stored) else {
                return false;
            };
            changes.attributes.push(Attribute::new(id, &rule.name, values));
            true
        }
        _ => false,
    }
}

fn replace_list<T: Clone + PartialEq>(wanted: &[T], old: &[T], changes: &mut Vec<T>) -> bool {
    let within = |some: &[T], all: &[T]| some.iter().all(|item| all.contains(item));
    if !(wanted.is_empty() || within(wanted, old) && within(old, wanted)) {
        *changes = wanted.to_vec();
    }
    !changes.is_empty()
}

/// The attribute's new values, with the card's own in the languages not given, if they differ.
fn changed_values(
    rule: &Rule,
    new: &[AttributeValue],
    before: Before<'_>,
    stored: Stored<'_>,
) -> Option<Vec<AttributeValue>> {
    let old = neutral::get(before.card, &rule.field)
        .into_iter()
        .filter_map(|value| canonical(rule, value));
    let (old, untouched): (Vec<_>, Vec<_>) =
        old.partition(|old| new.iter().any(|new| new.language == old.language));
    let is_same = |new: &AttributeValue, old: &AttributeValue| {
        let same_unit = new.unit.is_none() || rule.units.is_empty() || new.unit == old.unit;
        same_unit
            && new.language == old.language
            && (new.value == old.value
                || comparable(&new.value.to_string(), stored)
                    == comparable(&old.value.to_string(), stored))
    };
    // A catalog renames the files that it is given, so they can only be counted.
    let is_equal = if rule.kind == ValueKind::File {
        old.len() >= new.len()
    } else {
        new.iter().all(|new| old.iter().any(|old| is_same(new, old)))
            && (before.selectors.contains(&rule.field.as_str())
                || old.iter().all(|old| new.iter().any(|new| is_same(new, old))))
    };
    (!is_equal).then(|| [new, &untouched].concat())
}

/// A text without what a catalog or a spreadsheet may change unasked.
fn comparable(text: &str, stored: Stored<'_>) -> String {
    stored(text).replace(is_apostrophe, "'").split_whitespace().collect::<Vec<_>>().join(" ")
}
