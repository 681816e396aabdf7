//! Which unused codes a job gets.

use std::fmt;

use chrono::{DateTime, Utc};
use markirovka_core::{Error, ErrorKind, Gtin, OrderPurpose, Release, Result, text::count};
use markirovka_store::internal::{Range, ShelfLine};
use serde::Serialize;

/// What codes were ordered as. A job holds codes of one kind.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct CodeKind {
    /// The system that issued them.
    pub system: String,
    /// Their product group, in that system's word.
    pub group: String,
    /// Why the goods are marked.
    pub purpose: OrderPurpose,
    /// Whether the goods are made at home or imported, if the order said.
    pub release: Option<Release>,
    /// The place of business that they were ordered for, if it is known.
    pub place: Option<String>,
}

impl CodeKind {
    pub(super) fn of(line: &ShelfLine) -> Self {
        Self {
            system: line.system.clone(),
            group: line.request.group.clone(),
            purpose: line.request.purpose.clone(),
            release: line.request.release,
            place: line.place.clone(),
        }
    }

    /// A place that is not known, as in an order of the first release, goes with any other.
    fn goes_with(&self, other: &Self) -> bool {
        let same_place = self.place == other.place || self.place.is_none() || other.place.is_none();
        same_place
            && self.system == other.system
            && self.group == other.group
            && self.purpose == other.purpose
            && self.release == other.release
    }
}

impl fmt::Display for CodeKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, {}, {}", self.system, self.group, self.purpose)?;
        if let Some(release) = self.release {
            write!(f, ", {release}")?;
        }
        if let Some(place) = &self.place {
            write!(f, ", place {place}")?;
        }
        Ok(())
    }
}

/// Which unused codes a job may get. The default is any.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Selection {
    /// Only codes of this system.
    pub system: Option<String>,
    /// Only codes of the order with this reference.
    pub order: Option<String>,
    /// Only codes ordered for this purpose.
    pub purpose: Option<OrderPurpose>,
    /// Only codes ordered for this release.
    pub release: Option<Release>,
    /// Only codes ordered for this place of business.
    pub place: Option<String>,
}

markirovka_core::setters!(Selection {
    system: impl Into<String>,
    order: impl Into<String>,
    purpose: OrderPurpose,
    release: Release,
    place: impl Into<String>,
});

impl Selection {
    pub(super) fn allows(&self, line: &ShelfLine) -> bool {
        self.system.as_ref().is_none_or(|system| *system == line.system)
            && self.order.as_ref().is_none_or(|order| *order == line.reference)
            && self.purpose.as_ref().is_none_or(|purpose| *purpose == line.request.purpose)
            && (self.release.is_none() || self.release == line.request.release)
            && (self.place.is_none() || self.place == line.place)
    }

    /// The `wanted` oldest codes of `unused` that are allowed and have not lapsed.
    pub(super) fn choose(
        &self,
        unused: &[ShelfLine],
        gtin: Gtin,
        wanted: u32,
    ) -> Result<Vec<Range>> {
        let now = Utc::now();
        let (lapsed, usable): (Vec<_>, Vec<_>) =
            unused.iter().filter(|line| self.allows(line)).partition(|line| has_lapsed(line, now));
        if usable.iter().any(|line| usable.first().is_some_and(|first| first.system != line.system))
        {
            return Err(must_choose(format!("{gtin} is in stock for several systems"), &usable));
        }

        let mut ranges = Vec::new();
        let mut kinds: Vec<CodeKind> = Vec::new();
        let mut missing = i64::from(wanted);
        for line in &usable {
            if missing == 0 {
                break;
            }
            let size = line.unused().min(missing);
            ranges.push(Range { line: line.id, start: line.taken, size });
            kinds.push(CodeKind::of(line));
            missing -= size;
        }
        if missing > 0 {
            let mut message = format!(
                "{} of {gtin} {} asked for, and {} unused",
                count(wanted, "code", "codes"),
                if wanted == 1 { "was" } else { "were" },
                count(i64::from(wanted) - missing, "is", "are"),
            );
            let lapsed: i64 = lapsed.iter().map(|line| line.unused()).sum();
            if lapsed > 0 {
                message += &format!("; {} lapsed", count(lapsed, "more has", "more have"));
            }
            return Err(Error::new(ErrorKind::OutOfStock, message));
        }
        kinds.dedup();
        if !kinds.iter().all(|one| kinds.iter().all(|other| one.goes_with(other))) {
            let cause = format!("the {wanted} oldest codes of {gtin} are of several kinds");
            return Err(must_choose(cause, &usable));
        }
        Ok(ranges)
    }
}

pub(super) fn has_lapsed(line: &ShelfLine, now: DateTime<Utc>) -> bool {
    line.expires_at.is_some_and(|end| end <= now)
}

fn must_choose(cause: String, lines: &[&ShelfLine]) -> Error {
    let mut orders: Vec<(&ShelfLine, i64)> = Vec::new();
    for line in lines {
        let is_same =
            |known: &ShelfLine| known.system == line.system && known.reference == line.reference;
        match orders.iter_mut().find(|(known, _)| is_same(known)) {
            Some((_, unused)) => *unused += line.unused(),
            None => orders.push((line, line.unused())),
        }
    }
    let mut message =
        format!("{cause}; choose with --system, --order, --purpose, --release or --place:");
    for (line, unused) in orders {
        message +=
            &format!("\n  order {}: {unused} unused ({})", line.reference, CodeKind::of(line));
    }
    Error::config(message)
}
