//! The three operations that only this installation has, each with its effect and request limit.
//! The other 31 are in `markirovka-xtrace-protocol`.

use markirovka_xtrace_protocol::operations::ORDERING;

pub(crate) const SYSTEM: &str = "ismpt";

markirovka_xtrace_protocol::operations!(pub(crate), {
    IMPORT "import" Write [ORDERING] POST "/public/api/v1/doc/import";
    WITHDRAWAL "withdrawal" Write [ORDERING] POST "/public/api/v1/doc/withdrawal";
    RETURN "return-to-turnover" Write [ORDERING] POST "/public/api/v1/doc/return-to-turnover";
});
