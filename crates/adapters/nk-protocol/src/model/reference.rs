//! Categories, attributes, countries and trademarks.

use markirovka_core::open_enum;

use super::ETag;

crate::reply! {
    /// A node of the catalog's tree of categories.
    pub struct Category {
        /// Its id.
        id: u64 = "cat_id",
        /// Its name.
        name: String = "cat_name",
        /// The id of the category above it.
        parent_id: Option<u64> = "cat_parent_id",
        /// Its depth, from 1 at the top.
        level: Option<u32> = "cat_level",
        /// Whether cards can be made in it.
        active: Option<bool> = "category_active",
        /// The marked product groups (товарные группы) that it belongs to. Each country numbers
        /// them in its own way.
        product_groups: Vec<u32> = "gismt_codes" | "ismpt_codes",
    }

    /// What the catalog accepts in one attribute.
    pub struct AttributeSpec {
        /// Its id.
        id: u64 = "attr_id",
        /// Its name.
        name: String = "attr_name",
        /// The id of its group.
        group_id: Option<u64> = "attr_group_id",
        /// The name of its group.
        group_name: Option<String> = "attr_group_name",
        /// The id of its link to the category.
        category_link_id: Option<u64> = "attr_to_cat_id",
        /// Whether a card needs it. It is given only for a category, customs code or set.
        need: Option<Need> = "attr_type",
        /// The type of its values.
        field_type: Option<FieldType> = "attr_field_type",
        /// The units or types that a value may have.
        value_types: Vec<String> = "attr_value_type",
        /// Its preset values.
        presets: Vec<String> = "attr_preset",
        /// Whether it takes only presets. This can be true with none listed.
        presets_only: bool = "attr_preset_only",
        /// The method that lists its values, where they are too many for `presets`.
        preset_url: Option<String> = "preset_url",
        /// Whether it takes several values.
        multiple: bool = "attr_multiplicity",
        /// How several values may differ.
        multiplicity: Option<MultiplicityKind> = "attr_multiplicity_type",
        /// Whether ordering codes needs it.
        first_layer: bool = "first_layer",
        /// Whether entering circulation needs it.
        second_layer: bool = "second_layer",
        /// The attributes that certain values make mandatory.
        dependencies: Vec<AttributeDependency> = "dependent_attributes",
    }

    /// A value that makes other attributes mandatory.
    pub struct AttributeDependency {
        /// The value.
        value: String = "value",
        /// The attributes.
        attributes: Vec<DependentAttribute> = "atters" | "attrs",
    }

    /// An attribute that another one's value makes mandatory.
    pub struct DependentAttribute {
        /// Its id.
        id: u64 = "attr_id",
        /// Whether a card then needs it.
        need: Option<Need> = "attr_type",
        /// Whether ordering codes needs it.
        first_layer: bool = "first_layer",
        /// Whether entering circulation needs it.
        second_layer: bool = "second_layer",
    }

    /// The dictionary of countries of production.
    pub struct Countries {
        /// The mark of this version.
        etag: Option<ETag> = "_etag",
        /// The countries.
        countries: Vec<CountryName> = "_list",
    }

    /// A country of production.
    pub struct CountryName {
        /// Its two-letter code, which is what a feed takes.
        code: String = "country_iso",
        /// Its Russian name.
        name: String = "country_name",
    }

    /// A trademark (товарный знак).
    pub struct Brand {
        /// Its id.
        id: u64 = "brand_id",
        /// Its name, which can be empty or hold control characters.
        name: String = "brand_name",
        /// The account's own id of it.
        party_id: Option<String> = "party_brand_id",
    }
}

open_enum! {
    /// How much a card needs an attribute.
    pub enum Need {
        /// It must have it.
        Mandatory = "m",
        /// It should have it.
        Recommended = "r",
        /// It may have it.
        Optional = "o",
        /// It may not have it.
        Blocked = "b",
    }
}

open_enum! {
    /// The type of an attribute's values.
    pub enum FieldType {
        /// A number.
        Number = "number",
        /// A text.
        Text = "text",
        /// A day.
        Date = "date",
    }
}

open_enum! {
    /// How the values of a many-valued attribute may differ.
    pub enum MultiplicityKind {
        /// In any way.
        Regular = "regular",
        /// Each must have a value type of its own.
        Unique = "unique",
    }
}

crate::words!(Need, FieldType, MultiplicityKind);
