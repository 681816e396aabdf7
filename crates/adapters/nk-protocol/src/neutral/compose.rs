//! From a neutral submission to an entry of a feed.

use std::collections::{HashMap, hash_map};

use markirovka_core::{
    AttributeValue, Field, Gtin, Language, Package, Problem, Product, Result, Tnved, Value,
};

use super::{CATEGORY, Fork, KPVED, Placement, convert, own_field, requirements::Model};
use crate::{
    attribute_ids as ids, feed_body,
    model::{
        AttributeSpec, Card, CardAttribute, EntryAttribute, EntryPackage, EntryPhoto, FeedEntry,
        Level, PhotoKind,
    },
};

/// Makes the entries of one feed, asking the catalog each question once.
pub(super) struct Composer<'a> {
    fork: &'a dyn Fork,
    placements: HashMap<Tnved, Result<Placement, Problem>>,
    models: HashMap<Model, Vec<AttributeSpec>>,
}

/// All the values that one attribute of one package should have.
struct Wanted {
    id: u64,
    package: Option<Gtin>,
    values: Vec<EntryAttribute>,
}

impl Wanted {
    fn new(id: u64, package: Option<Gtin>, values: &[AttributeValue]) -> Self {
        let value = |it: &AttributeValue| EntryAttribute {
            value_type: it.unit.clone(),
            package,
            ..EntryAttribute::new(id, text(&it.value))
        };
        Self { id, package, values: values.iter().map(value).collect() }
    }
}

impl<'a> Composer<'a> {
    pub(super) fn new(fork: &'a dyn Fork) -> Self {
        Self { fork, placements: HashMap::new(), models: HashMap::new() }
    }

    /// The entry that creates `product`, or applies it to `card`; or why there can be none.
    pub(super) async fn entry(
        &mut self,
        product: &Product,
        card: Option<&Card>,
    ) -> Result<Result<FeedEntry, Vec<Problem>>> {
        let mut entry = heading(product, card);
        let mut problems = Vec::new();
        let mut wanted = attributes(product, &mut problems);
        match self.classify(product, card, &mut entry).await? {
            Ok(code) => wanted.extend(code),
            Err(problem) => return Ok(Err(vec![problem])),
        }
        match packages(product, card, &mut entry) {
            Ok(links) => wanted.extend(links),
            Err(message) => problems.push(Problem::error(message).field(Field::Packaging)),
        }
        for wanted in wanted {
            let changes = match card {
                Some(card) => self.replace(card, wanted).await?,
                None => wanted.values,
            };
            entry.attributes.extend(changes);
        }
        // A value or a picture of a package is accepted only beside the list of packages.
        let names_a_package = entry.attributes.iter().any(|it| it.package.is_some());
        let packages_matter = names_a_package || !entry.photos.is_empty();
        if card.is_some() && product.packaging.is_empty() && !packages_matter {
            entry.packages.clear();
        }
        problems.extend(feed_body::problems(&entry, self.fork.protocol().dialect));
        Ok(if problems.is_empty() { Ok(entry) } else { Err(problems) })
    }

    /// Sets the customs code and the category. Gives the attribute for the code's ten digits, if
    /// the catalog has only its group.
    async fn classify(
        &mut self,
        product: &Product,
        card: Option<&Card>,
        entry: &mut FeedEntry,
    ) -> Result<Result<Option<Wanted>, Problem>> {
        let known_code = card.and_then(convert::tnved);
        let known = card.iter().flat_map(|card| &card.categories).filter_map(|it| it.id);
        let known: Vec<_> = known.map(|id| id.to_string()).collect();
        let named = own_field(product, CATEGORY);
        let Some(tnved) = product.tnved.as_ref().or(known_code.as_ref()) else {
            return Ok(Ok(None));
        };
        let keeps_code = known_code.as_ref() == Some(tnved);
        if keeps_code && named.iter().all(|id| known.contains(id)) {
            return Ok(Ok(None));
        }

        let placement = match self.placements.entry(tnved.clone()) {
            hash_map::Entry::Occupied(known) => known.into_mut(),
            hash_map::Entry::Vacant(new) => new.insert(Placement::find(self.fork, tnved).await?),
        };
        let placed = placement.as_ref().map_err(Clone::clone).and_then(|placement| {
            let keeps_category = named.is_empty() && placement.categories.len() > 1;
            let category = placement.choose(if keeps_category { &known } else { &named })?;
            entry.tnved = Some(placement.registered.clone());
            entry.categories.extend(category.filter(|_| placement.categories.len() != 1));
            let digits = [AttributeValue::text(tnved.as_str())];
            let needs_digits = tnved.is_full() && placement.registered != *tnved;
            Ok(needs_digits.then(|| Wanted::new(ids::TNVED, None, &digits)))
        });
        Ok(placed)
    }

    /// A feed overwrites a single value, but adds to a many-valued attribute, whose old values
    /// must be deleted.
    async fn replace(&mut self, card: &Card, wanted: Wanted) -> Result<Vec<EntryAttribute>> {
        let Wanted { id, package, values } = wanted;
        let same = |old: &CardAttribute, new: &EntryAttribute| {
            new.value.as_ref() == Some(&old.value) && new.value_type == old.value_type
        };
        let old: Vec<_> = (card.attributes.iter())
            .filter(|it| it.id == Some(id) && convert::package_of(card, it) == package)
            .filter(|it| !it.value.is_empty())
            .collect();
        let mut gone = old.clone();
        gone.retain(|old| !values.iter().any(|new| same(old, new)));
        if let ([_], [_], [_]) = (&*old, &*gone, &*values)
            && self.is_single(card, id).await?
        {
            gone.clear();
        }

        let by_id = self.fork.protocol().dialect.deletes_by_value_id;
        let deleted = gone.into_iter().map(|old| EntryAttribute {
            value: Some(old.value.clone()),
            value_type: old.value_type.clone(),
            value_id: old.value_id.or(old.dictionary_id).filter(|_| by_id),
            package,
            ..EntryAttribute::delete(id)
        });
        let added = values.into_iter().filter(|new| !old.iter().any(|old| same(old, new)));
        Ok(deleted.chain(added).collect())
    }

    async fn is_single(&mut self, card: &Card, id: u64) -> Result<bool> {
        if matches!(id, ids::TNVED | ids::PACKAGE_CONTENT) {
            return Ok(true);
        }
        let categories = card.categories.iter().filter_map(|it| it.id).map(Model::Category);
        let models: Vec<_> =
            card.is_set.then_some(Model::Set).into_iter().chain(categories).collect();
        for model in models {
            if !self.models.contains_key(&model) {
                let specs = model.attributes(self.fork.protocol()).await?;
                self.models.insert(model.clone(), specs);
            }
            if let Some(spec) = self.models.get(&model).into_iter().flatten().find(|it| it.id == id)
            {
                return Ok(!spec.multiple);
            }
        }
        Ok(false)
    }
}

/// The fields that go into an entry as they are.
fn heading(product: &Product, card: Option<&Card>) -> FeedEntry {
    FeedEntry {
        card_id: card.and_then(|card| card.id),
        gtin: card.is_none().then_some(product.gtin),
        name: product.names.get(&Language::Ru).cloned(),
        brand: product.brand.clone(),
        kpved: own_field(product, KPVED).into_iter().next(),
        is_set: !product.contents.is_empty(),
        set_members: product.contents.clone(),
        moderation: true,
        photos: photos(product),
        ..FeedEntry::default()
    }
}

fn photos(product: &Product) -> Vec<EntryPhoto> {
    let mut photos: Vec<EntryPhoto> = Vec::new();
    for image in &product.images {
        let kind = convert::photo_kind(&image.view);
        match photos.iter_mut().find(|it| it.kind == kind && kind == PhotoKind::Series) {
            Some(series) => series.urls.push(image.url.clone()),
            None => photos.push(EntryPhoto::new(kind, &image.url).of_package(product.gtin)),
        }
    }
    photos
}

fn attributes(product: &Product, problems: &mut Vec<Problem>) -> Vec<Wanted> {
    let countries: Vec<_> =
        product.origin.iter().map(|it| AttributeValue::text(it.as_str())).collect();
    let mut wanted = Vec::new();
    if !countries.is_empty() {
        wanted.push(Wanted::new(ids::COUNTRY, None, &countries));
    }
    for attribute in product.attributes.iter().filter(|it| ![CATEGORY, KPVED].contains(&&*it.id)) {
        let has_file = attribute.values.iter().any(|it| matches!(it.value, Value::File(_)));
        let message = match attribute.id.parse() {
            Err(_) => "the catalog has no such attribute",
            Ok(_) if has_file => "the catalog takes no files",
            Ok(id) if ids::NEUTRAL.contains(&id) => "give this in its neutral field",
            Ok(id) => {
                let package = attribute.package.filter(|gtin| *gtin != product.gtin);
                wanted.push(Wanted::new(id, package, &attribute.values));
                continue;
            }
        };
        problems.push(Problem::error(message).field(Field::Attribute(attribute.id.clone())));
    }
    wanted
}

/// Lists the levels in `entry`. Gives the attributes that say which level each one holds.
fn packages(
    product: &Product,
    card: Option<&Card>,
    entry: &mut FeedEntry,
) -> Result<Vec<Wanted>, String> {
    let mut levels = card.map(|card| convert::packaging(card, product.gtin)).unwrap_or_default();
    // The other levels cannot be named in a feed, and stay as they are.
    levels.retain(|it| matches!(convert::level(&it.level), Level::InnerPack | Level::Box));
    let known = levels.clone();
    for new in product.packaging.iter().filter(|it| convert::level(&it.level) != Level::TradeUnit) {
        let gtin = new.gtin.ok_or_else(|| format!("the {} needs a GTIN", new.level))?;
        let is_dropped = |old: &&Package| product.packaging.iter().all(|it| it.gtin != old.gtin);
        let mut replaced = known.iter().filter(|old| old.level == new.level).filter(is_dropped);
        if known.iter().all(|old| old.gtin != new.gtin)
            && let Some(old) = replaced.find_map(|old| old.gtin)
        {
            return Err(format!("the API cannot take the {} {old} off a card", new.level));
        }
        levels.retain(|old| old.gtin != Some(gtin));
        levels.push(new.clone());
    }
    levels.sort_by(|a, b| (&a.level, a.quantity).cmp(&(&b.level, b.quantity)));

    entry.packages.push(EntryPackage::trade_unit(product.gtin));
    let mut links = Vec::new();
    for Package { level, gtin, quantity, .. } in &levels {
        let Some(gtin) = *gtin else { continue };
        let level = convert::level(level);
        let fits =
            |inner: &&EntryPackage| inner.level != level && quantity % inner.multiplier.max(1) == 0;
        let inner = entry.packages.iter().rfind(fits).map_or(product.gtin, |inner| inner.gtin);
        let link = [AttributeValue::text(inner.as_str()).unit("gtin")];
        links.push(Wanted::new(ids::PACKAGE_CONTENT, Some(gtin), &link));
        entry.packages.push(EntryPackage::new(gtin, level, *quantity));
    }
    links.retain(|_| !product.packaging.is_empty());
    Ok(links)
}

fn text(value: &Value) -> String {
    match value {
        Value::Boolean(true) => "ДА".to_owned(),
        Value::Boolean(false) => "НЕТ".to_owned(),
        other => other.to_string(),
    }
}
