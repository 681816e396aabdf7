use std::path::{Path, PathBuf};

use crate::Canned;

/// The workspace's `fixtures` folder.
pub fn fixtures_dir() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures")
}

/// One file `<system>/<operation>/<origin>-<case>.<status>.<format>`.
#[derive(Debug, Clone)]
pub struct Fixture {
    /// The operation's name.
    pub operation: String,
    /// `<origin>-<case>`.
    pub case: String,
    /// The HTTP status.
    pub status: u16,
    /// `json`, `xml`, `txt` or `bin`.
    pub format: String,
    /// The reply's body.
    pub body: Vec<u8>,
}

impl Fixture {
    /// All fixtures of `system`, sorted by operation and file name.
    pub fn all(system: &str) -> Vec<Self> {
        let operations =
            sorted(&fixtures_dir().join(system)).into_iter().filter(|path| path.is_dir());
        let files = operations.flat_map(|folder| sorted(&folder));
        files
            .filter(|file| file.extension().is_some_and(|e| e != "request"))
            .map(|f| Self::read(&f))
            .collect()
    }

    /// The fixture `file` of `operation`.
    pub fn named(system: &str, operation: &str, file: &str) -> Self {
        Self::read(&fixtures_dir().join(system).join(operation).join(file))
    }

    /// The fixture as a reply.
    pub fn reply(&self) -> Canned {
        self.reply_with(self.body.clone())
    }

    pub(crate) fn reply_with(&self, body: impl Into<Vec<u8>>) -> Canned {
        let content_type = match self.format.as_str() {
            "json" => "application/json; charset=utf-8",
            "xml" => "application/xml; charset=utf-8",
            "txt" => "text/plain; charset=utf-8",
            _ => "application/octet-stream",
        };
        Canned::new(self.status, content_type, body)
    }

    pub(crate) fn is_success(&self) -> bool {
        (200..300).contains(&self.status)
    }

    pub(crate) fn label(&self) -> String {
        format!("{}.{}.{}.{}", self.operation, self.case, self.status, self.format)
    }

    fn read(path: &Path) -> Self {
        let name = |path: &Path| path.file_name().unwrap().to_str().unwrap().to_owned();
        let file = name(path);
        let [case, status, format] = file.split('.').collect::<Vec<_>>()[..] else {
            panic!("{} is not named <origin>-<case>.<status>.<format>", path.display());
        };
        let has_origin =
            ["manual", "made-up", "recorded"].iter().any(|origin| case.starts_with(origin));
        assert!(has_origin, "{} does not say where it comes from", path.display());
        Self {
            operation: name(path.parent().unwrap()),
            case: case.to_owned(),
            status: status.parse().unwrap(),
            format: format.to_owned(),
            body: std::fs::read(path).unwrap_or_else(|error| panic!("{}: {error}", path.display())),
        }
    }
}

fn sorted(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}
