//! Product groups, with their numbers and code templates.

markirovka_core::open_enum! {
    /// A product group (товарная группа).
    pub enum ProductGroup {
        /// Clothes and linen (лёгкая промышленность).
        Lp = "lp",
        /// Shoes.
        Shoes = "shoes",
        /// Tobacco.
        Tobacco = "tobacco",
        /// Perfume.
        Perfumery = "perfumery",
        /// Tyres.
        Tires = "tires",
        /// Cameras and flashes.
        Electronics = "electronics",
        /// Medicines.
        Pharma = "pharma",
        /// Dairy.
        Milk = "milk",
        /// Bicycles.
        Bicycle = "bicycle",
        /// All medical goods.
        Wheelchairs = "wheelchairs",
        /// Alcohol.
        Alcohol = "alcohol",
        /// Other tobacco products.
        Otp = "otp",
        /// Packaged water.
        Water = "water",
        /// Fur goods with the old control marks (КиЗ).
        Furs = "furs",
        /// Beer and weak alcoholic drinks.
        Beer = "beer",
        /// Products with nicotine.
        Ncp = "ncp",
        /// Food supplements.
        Bio = "bio",
        /// Antiseptics.
        Antiseptic = "antiseptic",
        /// Pet food.
        Petfood = "petfood",
        /// Seafood.
        Seafood = "seafood",
        /// Beer without alcohol.
        Nabeer = "nabeer",
        /// Juice and soft drinks.
        Softdrinks = "softdrinks",
        /// Meat products.
        Meat = "meat",
        /// Veterinary medicines.
        Vetpharma = "vetpharma",
        /// Toys.
        Toys = "toys",
        /// Radio electronics.
        Radio = "radio",
        /// Titanium products.
        Titan = "titan",
        /// Canned food.
        Conserve = "conserve",
        /// Vegetable oil.
        Vegetableoil = "vegetableoil",
        /// Optical fibre.
        Opticfiber = "opticfiber",
        /// Cosmetics and household chemicals.
        Chemistry = "chemistry",
        /// Printed matter.
        Books = "books",
        /// Groceries.
        Grocery = "grocery",
        /// Building materials.
        Construction = "construction",
        /// Fire safety equipment.
        Fire = "fire",
        /// Heaters.
        Heater = "heater",
        /// Cables.
        Cableraw = "cableraw",
        /// Motor oil.
        Autofluids = "autofluids",
        /// Polymer pipes.
        Polymer = "polymer",
        /// Sweets.
        Sweets = "sweets",
        /// Car parts.
        Carparts = "carparts",
        /// Natural fur.
        Furslp = "furslp",
        /// Electronic nicotine devices.
        Nicotindev = "nicotindev",
        /// Laptops and smartphones.
        Gadgets = "gadgets",
        /// Frozen food.
        Frozen = "frozen",
        /// Fertilizers.
        Fertilizers = "fertilizers",
        /// Homeware.
        Homeware = "homeware",
        /// Feed additives.
        Vetbio = "vetbio",
        /// Industrial equipment.
        Industrial = "industrial",
        /// Pyrotechnics.
        Pyrotechnics = "pyrotechnics",
    }
}

/// Each group's number and templates. Of two templates, the one with the short check is first.
static GROUPS: &[(ProductGroup, u32, &[u32])] = &[
    (ProductGroup::Lp, 1, &[10]),
    (ProductGroup::Shoes, 2, &[1]),
    (ProductGroup::Tobacco, 3, &[3, 4]),
    (ProductGroup::Perfumery, 4, &[9]),
    (ProductGroup::Tires, 5, &[7]),
    (ProductGroup::Electronics, 6, &[8]),
    (ProductGroup::Pharma, 7, &[5]),
    (ProductGroup::Milk, 8, &[20]),
    (ProductGroup::Bicycle, 9, &[11]),
    (ProductGroup::Wheelchairs, 10, &[12]),
    (ProductGroup::Alcohol, 11, &[]),
    (ProductGroup::Otp, 12, &[14, 15]),
    (ProductGroup::Water, 13, &[16]),
    (ProductGroup::Furs, 14, &[]),
    (ProductGroup::Beer, 15, &[18]),
    (ProductGroup::Ncp, 16, &[21, 22]),
    (ProductGroup::Bio, 17, &[23, 30]),
    (ProductGroup::Antiseptic, 19, &[25, 31]),
    (ProductGroup::Petfood, 20, &[41, 26]),
    (ProductGroup::Seafood, 21, &[38, 27]),
    (ProductGroup::Nabeer, 22, &[28]),
    (ProductGroup::Softdrinks, 23, &[29]),
    (ProductGroup::Meat, 25, &[32, 74]),
    (ProductGroup::Vetpharma, 26, &[50]),
    (ProductGroup::Toys, 27, &[59, 34]),
    (ProductGroup::Radio, 28, &[37, 36]),
    (ProductGroup::Titan, 31, &[39]),
    (ProductGroup::Conserve, 32, &[49, 48]),
    (ProductGroup::Vegetableoil, 33, &[40, 51]),
    (ProductGroup::Opticfiber, 34, &[45, 44]),
    (ProductGroup::Chemistry, 35, &[47, 46]),
    (ProductGroup::Books, 36, &[52]),
    (ProductGroup::Grocery, 37, &[43, 42]),
    (ProductGroup::Construction, 39, &[53, 54]),
    (ProductGroup::Fire, 40, &[55, 56]),
    (ProductGroup::Heater, 41, &[57, 58]),
    (ProductGroup::Cableraw, 42, &[62, 63]),
    (ProductGroup::Autofluids, 43, &[60, 61]),
    (ProductGroup::Polymer, 44, &[64, 65]),
    (ProductGroup::Sweets, 45, &[66, 67]),
    (ProductGroup::Carparts, 48, &[68, 69]),
    (ProductGroup::Furslp, 49, &[85]),
    (ProductGroup::Nicotindev, 50, &[70, 71]),
    (ProductGroup::Gadgets, 51, &[72, 73]),
    (ProductGroup::Frozen, 52, &[83, 84]),
    (ProductGroup::Fertilizers, 53, &[81, 82]),
    (ProductGroup::Homeware, 54, &[77, 78]),
    (ProductGroup::Vetbio, 55, &[75, 76]),
    (ProductGroup::Industrial, 57, &[79, 80]),
    (ProductGroup::Pyrotechnics, 59, &[86, 87]),
];

impl ProductGroup {
    /// The group that has this name here or [in another system](markirovka_core::ProductGroup::names).
    /// Any other word is kept.
    pub fn named(name: &str) -> Self {
        let name = name.trim();
        let neutral = name.parse::<markirovka_core::ProductGroup>().ok();
        let other_names = neutral.map(markirovka_core::ProductGroup::names).unwrap_or_default();
        let mut groups = [name].into_iter().chain(other_names.iter().copied()).map(Self::from);
        groups.find(|group| !matches!(group, Self::Unknown(_))).unwrap_or_else(|| Self::from(name))
    }

    /// The group with this `productGroupId`.
    pub fn with_id(id: u32) -> Option<Self> {
        GROUPS.iter().find(|(_, known, _)| *known == id).map(|(group, ..)| group.clone())
    }

    /// The `templateId`s that the manual gives the group. No operation lists them.
    pub fn templates(&self) -> &'static [u32] {
        GROUPS.iter().find(|(group, ..)| group == self).map_or(&[], |(.., templates)| templates)
    }

    /// The group that the manual gives `template` to.
    pub(crate) fn of_template(template: u32) -> Option<&'static Self> {
        let row = GROUPS.iter().find(|(.., templates)| templates.contains(&template));
        row.map(|(group, ..)| group)
    }
}
