//! How a row that has no GTIN is recognised when the sheet comes again, sorted or edited.

use std::collections::{HashMap, HashSet};

use markirovka_core::{Description, Gtin, Property, PropertyKey, text::fold};
use serde::{Deserialize, Serialize};

/// What tells one product from another, in folded words. This is a stored format.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) struct Identity {
    brand: String,
    name: String,
    article: String,
    size: String,
    colour: String,
}

/// A product that was given a GTIN. This is a stored format.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Holder {
    pub(super) identity: Identity,
    /// The file that it last stood in.
    pub(super) file: Option<String>,
}

/// What the store knows of a row.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Match {
    /// It was given this GTIN.
    Same(Gtin),
    /// It may be an edit of the row that got this GTIN, which has left the file.
    Doubtful(Gtin),
    Unknown,
}

/// What an edit of a row may have changed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Edit {
    Name,
    Brand,
    Article,
    Size,
    Colour,
    /// Names often repeat the size and the colour, and are corrected with them.
    SizeAndName,
    ColourAndName,
}

impl Identity {
    pub(super) fn of(description: &Description) -> Self {
        let values_under = |words: &[&str]| {
            let is_meant = |property: &&Property| {
                let heading = match &property.key {
                    PropertyKey::Named(name) => fold(name),
                    _ => fold(property.column.as_deref().unwrap_or_default()),
                };
                heading.split(|c: char| !c.is_alphanumeric()).any(|word| words.contains(&word))
            };
            let values = description.properties.iter().filter(is_meant).flat_map(|it| &it.values);
            let mut texts: Vec<_> =
                values.map(|value| without_type(&value.value.to_string())).collect();
            texts.sort();
            texts.dedup();
            texts.join("|")
        };
        Self {
            brand: fold(description.product.brand.as_deref().unwrap_or_default()),
            name: fold(description.product.name().unwrap_or_default()),
            article: values_under(&["артикул", "модель", "article", "model", "sku"]),
            size: values_under(&["размер", "size"]),
            colour: values_under(&["цвет", "colour", "color"]),
        }
    }

    pub(super) fn is_blank(&self) -> bool {
        self.name.is_empty() && self.article.is_empty()
    }

    /// What `edit` leaves as it is.
    fn apart_from(&self, edit: Edit) -> (Edit, Self) {
        let mut rest = self.clone();
        match edit {
            Edit::Name => {}
            Edit::Brand => rest.brand.clear(),
            Edit::Article => rest.article.clear(),
            Edit::Size | Edit::SizeAndName => rest.size.clear(),
            Edit::Colour | Edit::ColourAndName => rest.colour.clear(),
        }
        if matches!(edit, Edit::Name | Edit::SizeAndName | Edit::ColourAndName) {
            rest.name.clear();
        }
        (edit, rest)
    }

    /// What each likely edit leaves as it is.
    fn blurred(&self) -> impl Iterator<Item = (Edit, Self)> {
        let mut edits = vec![Edit::Name, Edit::Brand, Edit::Article, Edit::Size, Edit::Colour];
        // With no article, too little would be left to go by.
        if !self.article.is_empty() {
            edits.extend([Edit::SizeAndName, Edit::ColourAndName]);
        }
        edits.into_iter().map(|edit| self.apart_from(edit))
    }
}

fn without_type(text: &str) -> String {
    let typed = text.strip_suffix(']').and_then(|text| text.rsplit_once('['));
    fold(typed.map_or(text, |(bare, _)| bare))
}

/// Matches `rows` with the products that hold GTINs. `in_sheet` has the GTINs that other rows name.
pub(super) fn recognise(
    rows: &[&Identity],
    holders: &[(Gtin, Holder)],
    file: Option<&str>,
    in_sheet: &HashSet<Gtin>,
) -> Vec<Match> {
    let exact: HashMap<_, _> =
        holders.iter().map(|(gtin, holder)| (&holder.identity, *gtin)).collect();
    let present: HashSet<_> = rows.iter().copied().collect();
    let mut gone = HashMap::<_, Vec<_>>::new();
    for (gtin, holder) in holders {
        if !present.contains(&holder.identity) && !in_sheet.contains(gtin) {
            for blurred in holder.identity.blurred() {
                gone.entry(blurred).or_default().push((*gtin, holder.file.as_deref() == file));
            }
        }
    }
    let mut claims = HashMap::<_, usize>::new();
    for row in rows.iter().filter(|row| !exact.contains_key(**row)) {
        *claims.entry(row.apart_from(Edit::Name)).or_default() += 1;
    }

    // The article, size and colour are the product, and a name is only its wording.
    let renamed_from = |row: &Identity| {
        let without_name = row.apart_from(Edit::Name);
        let is_only_claim = !row.article.is_empty() && claims.get(&without_name) == Some(&1);
        match gone.get(&without_name)?.as_slice() {
            [(gtin, true)] if is_only_claim => Some(*gtin),
            _ => None,
        }
    };
    let renamed: HashSet<_> = rows.iter().filter_map(|row| renamed_from(row)).collect();

    let recognise_one = |row: &&Identity| {
        if let Some(gtin) = exact.get(*row).copied().or_else(|| renamed_from(row)) {
            return Match::Same(gtin);
        }
        for blurred in row.blurred() {
            // In another file, only the same article under another name raises a doubt.
            let doubts_any_file = blurred.0 == Edit::Name && !row.article.is_empty();
            let mut candidates = gone.get(&blurred).into_iter().flatten();
            if let Some((gtin, _)) = candidates.find(|(gtin, is_same_file)| {
                !renamed.contains(gtin) && (*is_same_file || doubts_any_file)
            }) {
                return Match::Doubtful(*gtin);
            }
        }
        Match::Unknown
    };
    rows.iter().map(recognise_one).collect()
}
