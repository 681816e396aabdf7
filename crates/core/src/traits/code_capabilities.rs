use std::time::Duration;

use chrono::{FixedOffset, Offset, Utc};
use serde::{Deserialize, Serialize};

/// The name and limits of a [`CodeOrders`](crate::CodeOrders).
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct CodeCapabilities {
    /// The system's short name, such as `asl`.
    pub system: &'static str,
    /// The most lines in an order. A GTIN may stand in only one of them.
    pub order_lines: usize,
    /// The most codes in a line.
    pub line_quantity: u32,
    /// The most codes to ask for in one pack.
    pub pack_size: u32,
    /// The most codes in a report, counting the packages of an aggregation too.
    pub report_size: usize,
    /// How long an order or report whose reply was lost may stay unseen by a search.
    pub settle_time: Duration,
    /// The most codes in an order of one line, where that is more than `line_quantity`.
    pub single_line_quantity: Option<u32>,
    /// Whether an order stays open when it is drained, and so is closed once all of it is stored.
    pub needs_closing: bool,
    /// The place of business (МОД) that the client orders codes for, where the service has places.
    pub place: Option<String>,
    /// The time zone in which the service's days begin and end.
    pub zone: FixedOffset,
}

impl CodeCapabilities {
    /// Cautious limits, for an adapter to raise.
    pub fn new(system: &'static str) -> Self {
        Self {
            system,
            order_lines: 1,
            line_quantity: 1_000,
            pack_size: 1_000,
            report_size: 1_000,
            settle_time: Duration::from_secs(60),
            single_line_quantity: None,
            needs_closing: false,
            place: None,
            zone: Utc.fix(),
        }
    }
}

/// The steps that the goods of one product group take in one system.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct GroupCapabilities {
    /// The group, in the service's own word.
    pub group: String,
    /// The steps that take a printed code into circulation, in order.
    pub road: Vec<Step>,
    /// The steps that are not on that road, and can be taken too.
    pub optional: Vec<Step>,
    /// How long after its order an unreported code lapses, where the operator's rules say.
    /// [`LineStatus::expires_at`](crate::LineStatus::expires_at) wins over it.
    pub code_lifetime: Option<Duration>,
    /// Whether one document may hold packages of one level only, so that boxes go before pallets.
    pub packs_by_level: bool,
}

impl GroupCapabilities {
    /// A group whose codes are reported as applied, and may be packed.
    pub fn new(group: impl Into<String>) -> Self {
        Self {
            group: group.into(),
            road: vec![Step::Applied],
            optional: vec![Step::Aggregated],
            code_lifetime: None,
            packs_by_level: false,
        }
    }

    /// Whether the system takes `step` for this group.
    pub fn has(&self, step: Step) -> bool {
        self.road.contains(&step) || self.optional.contains(&step)
    }
}

/// Something that is reported about codes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Step {
    /// The codes are on goods (нанесение).
    Applied,
    /// The goods are packed together (агрегация).
    Aggregated,
    /// The codes are handed to the importer (передача). An adapter files this itself, where a group
    /// needs it before its customs code.
    Transferred,
    /// The goods get one code for their customs declaration (АИК, АТК).
    Customs,
    /// Goods made at home enter circulation (ввод в оборот).
    Produced,
    /// Imported goods enter circulation (ввоз).
    Imported,
    /// The goods leave the country (вывоз).
    Exported,
    /// The goods leave circulation for another reason (вывод из оборота).
    Withdrawn,
    /// Withdrawn goods come back into circulation (возврат в оборот).
    Returned,
    /// The packages are taken apart (расформирование).
    Unpacked,
}

impl Step {
    /// The word for it in commands and in `--json` output.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Applied => "applied",
            Self::Aggregated => "aggregated",
            Self::Transferred => "transferred",
            Self::Customs => "customs",
            Self::Produced => "produced",
            Self::Imported => "imported",
            Self::Exported => "exported",
            Self::Withdrawn => "withdrawn",
            Self::Returned => "returned",
            Self::Unpacked => "unpacked",
        }
    }
}

impl std::fmt::Display for Step {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(self.as_str())
    }
}

/// How goods come onto a country's market (способ выпуска в оборот).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Release {
    /// They are made in the country.
    Production,
    /// They are brought in from any other country.
    Import,
}

impl Release {
    /// The word for it in commands and in `--json` output.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Production => "production",
            Self::Import => "import",
        }
    }
}

impl std::fmt::Display for Release {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(self.as_str())
    }
}
