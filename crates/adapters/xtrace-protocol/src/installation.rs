use std::time::Duration;

use chrono::FixedOffset;
use markirovka_core::{GroupCapabilities, MarkingCode, Production, Release, Result};
use markirovka_http::{Hosts, Operation};
use serde_json::Value;

/// All in which one installation of the server differs from another, within the shared operations.
#[derive(Debug)]
pub struct Installation {
    /// The system's short name, such as `asl`.
    pub system: &'static str,
    /// Where it runs.
    pub hosts: Hosts,
    /// The time zone of its days.
    pub zone: FixedOffset,
    /// The operations that it has beside the shared ones.
    pub own_operations: &'static [Operation],
    /// The fewest characters of a code that a look-up takes.
    pub shortest_code: usize,
    /// How long a new order or document may stay unseen, unless the settings say.
    pub settle_time: Duration,
    /// Whether `WARNING` on a document's code means that nothing happened to that code.
    pub warning_means_unchanged: bool,
    /// Whether the private look-up names the codes of others. If not, it leaves them out, and it
    /// answers a user who lacks its role with public facts.
    pub names_forbidden_codes: bool,
    /// How an export's filter spells a sale on commission. An order always spells it `COMISSION`.
    pub commission_in_exports: &'static str,
    /// The steps that the goods of a group take.
    pub group_capabilities: fn(&str, Option<Release>) -> GroupCapabilities,
    /// The body of a utilisation report on these codes, checked by the installation's rules.
    pub utilisation_body: fn(&[MarkingCode], &Production) -> Result<Value>,
    /// What a user lacks who is refused an operation. The flag is true for a technical user.
    pub needed_role: fn(&Operation, bool) -> Option<String>,
}
