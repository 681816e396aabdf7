//! From a category's attributes to the neutral rules.

use std::sync::Arc;

use markirovka_core::{
    Choice, Dependency, Field, Multiplicity, Problem, Product, Requirements, Result, Rule, Tnved,
    ValueKind,
};
use rust_decimal::Decimal;

use super::{
    CATEGORY, Fork, KIT, KIT_LABEL, KPVED, Placement, convert, invalid, is_set, own_field,
};
use crate::{
    Dialect, Protocol, attribute_ids as ids,
    model::{AttributeDependency, AttributeSpec, Category, FieldType, MultiplicityKind, Need},
    operations, or_none,
};

/// Which attributes to ask for.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Model {
    /// Of sets with this code, or of any set.
    Set(Option<Tnved>),
    Category(u64),
    Code(Tnved),
}

impl Model {
    pub(super) fn of_set(registered: &Tnved, dialect: &Dialect) -> Self {
        Self::Set(dialect.has_set_models.then(|| registered.clone()))
    }

    pub(super) async fn attributes(&self, protocol: &Protocol) -> Result<Arc<[AttributeSpec]>> {
        if let Some(known) = protocol.memory.models.get(self) {
            return Ok(known);
        }
        let mut specs = self.read(protocol).await?;
        if specs.is_empty() && matches!(self, Self::Set(Some(_))) {
            specs = Self::Set(None).read(protocol).await?;
        }
        let specs = Arc::<[AttributeSpec]>::from(specs);
        protocol.memory.models.insert(self.clone(), specs.clone());
        Ok(specs)
    }

    async fn read(&self, protocol: &Protocol) -> Result<Vec<AttributeSpec>> {
        let request = protocol.request(operations::ATTRIBUTES);
        let request = match self {
            Self::Set(tnved) => request.query_each("tnved", tnved).query("is_set", 1),
            Self::Category(id) => request.query("cat_id", id),
            Self::Code(tnved) => request.query("tnved", tnved),
        };
        let mut specs: Vec<AttributeSpec> = or_none(protocol.read(request.clone()).await)?;
        // KMT states no need for a set, and NKT none for a code, but they filter by it.
        let lacks_needs = !specs.is_empty() && specs.iter().all(|spec| spec.need.is_none());
        if lacks_needs && !matches!(self, Self::Category(_)) {
            let request = request.query("attr_type", Need::Mandatory);
            let mandatory: Vec<AttributeSpec> = match protocol.read(request).await {
                // NKT has no such filter for sets.
                Err(error) if matches!(self, Self::Set(_)) && error.status() == Some(400) => {
                    Vec::new()
                }
                other => or_none(other)?,
            };
            for spec in specs.iter_mut().filter(|spec| mandatory.iter().any(|it| it.id == spec.id))
            {
                spec.need = Some(Need::Mandatory);
            }
        }
        Ok(specs)
    }
}

/// For `FeedSink::requirements`.
pub async fn requirements(fork: &dyn Fork, product: &Product) -> Result<Requirements> {
    let protocol = fork.protocol();
    let dialect = protocol.dialect;
    let refuse = |problem| protocol.refuse(&operations::ATTRIBUTES, invalid(problem));
    let about = |field, message| refuse(Problem::error(message).field(field));

    let is_set = is_set(product);
    let tnved = product.tnved.as_ref().ok_or_else(|| about(Field::Tnved, "it needs a value"))?;
    let placement = Placement::find(fork, tnved).await?.map_err(refuse)?;
    let category = placement.choose(&own_field(product, CATEGORY)).map_err(refuse)?;
    let model = match category {
        _ if is_set => Model::of_set(&placement.registered, dialect),
        Some(id) => Model::Category(id),
        None => Model::Code(placement.registered.clone()),
    };
    let specs = model.attributes(protocol).await?;
    if specs.is_empty() {
        return Err(about(Field::Tnved, "the catalog has no attributes for this code"));
    }

    let mut requirements = Requirements::new(neutral_rules(&specs, &placement));
    let own = specs.iter().filter(|spec| !ids::NEUTRAL.contains(&spec.id));
    requirements.rules.extend(own.map(|spec| rule(spec, &specs, dialect)));
    requirements.rules.extend(own_rules(&placement, dialect));
    if is_set {
        let has_no_digits = specs.iter().all(|spec| spec.id != ids::TNVED);
        let keeps_only_group = has_no_digits && group_leads_to(fork, product, category).await?;
        adjust_for_set(&mut requirements.rules, product, keeps_only_group);
    }
    let chosen = placement.categories.iter().find(|it| Some(it.id) == category);
    requirements.category = chosen.map(|category| category.name.clone());
    Ok(requirements)
}

/// Whether the group of the product's code is enough to put it in `category`.
async fn group_leads_to(fork: &dyn Fork, product: &Product, category: Option<u64>) -> Result<bool> {
    let Some(tnved) = &product.tnved else { return Ok(false) };
    let Ok(placement) = Placement::find(fork, &tnved.group()).await? else { return Ok(false) };
    Ok(placement.choose(&own_field(product, CATEGORY)) == Ok(category))
}

fn adjust_for_set(rules: &mut [Rule], set: &Product, keeps_only_group: bool) {
    for rule in rules {
        if let Some(tnved) = &set.tnved
            && rule.field == Field::Tnved
            && keeps_only_group
        {
            // The ten digits would never be read back, so they count as a name of their group.
            rule.choices = vec![Choice::new(tnved.group().as_str()).named([tnved.as_str()])];
        }
        if rule.field == convert::field(ids::SET_COUNT) && !set.contents.is_empty() {
            // It is counted from the contents.
            rule.required = false;
        }
    }
}

fn neutral_rules(specs: &[AttributeSpec], placement: &Placement) -> Vec<Rule> {
    let spec = |id| specs.iter().find(|spec| spec.id == id);
    let repeated = |field, name, repeated_by: &[u64]| {
        let mut rule = Rule::new(field, name);
        rule.repeated_by = repeated_by.iter().map(u64::to_string).collect();
        rule
    };
    let many = |mut rule: Rule| {
        rule.multiplicity = Multiplicity::Many;
        rule
    };

    let mut tnved = repeated(Field::Tnved, "Код ТНВЭД", &[ids::TNVED, ids::TNVED_GROUP]).required();
    if let Some(full) = spec(ids::TNVED).filter(|_| !placement.registered.is_full()) {
        tnved.choices = full.presets.iter().map(Choice::new).collect();
        tnved.choices_only = full.presets_only && !full.presets.is_empty();
    }
    let origin = spec(ids::COUNTRY).map(|spec| {
        let mut origin = repeated(Field::Origin, &spec.name, &[ids::COUNTRY]);
        origin.required = spec.need == Some(Need::Mandatory);
        origin.blocked = spec.need == Some(Need::Blocked);
        origin.multiplicity = multiplicity(spec);
        origin
    });
    let rules = [
        Rule::new(Field::Gtin, "Код товара").required(),
        repeated(Field::Name, "Полное наименование товара", &[ids::NAME]).required(),
        repeated(Field::Brand, "Товарный знак", &[ids::BRAND]).required(),
        tnved,
        many(repeated(Field::Packaging, "Упаковка", &[ids::PACKAGE_CONTENT])),
        many(Rule::new(Field::Images, "Фотографии")),
    ];
    let contents = many(Rule::new(Field::Contents, "Вложения набора"));
    rules.into_iter().chain(origin).chain([contents]).collect()
}

fn own_rules(placement: &Placement, dialect: &Dialect) -> Vec<Rule> {
    // A card may also stand in categories that its customs code does not lead to.
    let mut category = Rule::new(Field::Attribute(CATEGORY.into()), dialect.category_label);
    category.choices = category_choices(&placement.categories);
    category.multiplicity = Multiplicity::Many;
    category.required = placement.categories.len() > 1;
    let kpved = Rule::new(Field::Attribute(KPVED.into()), convert::KPVED_LABEL).required();
    let mut kit = Rule::new(Field::Attribute(KIT.into()), KIT_LABEL);
    kit.kind = ValueKind::Boolean;
    kit.is_final = true;
    if dialect.has_kpved { vec![kpved, category, kit] } else { vec![category, kit] }
}

pub(super) fn category_choices(categories: &[Category]) -> Vec<Choice> {
    let choice = |Category { id, name, .. }: &Category| {
        Choice::new(id.to_string()).named([name.clone(), format!("{id} ({name})")])
    };
    categories.iter().map(choice).collect()
}

fn rule(spec: &AttributeSpec, all: &[AttributeSpec], dialect: &Dialect) -> Rule {
    let mut rule = Rule::new(convert::field(spec.id), &spec.name);
    rule.required = spec.need == Some(Need::Mandatory);
    rule.blocked = spec.need == Some(Need::Blocked) && !is_opened_by_a_value(spec.id, all);
    rule.multiplicity = multiplicity(spec);
    rule.units = spec.value_types.iter().map(|unit| self::unit(unit)).collect();
    rule.choices = spec.presets.iter().map(Choice::new).collect();
    rule.choices_only = spec.presets_only && !spec.presets.is_empty();
    let has_word_preset = spec.presets.iter().any(|preset| preset.parse::<Decimal>().is_err());
    rule.kind = match spec.field_type {
        _ if rule.choices_only => ValueKind::Text,
        Some(FieldType::Number) if dialect.trusts_number_type && !has_word_preset => {
            ValueKind::Number
        }
        Some(FieldType::Number) => ValueKind::NumberOrText,
        Some(FieldType::Date) => ValueKind::Date,
        _ => ValueKind::Text,
    };
    rule.dependencies = spec.dependencies.iter().map(dependency).collect();
    // Both manuals state this one in words, and NKT's replies list no dependencies at all.
    if spec.id == ids::VETERINARY_CONTROL && spec.group_id.is_some() && rule.dependencies.is_empty()
    {
        let rest = all.iter().filter(|it| it.group_id == spec.group_id && it.id != spec.id);
        rule.dependencies.push(Dependency::new("ДА", rest.map(|it| it.id.to_string())));
    }
    rule
}

/// Whether some value of another attribute lets a card have the attribute `id`.
fn is_opened_by_a_value(id: u64, all: &[AttributeSpec]) -> bool {
    let dependencies = all.iter().flat_map(|spec| &spec.dependencies);
    let mut dependents = dependencies.flat_map(|dependency| &dependency.attributes);
    dependents.any(|it| it.id == id && it.need != Some(Need::Blocked))
}

fn dependency(own: &AttributeDependency) -> Dependency {
    let mut dependency = Dependency::new(&own.value, []);
    for dependent in &own.attributes {
        match dependent.need {
            Some(Need::Mandatory) | None => dependency.requires.push(dependent.id.to_string()),
            Some(Need::Blocked) => dependency.blocks.push(dependent.id.to_string()),
            Some(_) => {}
        }
    }
    dependency
}

fn multiplicity(spec: &AttributeSpec) -> Multiplicity {
    match (spec.multiple, &spec.multiplicity) {
        (false, _) => Multiplicity::One,
        (true, Some(MultiplicityKind::Unique)) => Multiplicity::OnePerUnit,
        (true, _) => Multiplicity::Many,
    }
}

/// A unit can have several names in one, as `сут; дн` does.
fn unit(code: &str) -> Choice {
    let names = code.split(';').map(str::trim).filter(|name| *name != code && !name.is_empty());
    Choice::new(code).named(names)
}
