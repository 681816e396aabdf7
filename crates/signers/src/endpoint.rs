use markirovka_core::{Error, Result};
use url::Url;

/// Parses a tool's URL, which must have one of the `schemes` and no login.
pub(crate) fn parse(tool: &str, text: &str, schemes: &[&str]) -> Result<Url> {
    let url = Url::parse(text.trim()).ok();
    url.filter(|url| {
        schemes.contains(&url.scheme()) && url.username().is_empty() && url.password().is_none()
    })
    .ok_or_else(|| {
        Error::config(format!("{tool}'s URL must be {}://host:port", schemes.join(" or ")))
    })
}

pub(crate) fn is_loopback(url: &Url) -> bool {
    url.host_str().is_some_and(markirovka_core::text::is_loopback_host)
}
