//! The eight operations that only this installation has, each with its effect and request limit.
//! The other 31 are in `markirovka-xtrace-protocol`.

use markirovka_xtrace_protocol::operations::CODE_CHECKS;

pub(crate) const SYSTEM: &str = "asl";

markirovka_xtrace_protocol::operations!(pub(crate), {
    TRANSFER_REQUESTS "transfer-requests" Read [] GET "/public/api/v1/doc/transfer/request/search";
    TRANSFER_REQUEST "transfer-request" Write [] POST "/public/api/v1/doc/transfer/request";
    TRANSFER_CONFIRMATION "transfer-confirmation" Write []
        POST "/public/api/v1/doc/transfer/confirmation";
    GENERATE_CUSTOMS_CODE "generate-customs-code" Write []
        POST "/public/api/v1/customs-registry/code";
    REGISTER_CUSTOMS_CODE "register-customs-code" Write [] POST "/public/api/v1/doc/customs-code";
    WITHDRAW_CUSTOMS_CODE "withdraw-customs-code" Write []
        POST "/public/api/v1/doc/customs-code-withdrawal";
    OWNER_CHECK "owner-check" Read [CODE_CHECKS] POST "/public/api/cod/nested-codes/owner-check";
    VERIFY_CODES "verify-codes" Read [CODE_CHECKS] POST "/public/api/v1/code-verification/verify";
});
