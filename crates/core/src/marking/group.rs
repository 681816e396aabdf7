use std::str::FromStr;

use super::layout::{
    BLOCK, LONG_6, LONG_13, LONG_20, LONG_88, Layout, SHORT_6, SHORT_7, SHORT_13, SHORT_20, WIDE_7,
    WIDE_13,
};
use crate::InvalidValue;

/// Declares the groups: each with our name, then the operators' names, and with its layouts in all
/// three countries, the usual one first.
macro_rules! groups {
    ($($(#[$doc:meta])* $group:ident: [$($name:literal),+], [$($layout:ident),+];)+) => {
        /// A kind of goods (товарная группа), as far as it decides the layout of a code.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum ProductGroup {
            $($(#[$doc])* $group,)+
        }

        impl ProductGroup {
            const ALL: &[Self] = &[$(Self::$group),+];

            /// Our name of the group, then the operators' names. An adapter sends the one that it knows.
            pub fn names(self) -> &'static [&'static str] {
                match self {
                    $(Self::$group => &[$($name),+],)+
                }
            }

            pub(super) fn layouts(self) -> &'static [Layout] {
                match self {
                    $(Self::$group => &[$($layout),+],)+
                }
            }
        }
    };
}

groups! {
    /// Shoes.
    Shoes: ["shoes"], [LONG_88];
    /// Clothes and linen.
    Clothes: ["clothes", "lp"], [LONG_13];
    /// Tyres.
    Tyres: ["tyres", "tires"], [LONG_13];
    /// Perfume.
    Perfume: ["perfume", "perfumery"], [LONG_13];
    /// Medicines.
    Medicines: ["medicines", "pharma"], [LONG_13, LONG_88];
    /// Cameras.
    Cameras: ["cameras", "electronics", "photo"], [LONG_20];
    /// Household appliances.
    Appliances: ["appliances"], [LONG_20];
    /// Dairy.
    Dairy: ["dairy", "milk"], [SHORT_6];
    /// Water, and in Uzbekistan soft drinks.
    Water: ["water"], [SHORT_13];
    /// Fertilizers.
    Fertilizers: ["fertilizers"], [SHORT_13, SHORT_6, LONG_13];
    /// Food supplements.
    Supplements: ["supplements", "bio"], [SHORT_13, LONG_13];
    /// Alcohol.
    Alcohol: ["alcohol"], [SHORT_7, SHORT_13, WIDE_7, WIDE_13];
    /// Beer.
    Beer: ["beer"], [SHORT_7, SHORT_13];
    /// Tobacco, in packs and blocks.
    Tobacco: ["tobacco"], [BLOCK, SHORT_7];
    /// Cigars and other tobacco products.
    OtherTobacco: ["other-tobacco", "otp"], [BLOCK, SHORT_7];
    /// Products with nicotine.
    Nicotine: ["nicotine", "ncp"], [BLOCK, SHORT_7];
    /// Electronic nicotine devices.
    NicotineDevices: ["nicotine-devices", "nicotindev"], [SHORT_13, LONG_13];
    /// Beer without alcohol.
    AlcoholFreeBeer: ["alcohol-free-beer", "nabeer"], [SHORT_7];
    /// Juice and soft drinks.
    SoftDrinks: ["soft-drinks", "softdrinks"], [SHORT_13];
    /// Bicycles.
    Bicycles: ["bicycles", "bicycle"], [LONG_13];
    /// Medical goods.
    MedicalGoods: ["medical-goods", "wheelchairs", "medicals"], [LONG_13];
    /// Antiseptics.
    Antiseptics: ["antiseptics", "antiseptic"], [SHORT_13, LONG_13];
    /// Pet food.
    PetFood: ["pet-food", "petfood"], [SHORT_6, LONG_6];
    /// Seafood and caviar.
    Seafood: ["seafood"], [SHORT_6, LONG_6];
    /// Meat products.
    Meat: ["meat"], [SHORT_6, LONG_13];
    /// Veterinary medicines.
    VeterinaryMedicines: ["veterinary-medicines", "vetpharma"], [LONG_13];
    /// Feed additives.
    FeedAdditives: ["feed-additives", "vetbio"], [SHORT_6, LONG_13];
    /// Toys.
    Toys: ["toys"], [SHORT_6, LONG_13];
    /// Radio electronics.
    Radio: ["radio"], [SHORT_20, LONG_20];
    /// Laptops and smartphones.
    Gadgets: ["gadgets"], [SHORT_20, LONG_20];
    /// Titanium products.
    Titanium: ["titanium", "titan"], [SHORT_13];
    /// Canned food.
    CannedFood: ["canned-food", "conserve"], [SHORT_6, LONG_6];
    /// Vegetable oil.
    VegetableOil: ["vegetable-oil", "vegetableoil"], [SHORT_13, LONG_13];
    /// Optical fibre.
    OpticalFibre: ["optical-fibre", "opticfiber"], [SHORT_13, LONG_13];
    /// Cosmetics and household chemicals.
    Cosmetics: ["cosmetics", "chemistry"], [SHORT_6, LONG_6];
    /// Printed matter.
    Books: ["books"], [LONG_13];
    /// Groceries.
    Groceries: ["groceries", "grocery"], [SHORT_13, LONG_13];
    /// Building materials.
    BuildingMaterials: ["building-materials", "construction"], [SHORT_13, LONG_13];
    /// Fire safety equipment.
    FireSafety: ["fire-safety", "fire"], [SHORT_6, LONG_13];
    /// Heaters.
    Heaters: ["heaters", "heater"], [SHORT_6, LONG_6];
    /// Cables.
    Cables: ["cables", "cableraw"], [SHORT_13, LONG_13];
    /// Motor oil.
    MotorOil: ["motor-oil", "autofluids"], [SHORT_13, LONG_13, LONG_88];
    /// Polymer pipes.
    PolymerPipes: ["polymer-pipes", "polymer"], [SHORT_6, LONG_6];
    /// Sweets.
    Sweets: ["sweets"], [SHORT_6, LONG_13];
    /// Car parts.
    CarParts: ["car-parts", "carparts"], [SHORT_6, LONG_13];
    /// Natural fur.
    Furs: ["natural-fur", "furslp"], [LONG_13];
    /// Frozen food.
    FrozenFood: ["frozen-food", "frozen"], [SHORT_6, LONG_13];
    /// Homeware.
    Homeware: ["homeware"], [SHORT_6, LONG_13];
    /// Industrial equipment.
    IndustrialEquipment: ["industrial-equipment", "industrial"], [SHORT_6, LONG_13];
    /// Pyrotechnics.
    Pyrotechnics: ["pyrotechnics"], [SHORT_6, LONG_13];
}

impl ProductGroup {
    /// Whether its smallest units bear a pack code, which has no application identifiers.
    pub(super) fn has_packs(self) -> bool {
        self.layouts().contains(&BLOCK)
    }
}

impl FromStr for ProductGroup {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        let wanted = text.trim().replace([' ', '_'], "-");
        let is_named =
            |group: &&Self| group.names().iter().any(|name| name.eq_ignore_ascii_case(&wanted));
        Self::ALL.iter().find(is_named).copied().ok_or_else(|| {
            let ours = Self::ALL.iter().filter_map(|group| group.names().first().copied());
            let ours = ours.collect::<Vec<_>>().join(", ");
            InvalidValue::new(
                "a product group",
                text,
                format!("use an operator's name, or one of {ours}"),
            )
        })
    }
}
