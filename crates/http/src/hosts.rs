use markirovka_core::{Environment, Error, Result};
use url::Url;

/// Where an operator runs a service.
#[derive(Debug, Clone, Copy)]
pub struct Hosts {
    /// The live service's base URL, if it is known.
    pub production: Option<&'static str>,
    /// The test environment's base URL, if it is known.
    pub test: Option<&'static str>,
}

impl Hosts {
    /// The base URL for `environment`, or `Config`.
    pub fn resolve(self, environment: &Environment) -> Result<Url> {
        let text = match environment {
            Environment::Production => self.production,
            Environment::Test => self.test,
            Environment::Url(url) => Some(url.trim()),
            _ => None,
        };
        let which = if *environment == Environment::Test { "test" } else { "production" };
        let unknown = || Error::config(format!("no {which} host is known: give a URL"));
        let url = Url::parse(text.ok_or_else(unknown)?)
            .map_err(|error| Error::config(format!("the URL is malformed: {error}")))?;
        let has_extras =
            url.query().is_some() || !url.username().is_empty() || url.password().is_some();
        if !matches!(url.scheme(), "http" | "https") || has_extras {
            return Err(Error::config(
                "the URL must be http(s)://host[/path], with no login or query",
            ));
        }
        Ok(url)
    }
}
