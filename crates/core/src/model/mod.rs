//! The neutral model: products, what catalogs require of them, and what is wrong with them.

mod attribute;
mod description;
mod problem;
mod product;
mod requirements;

pub use attribute::{Attribute, AttributeValue, Language, Value};
pub use description::{Description, Descriptions, Property, PropertyKey};
pub use problem::{Field, Problem, Severity};
pub use product::{Image, ImageView, Package, PackageLevel, Product, SetItem, Status};
pub use requirements::{Choice, Dependency, Multiplicity, Requirements, Rule, ValueKind};
