use markirovka_core::{Error, Result};
use url::{Host, Url};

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
    match url.host() {
        Some(Host::Domain(name)) => name == "localhost",
        Some(Host::Ipv4(address)) => address.is_loopback(),
        Some(Host::Ipv6(address)) => address.is_loopback(),
        None => false,
    }
}
