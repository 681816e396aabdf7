//! Between Sfera's cards and the neutral model.
//!
//! A card gives the names of its attributes but not the ids of their definitions, so an
//! attribute's name is also its neutral id.

pub(crate) mod card;
pub(crate) mod names;
pub(crate) mod rules;
