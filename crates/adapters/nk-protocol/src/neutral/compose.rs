//! From a neutral submission to an entry of a feed.

use markirovka_core::{
    AttributeValue, Field, Gtin, Language, Package, Problem, Product, Result, Value, text::fold,
};

use super::{
    CATEGORY, Fork, KIT, KPVED, Placement, convert, formatted, is_set, own_field,
    requirements::Model,
};
use crate::{
    Protocol, attribute_ids as ids, feed_body,
    model::{
        Card, CardAttribute, EntryAttribute, EntryPackage, EntryPhoto, FeedEntry, Level, PhotoKind,
    },
};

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

/// The entry that creates `product`, or applies it to `card`; or why there can be none.
pub(super) async fn entry(
    fork: &dyn Fork,
    product: &Product,
    card: Option<&Card>,
) -> Result<Result<FeedEntry, Vec<Problem>>> {
    let protocol = fork.protocol();
    let mut entry = heading(product, card);
    let mut problems = Vec::new();
    let mut wanted = attributes(product, &mut problems);
    if let Err(problem) = set_kind(product, card, &mut entry) {
        return Ok(Err(vec![problem]));
    }
    match classify(fork, product, card, &mut entry).await? {
        Ok(code) => wanted.extend(code),
        Err(problem) => return Ok(Err(vec![problem])),
    }
    if let Some(count) = set_count(protocol, product, card, &entry).await? {
        wanted.push(count);
    }
    match packages(product, card, &mut entry) {
        Ok(links) => wanted.extend(links),
        Err(message) => problems.push(Problem::error(message).field(Field::Packaging)),
    }
    for wanted in wanted {
        let changes = match card {
            Some(card) => replace(protocol, card, wanted).await?,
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
    problems.extend(feed_body::problems(&entry, protocol.dialect));
    Ok(if problems.is_empty() { Ok(entry) } else { Err(problems) })
}

/// Whether `entry` would only send `card` on.
pub(super) fn changes_nothing(entry: &FeedEntry, card: &Card) -> bool {
    let keeps = |new: &Option<String>, old| new.is_none() || new == old;
    keeps(&entry.name, &card.name)
        && keeps(&entry.brand, &card.brand)
        && keeps(&entry.kpved, &card.kpved)
        && entry.tnved.is_none()
        && entry.set_members.is_empty()
        && entry.packages.is_empty()
        && entry.attributes.is_empty()
        && entry.photos.is_empty()
}

/// Makes a new card a kit. Whether a card is a kit or a set is settled when it is made.
fn set_kind(product: &Product, card: Option<&Card>, entry: &mut FeedEntry) -> Result<(), Problem> {
    let about_kit = |message: &str| Problem::error(message).field(Field::Attribute(KIT.into()));
    let is_kit = match own_field(product, KIT).first().map(|text| fold(text)).as_deref() {
        None => None,
        Some("true" | "да" | "yes" | "1") => Some(true),
        Some("false" | "нет" | "no" | "0") => Some(false),
        Some(_) => return Err(about_kit("write да or нет")),
    };
    let Some(card) = card else {
        entry.is_kit = is_kit == Some(true);
        if entry.is_kit && entry.is_set {
            return Err(about_kit("a product is a kit (комплект) or a set (набор), not both"));
        }
        return Ok(());
    };
    if is_kit.is_some_and(|is_kit| is_kit != card.is_kit) {
        let made = if card.is_kit { "was made as a kit" } else { "was not made as a kit" };
        return Err(about_kit(&format!(
            "the card {made} (комплект), and the catalog settles that when a card is made; \
             correct this value, or use a new GTIN"
        )));
    }
    Ok(())
}

/// Sets the customs code and the category. Gives the attribute for the code's ten digits, if the
/// catalog has only its group.
async fn classify(
    fork: &dyn Fork,
    product: &Product,
    card: Option<&Card>,
    entry: &mut FeedEntry,
) -> Result<Result<Option<Wanted>, Problem>> {
    let known_code = card.and_then(convert::tnved);
    let known_ids: Vec<_> =
        card.iter().flat_map(|card| &card.categories).filter_map(|it| it.id).collect();
    let known: Vec<_> = known_ids.iter().map(u64::to_string).collect();
    let named = own_field(product, CATEGORY);
    let Some(tnved) = product.tnved.as_ref().or(known_code.as_ref()) else {
        return Ok(Ok(None));
    };
    let is_set = entry.is_set || card.is_some_and(|card| card.is_set);
    let keeps_code =
        known_code.as_ref().is_some_and(|code| code == tnved || is_set && *code == tnved.group());
    if keeps_code && named.iter().all(|id| known.contains(id)) {
        if let [only] = known_ids.as_slice() {
            entry.categories.push(*only);
        }
        return Ok(Ok(None));
    }

    let placement = match Placement::find(fork, tnved).await? {
        Ok(placement) => placement,
        Err(problem) => return Ok(Err(problem)),
    };
    let keeps_category = named.is_empty() && placement.categories.len() > 1;
    match placement.choose(if keeps_category { &known } else { &named }) {
        Ok(category) => entry.categories.extend(category),
        Err(problem) => return Ok(Err(problem)),
    }
    entry.tnved = Some(placement.registered.clone());

    let mut needs_digits = tnved.is_full() && placement.registered != *tnved;
    if needs_digits && is_set {
        let protocol = fork.protocol();
        let model = Model::of_set(&placement.registered, protocol.dialect);
        needs_digits = model.attributes(protocol).await?.iter().any(|it| it.id == ids::TNVED);
    }
    let digits = [AttributeValue::text(tnved.as_str())];
    Ok(Ok(needs_digits.then(|| Wanted::new(ids::TNVED, None, &digits))))
}

/// The count of a set that gives only its contents, where the catalog wants both.
async fn set_count(
    protocol: &Protocol,
    product: &Product,
    card: Option<&Card>,
    entry: &FeedEntry,
) -> Result<Option<Wanted>> {
    let is_given = product.attribute(super::SET_COUNT).is_some();
    if product.contents.is_empty() || is_given || !protocol.dialect.has_set_models {
        return Ok(None);
    }
    let has_count = match (card, &entry.tnved) {
        (Some(card), _) => card.attributes.iter().any(|it| it.id == Some(ids::SET_COUNT)),
        (None, Some(code)) => {
            let specs = Model::of_set(code, protocol.dialect).attributes(protocol).await?;
            specs.iter().any(|spec| spec.id == ids::SET_COUNT)
        }
        (None, None) => false,
    };
    let count: u64 = product.contents.iter().map(|item| u64::from(item.quantity)).sum();
    let count = [AttributeValue::text(count.to_string())];
    Ok(has_count.then(|| Wanted::new(ids::SET_COUNT, None, &count)))
}

/// A feed overwrites a single value, but adds to a many-valued attribute, whose old values must be
/// deleted.
async fn replace(protocol: &Protocol, card: &Card, wanted: Wanted) -> Result<Vec<EntryAttribute>> {
    let Wanted { id, package, values } = wanted;
    // A value that is given with no type keeps the one that it has.
    let same = |old: &CardAttribute, new: &EntryAttribute| {
        new.value.as_ref() == Some(&old.value)
            && (new.value_type.is_none() || new.value_type == old.value_type)
    };
    let old: Vec<_> = (card.attributes.iter())
        .filter(|it| it.id == Some(id) && convert::package_of(card, it) == package)
        .filter(|it| !it.value.is_empty())
        .collect();
    let mut gone = old.clone();
    gone.retain(|old| !values.iter().any(|new| same(old, new)));
    let replaces_the_only_value = old.len() == 1 && gone.len() == 1 && values.len() == 1;
    if replaces_the_only_value && is_single(protocol, card, id).await? {
        gone.clear();
    }

    let by_id = protocol.dialect.deletes_by_value_id;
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

async fn is_single(protocol: &Protocol, card: &Card, id: u64) -> Result<bool> {
    if matches!(id, ids::TNVED | ids::PACKAGE_CONTENT | ids::SET_COUNT) {
        return Ok(true);
    }
    let mut models = Vec::new();
    if card.is_set {
        models.push(match convert::tnved(card) {
            Some(code) => Model::of_set(&code, protocol.dialect),
            None => Model::Set(None),
        });
    }
    models.extend(card.categories.iter().filter_map(|it| it.id).map(Model::Category));
    for model in models {
        if let Some(spec) = model.attributes(protocol).await?.iter().find(|it| it.id == id) {
            return Ok(!spec.multiple);
        }
    }
    Ok(false)
}

/// The fields that go into an entry as they are.
fn heading(product: &Product, card: Option<&Card>) -> FeedEntry {
    FeedEntry {
        card_id: card.and_then(|card| card.id),
        gtin: card.is_none().then_some(product.gtin),
        name: product.names.get(&Language::Ru).cloned(),
        brand: product.brand.clone(),
        kpved: own_field(product, KPVED).into_iter().next(),
        is_set: if card.is_some() { !product.contents.is_empty() } else { is_set(product) },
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
    let own_fields = [CATEGORY, KPVED, KIT];
    for attribute in product.attributes.iter().filter(|it| !own_fields.contains(&&*it.id)) {
        let has_file = attribute.values.iter().any(|it| matches!(it.value, Value::File(_)));
        let message = match attribute.id.parse() {
            Err(_) => "the catalog has no such attribute",
            Ok(_) if has_file => "the catalog takes no files",
            Ok(id) if ids::NEUTRAL.contains(&id) => "give this in its neutral field",
            Ok(id) => {
                let package = attribute.package.filter(|gtin| *gtin != product.gtin);
                let mut values = Wanted::new(id, package, &attribute.values);
                if ids::PERMITS.contains(&id) {
                    problems.extend(format_permits(&mut values));
                }
                wanted.push(values);
                continue;
            }
        };
        problems.push(Problem::error(message).field(Field::Attribute(attribute.id.clone())));
    }
    wanted
}

/// Puts each permit in the catalog's form, once. Those that cannot be read are taken out.
fn format_permits(permits: &mut Wanted) -> Vec<Problem> {
    let field = convert::field(permits.id);
    let mut problems = Vec::new();
    for mut permit in std::mem::take(&mut permits.values) {
        match formatted(&field, permit.value.as_deref().unwrap_or_default()) {
            Ok(text) => {
                permit.value = Some(text.into_owned());
                if !permits.values.contains(&permit) {
                    permits.values.push(permit);
                }
            }
            Err(problem) => problems.push(problem),
        }
    }
    problems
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
