//! Applies an entry to a card's content, gathering every objection on the way.

use super::{
    Fork,
    attributes::{Attribute, Need, id},
    card::{AttributeValue, Content, Image, Pack, TRADE_UNIT},
    categories::{Category, PERFUME},
    entry::{CategoryRef, Change, Entry, Identifier, Photo, Urls},
    gtin::Gtin,
    light_industry::KIT_GROUPS,
    rules::{self, Objection, stored_text},
};

const GTINS_IN_A_SET: usize = 1000;
const NO_KITS_ERROR: u8 = 31;
const SERIES: &str = "3ds";
const PHOTO_TYPES: &[&str] = &["default", "7", "19", "13", "si1", "si2", SERIES];
const KMT_PHOTO_TYPES: &[&str] = &["si3", "si4", "si5", "marketing", "text", "ecommerce"];

type Step = Result<(), Objection>;

pub(super) struct Edit<'a> {
    pub(super) fork: Fork,
    pub(super) entry: &'a Entry,
    pub(super) gtin: Gtin,
    pub(super) content: Content,
    /// An attribute that an update leaves as it is, without a word.
    pub(super) frozen: Option<u64>,
}

/// KMT takes a GTIN in a feed only with all 14 digits.
pub(super) fn feed_gtin(fork: Fork, text: &str) -> Result<Gtin, Objection> {
    let gtin = Gtin::parse(text).filter(|_| fork == Fork::Nkt || text.len() == 14);
    gtin.ok_or_else(|| Objection::new(format!("Некорректный код товара {text}")))
}

fn ensure(holds: bool, text: &str) -> Step {
    if holds { Ok(()) } else { Err(Objection::new(text)) }
}

impl Edit<'_> {
    pub(super) fn apply(mut self) -> Result<Content, Vec<Objection>> {
        let entry = self.entry;
        // Without a category nothing else can be judged.
        self.heading().and_then(|()| self.classify()).map_err(|objection| vec![objection])?;

        let mut steps = vec![self.kind(), self.members(), self.unit_is_identified()];
        steps.extend(entry.identified_by.iter().map(|identifier| self.pack(identifier)));
        let earlier = self.content.last_value_id;
        steps.extend(entry.good_attrs.iter().map(|change| self.attribute(change, earlier)));
        steps.extend(entry.good_images.iter().map(|photo| self.photo(photo)));

        let mut objections: Vec<_> = steps.into_iter().filter_map(Result::err).collect();
        if entry.moderation.0 {
            let mut missing = rules::missing(self.fork, &self.content);
            missing.retain(|gap| {
                gap.attribute.is_none() || objections.iter().all(|it| it.attribute != gap.attribute)
            });
            objections.extend(missing);
        }
        if objections.is_empty() { Ok(self.content) } else { Err(objections) }
    }

    fn is_new(&self) -> bool {
        self.entry.good_id.is_none()
    }

    fn heading(&mut self) -> Step {
        let is_new = self.is_new();
        let Self { entry, content, .. } = self;
        let mut kpved = content.kpved.take().unwrap_or_default();
        let mut fields = vec![
            ("good_name", &entry.good_name, &mut content.name),
            ("brand", &entry.brand, &mut content.brand),
            ("tnved", &entry.tnved, &mut content.tnved),
        ];
        if self.fork == Fork::Nkt {
            fields.push(("kpved", &entry.kpved, &mut kpved));
        }
        for (name, sent, stored) in fields {
            if sent.is_some() || is_new {
                *stored = stored_text(sent.as_deref().unwrap_or_default());
                ensure(!stored.trim().is_empty(), &format!("Не заполнен параметр {name}"))?;
            }
        }
        content.kpved = Some(kpved).filter(|kpved| !kpved.is_empty());
        Ok(())
    }

    fn classify(&mut self) -> Step {
        let fitting: Vec<_> =
            Category::registered_for(&self.content.tnved).map(|category| category.id).collect();
        ensure(!fitting.is_empty(), "Указанный ТН ВЭД не зарегистрирован в Каталоге")?;
        let category = match (self.entry.categories.as_slice(), fitting.as_slice()) {
            ([CategoryRef::Bare(id) | CategoryRef::Named { cat_id: id }], _) => id.0,
            ([], [only]) => *only,
            ([], _) if fitting.contains(&self.content.category) => self.content.category,
            _ => return Err(Objection::new("Для указанного ТН ВЭД нужно выбрать одну категорию")),
        };
        ensure(fitting.contains(&category), "Категория не соответствует указанному ТН ВЭД")?;
        if category != self.content.category {
            self.content.values.retain(|value| value.attribute != id::TNVED);
        }
        self.content.category = category;
        Ok(())
    }

    fn kind(&mut self) -> Step {
        if self.is_new() {
            self.content.is_set = self.entry.is_set.0;
            self.content.is_technical = self.entry.is_tech_gtin.0;
            self.content.is_industrial = self.entry.is_sim.0;
            self.content.packs.push(Pack::unit(self.gtin));
        }
        if let Some(is_kit) = self.entry.is_kit {
            let has_kits = self.content.category == PERFUME
                || KIT_GROUPS.contains(&self.content.tnved_group());
            if !is_kit.0 || !has_kits {
                let objection = Objection::new("Параметр is_kit не применим к этому товару");
                return Err(Objection { code: Some(NO_KITS_ERROR), ..objection });
            }
            ensure(self.is_new() || self.content.is_kit, "Товар нельзя превратить в комплект")?;
            self.content.is_kit = true;
        }
        ensure(self.content.is_set || !self.entry.is_set.0, "Товар нельзя превратить в набор")
    }

    fn members(&mut self) -> Step {
        let members = &self.entry.set_gtins;
        if members.is_empty() {
            return Ok(());
        }
        ensure(self.entry.is_set.0, "Параметр set_gtins указывается только с is_set=1")?;
        ensure(members.len() <= GTINS_IN_A_SET, "В наборе больше 1000 кодов товара")?;
        self.content.members.clear();
        for member in members {
            ensure(member.quantity.0 >= 1, "Количество вложений должно быть не меньше 1")?;
            self.content.members.push((feed_gtin(self.fork, &member.gtin)?, member.quantity.0));
        }
        Ok(())
    }

    fn unit_is_identified(&self) -> Step {
        let identifiers = &self.entry.identified_by;
        let excused = !self.is_new() || identifiers.is_empty() || self.content.is_technical;
        let has_unit = identifiers.iter().any(|identifier| identifier.level == TRADE_UNIT);
        ensure(excused || has_unit, "В identified_by нет потребительской упаковки")?;
        let has_images = self.fork == Fork::Kmt && !self.entry.good_images.is_empty();
        ensure(!has_images || !identifiers.is_empty(), "Для good_images нужен identified_by")
    }

    fn pack(&mut self, identifier: &Identifier) -> Step {
        let Identifier { level, multiplier, .. } = identifier;
        ensure(identifier.r#type == "gtin", "Неизвестный тип идентификатора")?;
        let gtin = feed_gtin(self.fork, &identifier.value)?;
        let fits = match level.as_str() {
            TRADE_UNIT => gtin == self.gtin && multiplier.0 == 1,
            "inner-pack" | "box" => gtin != self.gtin && multiplier.0 >= 1,
            _ => false,
        };
        ensure(fits, &format!("Некорректная упаковка {level} с кодом {gtin}"))?;
        let pack = Pack { gtin, level: level.clone(), multiplier: multiplier.0 };
        let sent =
            |gtin| self.entry.identified_by.iter().any(|it| Gtin::parse(&it.value) == Some(gtin));
        let Content { packs, values, .. } = &mut self.content;
        // A level that the entry names loses the packages that the entry leaves out.
        packs.retain(|known| known.level != *level || sent(known.gtin));
        match packs.iter_mut().find(|known| known.gtin == gtin) {
            Some(known) => *known = pack,
            None => packs.push(pack),
        }
        values.retain(|value| value.pack.is_none_or(|gtin| packs.iter().any(|it| it.gtin == gtin)));
        Ok(())
    }

    fn known_pack(&self, text: &str) -> Result<Gtin, Objection> {
        let gtin = feed_gtin(self.fork, text)?;
        let known = self.content.packs.iter().any(|pack| pack.gtin == gtin);
        ensure(known, &format!("Упаковки {text} нет в identified_by")).map(|()| gtin)
    }

    fn editable(&self, attribute: u64) -> Option<&'static Attribute> {
        let derived = match attribute {
            id::NAME | id::BRAND | id::TNVED_GROUP => true,
            id::TNVED => self.content.tnved.len() == 10,
            _ => false,
        };
        let find = |is_set| {
            let model = Attribute::model(self.fork, self.content.category, is_set);
            model.iter().find(|(it, need)| it.id == attribute && *need != Need::Blocked && !derived)
        };
        let has_own_model = self.fork == Fork::Kmt && self.content.category()?.is_light_industry();
        let found = match (self.content.is_set, has_own_model) {
            (false, _) => find(false),
            (true, true) => find(true),
            (true, false) => find(false).or_else(|| find(true)),
        };
        found.map(|(attribute, _)| *attribute)
    }

    /// `earlier` is the id of the last value from before this entry.
    fn attribute(&mut self, change: &Change, earlier: u64) -> Step {
        let id = change.attr_id.0;
        if self.frozen == Some(id) && !self.is_new() {
            return Ok(());
        }
        let text = stored_text(change.attr_value.as_deref().unwrap_or_default());
        if matches!(id, id::NAME | id::BRAND) && !text.trim().is_empty() && !change.delete.0 {
            let Content { name, brand, .. } = &mut self.content;
            *if id == id::NAME { name } else { brand } = text;
            return Ok(());
        }
        let refused = || Objection::about(id, "недоступен для редактирования");
        let attribute = self.editable(id).ok_or_else(refused)?;
        let pack = change.gtin.as_deref().map(|gtin| self.known_pack(gtin)).transpose()?;
        let pack = pack.filter(|pack| *pack != self.gtin);
        if change.delete.0 {
            return self.delete(attribute, pack, change);
        }

        let unit = change.attr_value_type.clone().filter(|unit| !unit.is_empty());
        rules::check_value(attribute, &self.content, &text, unit.as_deref())?;
        let holds_another = |outer| self.known_pack(&text).is_ok_and(|inner| inner != outer);
        if id == id::PACKAGE_CONTENT && !pack.is_some_and(holds_another) {
            return Err(Objection::about(id, "должен связывать упаковку с её вложением"));
        }
        let replaced = |value: &AttributeValue| {
            let is_same = value.text == text && value.unit == unit;
            value.attribute == id && value.pack == pack && (!attribute.many || is_same)
        };
        if self.content.values.iter().any(|value| replaced(value) && value.id > earlier) {
            return Err(Objection::about(id, "передан несколько раз"));
        }
        self.content.values.retain(|value| !replaced(value));
        self.content.add_value(id, text, unit, pack);
        Ok(())
    }

    fn delete(&mut self, attribute: &Attribute, pack: Option<Gtin>, change: &Change) -> Step {
        let named = |value: &AttributeValue| match (self.fork, &change.attr_value) {
            (Fork::Nkt, _) => change.attr_value_id.is_some_and(|id| id.0 == value.id),
            (Fork::Kmt, Some(text)) => {
                let value_type = &change.attr_value_type;
                *text == value.text && (value_type.is_none() || *value_type == value.unit)
            }
            (Fork::Kmt, None) => !attribute.many,
        };
        let values = &self.content.values;
        let at = values
            .iter()
            .position(|it| (it.attribute, it.pack) == (attribute.id, pack) && named(it));
        let at = at.filter(|_| !self.is_new());
        let at =
            at.ok_or_else(|| Objection::about(attribute.id, "не имеет удаляемого значения"))?;
        self.content.values.remove(at);
        Ok(())
    }

    fn photo(&mut self, photo: &Photo) -> Step {
        let kind = photo.photo_type.as_str();
        let own_types = self.fork.pick(KMT_PHOTO_TYPES, &["facing"]);
        let known = PHOTO_TYPES.contains(&kind) || own_types.contains(&kind);
        ensure(known, &format!("Неизвестный тип изображения {kind}"))?;
        let urls = match &photo.photo_url {
            Urls::One(url) => std::slice::from_ref(url),
            Urls::Series(urls) => urls.as_slice(),
        };
        ensure(urls.len() == 1 || kind == SERIES, "Несколько ссылок допустимы только для 3ds")?;
        let gtin = match (&photo.identifier, photo.identifier_type.as_deref()) {
            (None, _) => None,
            (Some(gtin), Some("gtin")) => Some(self.known_pack(gtin)?),
            (Some(_), Some(_)) if photo.identifier_party_id.is_some() => None,
            (Some(_), _) => return Err(Objection::new("Не указан тип идентификатора изображения")),
        };
        let pack = |gtin: Option<Gtin>| gtin.unwrap_or(self.gtin);
        self.content.images.retain(|image| image.kind != kind || pack(image.gtin) != pack(gtin));
        for url in urls {
            ensure(is_reachable(url), &format!("Не удалось загрузить изображение {url}"))?;
            self.content.images.push(Image { kind: kind.to_owned(), url: url.clone(), gtin });
        }
        Ok(())
    }
}

/// Nothing is fetched: any web address will do, except under the reserved domain `.invalid`.
fn is_reachable(url: &str) -> bool {
    let rest = url.strip_prefix("https://").or_else(|| url.strip_prefix("http://"));
    let host = rest.and_then(|rest| rest.split(['/', ':']).next());
    host.is_some_and(|host| !host.is_empty() && !host.ends_with(".invalid"))
}
