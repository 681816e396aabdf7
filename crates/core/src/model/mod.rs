//! The neutral model: products, and what catalogs require of them.

mod attribute;
mod description;
mod list;
mod product;
mod requirements;

pub use attribute::{Attribute, AttributeValue, Language, Value};
pub use description::{Description, Descriptions, Property, PropertyKey};
pub use list::{ListedGtin, ProductList};
pub use product::{Image, ImageView, Package, PackageLevel, Product, Readiness, SetItem, Status};
pub use requirements::{Choice, Dependency, Multiplicity, Requirements, Rule, ValueKind};
