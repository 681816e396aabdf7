//! Which settings there are.

use markirovka::{Error, Result, text::nearest};

use crate::systems::System;

const GENERAL: &[&str] = &["store", "sandbox_dir", "poll_interval", "settle_time", "gs1_prefix"];
const CONNECTION: &[&str] =
    &["url", "env", "ca_file", "proxy", "timeout", "retries", "concurrency"];
pub(crate) const CERTIFICATE_LOGIN: &[&str] = &["login_url", "taxpayer_id"];
pub(crate) const SIGNER: &[&str] = &[
    "signer",
    "signer_certificate",
    "signer_key",
    "signer_password",
    "signer_program",
    "signer_arguments",
    "signer_kinds",
    "signer_url",
    "signer_ca_file",
    "signer_origin",
    "signer_api_key",
    "signer_timeout",
];

/// These may hold a secret, so they are never flags, which other users can list.
const SECRET: &[&str] = &[
    "api_key",
    "token",
    "password",
    "proxy",
    "signer_password",
    "signer_api_key",
    "signer_arguments",
];

/// Every setting's full name, such as `kmt.api_key`.
pub(super) fn all() -> Vec<String> {
    let mut all: Vec<_> = GENERAL.iter().map(|name| (*name).to_owned()).collect();
    for system in System::all() {
        let names = CONNECTION.iter().chain(system.settings.iter().copied().flatten());
        all.extend(names.map(|name| format!("{system}.{name}")));
    }
    all
}

pub(super) fn check(name: &str) -> Result<()> {
    let all = all();
    if all.iter().any(|known| known == name) {
        return Ok(());
    }
    let hint =
        nearest(name, all.iter().map(String::as_str)).map(|near| format!("; did you mean {near}?"));
    Err(Error::config(format!("there is no setting {name}{}", hint.unwrap_or_default())))
}

pub(super) fn is_secret(name: &str) -> bool {
    name.rsplit('.').next().is_some_and(|setting| SECRET.contains(&setting))
}

pub(crate) fn variable(name: &str) -> String {
    format!("MARKIROVKA_{}", name.replace('.', "_").to_uppercase())
}
