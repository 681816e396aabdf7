//! The real program, against its own sandbox or against simulators that the test controls.

#![cfg(test)]

mod codes;
mod files;
#[cfg(unix)]
mod gost;
mod labels;
mod processes;
mod publishing;
mod release;
#[cfg(unix)]
mod russia;
mod settings;
mod stock;
#[cfg(unix)]
mod walks;

use std::{
    fs,
    path::PathBuf,
    process::{Child, Command, Output, Stdio},
};

use markirovka_sandbox::{Server, StandIn, asl, kmt, rmt};
use serde_json::Value;
use tempfile::TempDir;

const GTIN: &str = "04609999000013";

/// A user's folder and environment, with the sample sheet in it.
struct User {
    folder: TempDir,
    variables: Vec<(String, String)>,
    /// Runs the simulators while the test waits for the program.
    runtime: tokio::runtime::Runtime,
}

/// A finished run.
#[derive(Debug)]
struct Run {
    status: Option<i32>,
    out: String,
    err: String,
}

impl User {
    fn new() -> Self {
        let runtime = tokio::runtime::Builder::new_multi_thread()
            .worker_threads(1)
            .enable_all()
            .build()
            .unwrap();
        let mut user =
            Self { folder: tempfile::tempdir().unwrap(), variables: Vec::new(), runtime };
        user.set("POLL_INTERVAL", "0.02");
        user.run("sample").ok();
        user
    }

    /// Sets `MARKIROVKA_<name>`.
    fn set(&mut self, name: &str, value: impl ToString) {
        self.variables.push((format!("MARKIROVKA_{name}"), value.to_string()));
    }

    fn serve<S: StandIn>(
        &mut self,
        system: &str,
        state: S,
        settings: &[(&str, &str)],
    ) -> Server<S> {
        let server = self.runtime.block_on(Server::start(state)).unwrap();
        for (name, value) in [("URL", server.url())].iter().chain(settings) {
            self.set(&format!("{system}_{name}"), value);
        }
        server
    }

    fn kmt(&mut self) -> Server<kmt::KmtSandbox> {
        self.serve("KMT", Default::default(), &[("API_KEY", kmt::API_KEY), ("SIGNER", "sandbox")])
    }

    fn rmt(&mut self) -> Server<rmt::RmtSandbox> {
        self.serve("RMT", Default::default(), &[("TOKEN", rmt::TOKEN), ("SIGNER", "sandbox")])
    }

    fn asl(&mut self) -> Server<asl::AslSandbox> {
        let place = asl::BUSINESS_PLACE.to_string();
        let server: Server<asl::AslSandbox> = self.serve(
            "ASL",
            Default::default(),
            &[("API_KEY", asl::API_KEY), ("BUSINESS_PLACE", &place)],
        );
        server.state().set_rate_limit(None);
        server
    }

    /// Starts the program with the words of `line`, and none of the developer's own settings.
    fn spawn(&self, line: &str) -> Child {
        let mut command = Command::new(env!("CARGO_BIN_EXE_markirovka"));
        for (name, _) in std::env::vars_os()
            .filter(|(name, _)| name.to_string_lossy().starts_with("MARKIROVKA_"))
        {
            command.env_remove(name);
        }
        command
            .args(line.split_whitespace())
            .envs(self.variables.clone())
            .current_dir(&self.folder);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    fn run(&self, line: &str) -> Run {
        Run::of(self.spawn(line))
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Writes the sample sheet's header and first `rows` products to `few.csv`.
    fn few(&self, rows: usize) {
        self.write(
            "few.csv",
            self.read("products.csv").lines().take(rows + 1).collect::<Vec<_>>().join("\n"),
        );
    }
}

impl Run {
    fn of(child: Child) -> Self {
        let Output { status, stdout, stderr } = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: status.code(), out: text(stdout), err: text(stderr) }
    }

    #[track_caller]
    fn ok(self) -> Self {
        self.exits(0)
    }

    #[track_caller]
    fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{self:#?}");
        self
    }

    /// Checks that either stream holds `text`.
    #[track_caller]
    fn says(self, text: &str) -> Self {
        assert!(self.out.contains(text) || self.err.contains(text), "no {text:?} in {self:#?}");
        self
    }

    fn json(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// For each line of JSON, these fields with spaces between them.
    fn fields(&self, names: &[&str]) -> Vec<String> {
        let field = |line: &Value, name: &str| {
            line[name].as_str().map_or_else(|| line[name].to_string(), Into::into)
        };
        self.json()
            .iter()
            .map(|line| names.iter().map(|name| field(line, name)).collect::<Vec<_>>().join(" "))
            .collect()
    }
}
