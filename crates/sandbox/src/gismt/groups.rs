//! The product groups that the simulator takes orders for: all but tobacco and medicines.

pub(super) struct Group {
    pub name: &'static str,
    pub id: u32,
    /// Each template's id, the length of its serial, and the length of its check.
    pub templates: &'static [(u32, usize, usize)],
}

#[rustfmt::skip]
pub(super) static ALL: &[Group] = &[
    Group { name: "lp", id: 1, templates: &[(10, 13, 44)] },
    Group { name: "shoes", id: 2, templates: &[(1, 13, 88)] },
    Group { name: "perfumery", id: 4, templates: &[(9, 13, 44)] },
    Group { name: "tires", id: 5, templates: &[(7, 13, 44)] },
    Group { name: "electronics", id: 6, templates: &[(8, 20, 44)] },
    Group { name: "milk", id: 8, templates: &[(20, 6, 4)] },
    Group { name: "bicycle", id: 9, templates: &[(11, 13, 44)] },
    Group { name: "wheelchairs", id: 10, templates: &[(12, 13, 44)] },
    Group { name: "water", id: 13, templates: &[(16, 13, 4)] },
    Group { name: "beer", id: 15, templates: &[(18, 7, 4)] },
    Group { name: "bio", id: 17, templates: &[(23, 13, 4), (30, 13, 44)] },
    Group { name: "antiseptic", id: 19, templates: &[(25, 13, 4), (31, 13, 44)] },
    Group { name: "petfood", id: 20, templates: &[(26, 6, 44), (41, 6, 4)] },
    Group { name: "seafood", id: 21, templates: &[(27, 6, 44), (38, 6, 4)] },
    Group { name: "nabeer", id: 22, templates: &[(28, 7, 4)] },
    Group { name: "softdrinks", id: 23, templates: &[(29, 13, 4)] },
    Group { name: "meat", id: 25, templates: &[(32, 6, 4), (74, 13, 44)] },
    Group { name: "vetpharma", id: 26, templates: &[(50, 13, 44)] },
    Group { name: "toys", id: 27, templates: &[(34, 13, 44), (59, 6, 4)] },
    Group { name: "radio", id: 28, templates: &[(36, 20, 44), (37, 20, 4)] },
    Group { name: "titan", id: 31, templates: &[(39, 13, 4)] },
    Group { name: "conserve", id: 32, templates: &[(48, 6, 44), (49, 6, 4)] },
    Group { name: "vegetableoil", id: 33, templates: &[(40, 13, 4), (51, 13, 44)] },
    Group { name: "opticfiber", id: 34, templates: &[(44, 13, 44), (45, 13, 4)] },
    Group { name: "chemistry", id: 35, templates: &[(46, 6, 44), (47, 6, 4)] },
    Group { name: "books", id: 36, templates: &[(52, 13, 44)] },
    Group { name: "grocery", id: 37, templates: &[(42, 13, 44), (43, 13, 4)] },
    Group { name: "construction", id: 39, templates: &[(53, 13, 4), (54, 13, 44)] },
    Group { name: "fire", id: 40, templates: &[(55, 6, 4), (56, 13, 44)] },
    Group { name: "heater", id: 41, templates: &[(57, 6, 4), (58, 6, 44)] },
    Group { name: "cableraw", id: 42, templates: &[(62, 13, 4), (63, 13, 44)] },
    Group { name: "autofluids", id: 43, templates: &[(60, 13, 4), (61, 13, 44)] },
    Group { name: "polymer", id: 44, templates: &[(64, 6, 4), (65, 6, 44)] },
    Group { name: "sweets", id: 45, templates: &[(66, 6, 4), (67, 13, 44)] },
    Group { name: "carparts", id: 48, templates: &[(68, 6, 4), (69, 13, 44)] },
    Group { name: "furslp", id: 49, templates: &[(85, 13, 44)] },
    Group { name: "nicotindev", id: 50, templates: &[(70, 13, 4), (71, 13, 44)] },
    Group { name: "gadgets", id: 51, templates: &[(72, 20, 4), (73, 20, 44)] },
    Group { name: "frozen", id: 52, templates: &[(83, 6, 4), (84, 13, 44)] },
    Group { name: "fertilizers", id: 53, templates: &[(81, 6, 4), (82, 13, 44)] },
    Group { name: "homeware", id: 54, templates: &[(77, 6, 4), (78, 13, 44)] },
    Group { name: "vetbio", id: 55, templates: &[(75, 6, 4), (76, 13, 44)] },
    Group { name: "industrial", id: 57, templates: &[(79, 6, 4), (80, 13, 44)] },
    Group { name: "pyrotechnics", id: 59, templates: &[(86, 6, 4), (87, 13, 44)] },
];

pub(super) fn named(name: &str) -> Option<&'static Group> {
    ALL.iter().find(|group| group.name == name)
}

/// Whether the station itself reports the group's codes as applied.
pub(super) fn is_self_applied(group: &str) -> bool {
    ["lp", "shoes", "perfumery", "tires", "electronics"].contains(&group)
}

pub(super) fn lifetime_in_days(group: &str) -> i64 {
    match group {
        _ if is_self_applied(group) => 90,
        "beer" | "nabeer" | "chemistry" => 60,
        _ => 30,
    }
}

pub(super) fn usual_tnved(group: &str) -> &'static str {
    match group {
        "lp" => "6109100000",
        "shoes" => "6403999600",
        "milk" => "0401201101",
        "water" => "2201101100",
        _ => "3304990000",
    }
}

/// Whether True API lacks documents of this type for the group.
pub(super) fn lacks(group: &str, kind: &str) -> bool {
    let without = match kind {
        "WRITE_OFF" => {
            "grocery vetpharma toys conserve petfood chemistry opticfiber radio vegetableoil titan"
        }
        "LP_FTS_INTRODUCE" | "ATK_AGGREGATION" => {
            "books cableraw carparts fertilizers fire frozen heater homeware industrial nicotindev \
             opticfiber polymer pyrotechnics titan vetbio"
        }
        "LP_INTRODUCE_GOODS" => "beer",
        _ => "",
    };
    without.split(' ').any(|name| name == group)
}
