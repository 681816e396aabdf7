//! The column prefixes that are not a system's own name. Any other prefix is taken for one.

/// These were released, and a country's prefix keeps its first meaning.
const ALIASES: &[(&str, &str)] = &[("ru", "kmt"), ("kz", "nkt"), ("uz", "rmt")];

/// The system that a column's `prefix` means.
pub(crate) fn system(prefix: &str) -> &str {
    ALIASES.iter().find(|(alias, _)| *alias == prefix).map_or(prefix, |(_, system)| system)
}

/// Whether `prefix` is sure to be a system's, however the rest of the heading looks.
pub(crate) fn is_released(prefix: &str) -> bool {
    prefix == "sfera" || ALIASES.iter().any(|(alias, system)| [alias, system].contains(&&prefix))
}
