//! The attributes that the catalogs treat in a way of their own.

pub(crate) const NAME: u64 = 2478;
pub(crate) const BRAND: u64 = 2504;
pub(crate) const COUNTRY: u64 = 2630;
pub(crate) const TNVED_GROUP: u64 = 3959;
pub(crate) const TNVED: u64 = 13933;
/// On a package: the GTIN of the level inside it.
pub(crate) const PACKAGE_CONTENT: u64 = 13763;
/// When it is `ДА`, the rest of its group is mandatory.
pub(crate) const VETERINARY_CONTROL: u64 = 15653;
pub(crate) const DECLARATION: u64 = 23557;
pub(crate) const CERTIFICATE: u64 = 23561;
/// How many marked goods a set holds. A light-industry set may give this and no GTINs.
pub(crate) const SET_COUNT: u64 = 23821;

/// Those whose values are `number:::YYYY-MM-DD`.
pub(crate) const PERMITS: [u64; 4] = [23555, DECLARATION, CERTIFICATE, 23890];

/// Those that repeat a field of the neutral product.
pub(crate) const NEUTRAL: [u64; 6] = [NAME, BRAND, COUNTRY, TNVED_GROUP, TNVED, PACKAGE_CONTENT];
