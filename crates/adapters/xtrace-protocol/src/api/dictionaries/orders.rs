//! The words of orders and goods.

use markirovka_core::open_enum;

open_enum! {
    /// A product group (товарная группа). It is read from its alias or its number.
    ///
    /// The numbers are ASL BELGISI's. ИС МПТ publishes no list of its groups: make any other from
    /// its alias, as in `ProductGroup::from("clothes")`.
    pub enum ProductGroup {
        /// Tobacco products.
        Tobacco = "tobacco" | "3",
        /// Alcoholic drinks.
        Alcohol = "alcohol" | "11",
        /// Beer and beer drinks.
        Beer = "beer" | "15",
        /// Household appliances.
        Appliances = "appliances" | "18",
        /// Medicines.
        Pharma = "pharma" | "7",
        /// Medical devices.
        Medicals = "medicals" | "10",
        /// Water and soft drinks.
        Water = "water" | "13",
        /// Edible oils and fats.
        VegetableOil = "vegetableoil" | "33",
        /// Dietary supplements.
        Bio = "bio" | "17",
        /// Non-food goods that hold alcohol.
        Antiseptic = "antiseptic" | "19",
        /// Mineral fertilizers and crop protection.
        Fertilizers = "fertilizers" | "53",
        /// Motor oils (ИС МПТ).
        MotorOils = "autofluids",
    }
}

impl ProductGroup {
    /// Every group of ASL BELGISI's manual, with its number.
    #[doc(hidden)]
    pub const KNOWN: [(Self, u32); 11] = [
        (Self::Tobacco, 3),
        (Self::Alcohol, 11),
        (Self::Beer, 15),
        (Self::Appliances, 18),
        (Self::Pharma, 7),
        (Self::Medicals, 10),
        (Self::Water, 13),
        (Self::VegetableOil, 33),
        (Self::Bio, 17),
        (Self::Antiseptic, 19),
        (Self::Fertilizers, 53),
    ];

    /// The group's number (`productGroupId`), unless it is an unknown alias.
    pub fn id(&self) -> Option<u32> {
        let known = Self::KNOWN.into_iter().find(|(group, _)| group == self);
        known.map(|(_, id)| id).or_else(|| self.as_str().parse().ok())
    }
}

open_enum! {
    /// Why codes are issued (цель маркировки). An order takes the first four.
    pub enum EmissionType {
        /// Production or import.
        Primary = "PRIMARY",
        /// Stock from before marking began.
        Remains = "REMAINS",
        /// Sale on commission, used goods too.
        Commission = "COMISSION" | "COMMISSION",
        /// Replacing a code.
        Remarking = "REMARK",
        /// A foreign code that was recognised.
        External = "EXTERNAL",
        /// Transport.
        Shipping = "SHIPPING",
        /// Customs clearance.
        Customs = "CUSTOMS",
    }
}

open_enum! {
    /// How goods enter circulation (способ ввода в оборот).
    pub enum ReleaseMethod {
        /// Made in the system's own country.
        Production = "PRODUCTION",
        /// Made abroad.
        Import = "IMPORT",
        /// With no country of production.
        Circulation = "CIRCULATION",
    }
}

open_enum! {
    /// Who chooses the serial numbers.
    pub enum SerialNumberType {
        /// The participant, in the order.
        SelfMade = "SELF_MADE",
        /// The service.
        Operator = "OPERATOR",
    }
}

open_enum! {
    /// Where an order stands.
    pub enum OrderStatus {
        /// Registered.
        Created = "CREATED",
        /// Its codes are being made.
        Pending = "PENDING",
        /// Its codes can be downloaded.
        Ready = "READY",
        /// Refused after it was registered.
        Rejected = "REJECTED",
        /// Drained, closed by hand, or seven days old.
        Closed = "CLOSED",
        /// A service provider has received its codes.
        Outsourced = "OUTSOURCED",
        /// The operator has begun to cancel it (ИС МПТ).
        Cancellation = "CANCELLATION",
        /// The operator has cancelled it (ИС МПТ).
        Cancelled = "CANCELLED",
    }
}

open_enum! {
    /// Where a sub-order (подзаказ) stands.
    pub enum BufferStatus {
        /// Its codes are being made.
        Pending = "PENDING",
        /// Its codes can be downloaded.
        Active = "ACTIVE",
        /// All its codes have left.
        Exhausted = "EXHAUSTED",
        /// Refused after it was registered.
        Rejected = "REJECTED",
        /// Closed before it was drained.
        Closed = "CLOSED",
    }
}

open_enum! {
    /// What a code stands on (тип упаковки).
    pub enum PackageType {
        /// A consumer unit.
        Unit = "UNIT",
        /// A group pack (КИГУ).
        Group = "GROUP",
        /// A set (набор).
        Set = "SET",
        /// A shipping package of the first level (КИТУ).
        Box = "BOX_LV_1",
        /// A shipping package of the second level.
        Pallet = "BOX_LV_2",
        /// An aggregated import code (АИК).
        Customs = "ACC",
    }
}
