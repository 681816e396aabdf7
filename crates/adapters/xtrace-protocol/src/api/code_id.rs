//! The name of a code in look-ups and replies.

use std::fmt;

use markirovka_core::{CustomsCode, IdentificationCode, MarkingCode, PackageCode, Sscc, text};
use serde::{Deserialize, Deserializer, Serialize};

/// Names a unit, a package or a consignment: an identification code, an SSCC or a customs code.
///
/// The service silently fails to find a full code, so none converts to this:
///
/// ```compile_fail
/// # use markirovka_xtrace_protocol::api::CodeId;
/// # fn look_up(full: markirovka_core::MarkingCode) {
/// let id = CodeId::from(full); // write `full.identification()`
/// # }
/// ```
///
/// One that comes from the service is kept even if it is malformed.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize)]
#[serde(transparent)]
pub struct CodeId(String);

impl CodeId {
    /// The code as the service writes it; an SSCC has `00` in front.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The unit or package that it names, if it is one and is well formed.
    pub fn package(&self) -> Option<PackageCode> {
        self.0.parse().ok().filter(|_| self.customs().is_none())
    }

    /// The aggregated import code, if it is one.
    pub fn customs(&self) -> Option<CustomsCode> {
        // `01`, a GTIN, `21` and a serial of seven digits are 25 digits too.
        let is_marked = self.0.parse::<IdentificationCode>().is_ok();
        self.0.parse().ok().filter(|_| !is_marked)
    }

    fn read(text: &str) -> Self {
        // One of the manuals escapes the separator twice. No code holds a backslash.
        let text = text.replace("\\u001d", "\u{1d}").replace("\\u001D", "\u{1d}");
        // The strict parser knows where a tobacco pack's tail begins, which no separator marks.
        match text.parse::<MarkingCode>() {
            Ok(code) => code.identification().into(),
            Err(_) => Self(text.split('\u{1d}').next().unwrap_or(&text).to_owned()),
        }
    }
}

impl From<IdentificationCode> for CodeId {
    fn from(code: IdentificationCode) -> Self {
        Self(code.to_string())
    }
}

impl From<Sscc> for CodeId {
    fn from(code: Sscc) -> Self {
        Self(code.with_ai())
    }
}

impl From<PackageCode> for CodeId {
    fn from(code: PackageCode) -> Self {
        Self(code.to_string())
    }
}

impl From<CustomsCode> for CodeId {
    fn from(code: CustomsCode) -> Self {
        Self(code.to_string())
    }
}

impl fmt::Display for CodeId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

impl<'de> Deserialize<'de> for CodeId {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        text::scalar(deserializer, Self::read)
    }
}
