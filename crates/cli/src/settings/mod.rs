//! Settings come from flags, then `MARKIROVKA_<SYSTEM>_<SETTING>`, then `markirovka.toml`.

mod file;
mod names;

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
    str::FromStr,
    time::Duration,
};

use markirovka::{Error, Result, Secret};
pub(crate) use names::{CERTIFICATE_LOGIN, SIGNER, variable};

use crate::{flags::Global, systems::System};

const DEFAULT_FILE: &str = "markirovka.toml";

#[derive(Default)]
struct Layer {
    values: BTreeMap<String, String>,
    /// What its paths are relative to.
    folder: PathBuf,
}

/// The layers, the one that wins first.
pub(crate) struct Settings(Vec<Layer>);

impl Settings {
    pub(crate) fn load(global: &Global) -> Result<Self> {
        let mut flags = Layer::default();
        for assignment in &global.set {
            let (name, value) = assignment
                .split_once('=')
                .ok_or_else(|| Error::config("--set takes NAME=VALUE"))?;
            let name = name.trim().to_lowercase();
            names::check(&name)?;
            if names::is_secret(&name) {
                return Err(Error::config(format!(
                    "{name} may hold a secret, so it is no flag; set {}",
                    variable(&name)
                )));
            }
            flags.values.insert(name, value.to_owned());
        }
        flags.values.extend(global.store.clone().map(|store| ("store".to_owned(), store)));

        let in_environment =
            |name: String| std::env::var(variable(&name)).ok().map(|value| (name, value));
        let environment = Layer {
            values: names::all().into_iter().filter_map(in_environment).collect(),
            ..Layer::default()
        };
        let path =
            global.config.as_deref().or(Some(Path::new(DEFAULT_FILE)).filter(|path| path.exists()));
        let file = path
            .map(|path| file::read(path).map_err(|error| error.context(path.display())))
            .transpose()?;
        let mut layers = vec![flags, environment, file.unwrap_or_default()];
        for layer in &mut layers {
            layer.values.retain(|_, value| !value.trim().is_empty());
        }
        Ok(Self(layers))
    }

    /// Just these values, with no flags, environment or file.
    pub(crate) fn only(values: impl IntoIterator<Item = (String, String)>) -> Self {
        Self(vec![Layer { values: values.into_iter().collect(), ..Layer::default() }])
    }

    /// The settings that belong to no system.
    pub(crate) fn general(&self) -> Section<'_> {
        Section { layers: &self.0, prefix: String::new() }
    }

    pub(crate) fn of(&self, system: System) -> Section<'_> {
        Section { layers: &self.0, prefix: format!("{system}.") }
    }
}

pub(crate) struct Section<'a> {
    layers: &'a [Layer],
    prefix: String,
}

impl<'a> Section<'a> {
    pub(crate) fn is_empty(&self) -> bool {
        !self
            .layers
            .iter()
            .flat_map(|layer| layer.values.keys())
            .any(|name| name.starts_with(&self.prefix))
    }

    /// Only the first layer that has any of `names`, for settings that replace each other.
    pub(crate) fn first_with(&self, names: &[&str]) -> Self {
        let has_any =
            |layer: &Layer| names.iter().any(|name| layer.values.contains_key(&self.full(name)));
        let layers =
            self.layers.iter().find(|layer| has_any(layer)).map_or(&[][..], std::slice::from_ref);
        Self { layers, prefix: self.prefix.clone() }
    }

    pub(crate) fn text(&self, name: &str) -> Option<&'a str> {
        self.find(name).map(|(_, value)| value.trim())
    }

    pub(crate) fn secret(&self, name: &str) -> Option<Secret> {
        // A password may end in a space, but a line end can only be a slip.
        self.find(name).map(|(_, value)| value.trim_end_matches(['\r', '\n']).into())
    }

    pub(crate) fn path(&self, name: &str) -> Option<PathBuf> {
        self.find(name).map(|(layer, value)| layer.folder.join(value.trim()))
    }

    pub(crate) fn required_text(&self, name: &str) -> Result<&'a str> {
        self.text(name).ok_or_else(|| self.missing(name))
    }

    pub(crate) fn required_secret(&self, name: &str) -> Result<Secret> {
        self.secret(name).ok_or_else(|| self.missing(name))
    }

    pub(crate) fn required_path(&self, name: &str) -> Result<PathBuf> {
        self.path(name).ok_or_else(|| self.missing(name))
    }

    pub(crate) fn number<T: FromStr>(&self, name: &str) -> Result<Option<T>> {
        self.text(name)
            .map(|text| text.parse().map_err(|_| self.wrong(name, "a number")))
            .transpose()
    }

    pub(crate) fn flag(&self, name: &str) -> Result<Option<bool>> {
        self.text(name)
            .map(|text| text.to_lowercase().parse().map_err(|_| self.wrong(name, "true or false")))
            .transpose()
    }

    pub(crate) fn seconds(&self, name: &str) -> Result<Option<Duration>> {
        let duration =
            |seconds: f64| Duration::try_from_secs_f64(seconds).ok().filter(|_| seconds <= 1e8);
        self.number(name)?
            .map(|seconds| duration(seconds).ok_or_else(|| self.wrong(name, "a number of seconds")))
            .transpose()
    }

    /// A JSON array, or words with spaces between them.
    pub(crate) fn list(&self, name: &str) -> Result<Vec<String>> {
        match self.text(name).unwrap_or_default() {
            array if array.starts_with('[') => {
                serde_json::from_str(array).map_err(|_| self.wrong(name, "a list of texts"))
            }
            words => Ok(words.split_whitespace().map(Into::into).collect()),
        }
    }

    pub(crate) fn missing(&self, name: &str) -> Error {
        Error::config(format!("{} is not set", self.describe(name)))
    }

    pub(crate) fn wrong(&self, name: &str, expected: &str) -> Error {
        Error::config(format!("{} must be {expected}", self.describe(name)))
    }

    /// Both ways to give the setting.
    pub(crate) fn describe(&self, name: &str) -> String {
        format!("{} ({} in {DEFAULT_FILE})", variable(&self.full(name)), self.full(name))
    }

    fn full(&self, name: &str) -> String {
        format!("{}{name}", self.prefix)
    }

    fn find(&self, name: &str) -> Option<(&'a Layer, &'a String)> {
        self.layers.iter().find_map(|layer| Some((layer, layer.values.get(&self.full(name))?)))
    }
}
