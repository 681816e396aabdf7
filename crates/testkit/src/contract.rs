use std::{collections::BTreeSet, fmt, time::Duration};

use futures::{FutureExt, future::LocalBoxFuture};
use markirovka_core::{Environment, ErrorKind, Result};
use markirovka_http::HttpOptions;

use crate::{
    Canned, CannedServer, Fixture, SECRET,
    hostile::{self, Expect, MAX_REPLY},
    mutate::mutations,
};

/// What a contract builds its client from.
#[derive(Debug)]
pub struct Setup {
    /// The harness's server.
    pub environment: Environment,
    /// Options with no retries and a small limit on replies.
    pub http: HttpOptions,
    /// Whether the reply will be XML.
    pub xml: bool,
}

type Call<C> = Box<dyn Fn(C) -> LocalBoxFuture<'static, Result<String>>>;

/// Every operation of one adapter, each with a call that uses all its parameters.
pub struct Contract<C> {
    system: &'static str,
    client: Box<dyn Fn(Setup) -> C>,
    calls: Vec<(&'static str, Call<C>)>,
    asides: Vec<(&'static str, &'static str, Canned)>,
    ignored: Vec<(&'static str, &'static str)>,
    untyped: Vec<&'static str>,
    may_be_empty: Vec<&'static str>,
}

impl<C> Contract<C> {
    /// A contract for the fixtures of `system`. A client is built anew for every call.
    pub fn new(system: &'static str, client: impl Fn(Setup) -> C + 'static) -> Self {
        let client = Box::new(client);
        let (calls, asides, ignored) = (Vec::new(), Vec::new(), Vec::new());
        Self {
            system,
            client,
            calls,
            asides,
            ignored,
            untyped: Vec::new(),
            may_be_empty: Vec::new(),
        }
    }

    /// Adds a call of the operation `name`, which is also the folder of its fixtures. The first call
    /// of a name gets the fixtures; further ones only add to its request snapshot.
    #[must_use]
    pub fn operation<T: fmt::Debug, F>(
        mut self,
        name: &'static str,
        call: impl Fn(C) -> F + 'static,
    ) -> Self
    where
        F: Future<Output = Result<T>> + 'static,
    {
        let shown = move |client| {
            call(client).map(|result| result.map(|v| format!("{v:#?}"))).boxed_local()
        };
        self.calls.push((name, Box::new(shown)));
        self
    }

    /// Answers requests that hold `text` with `reply`, except while `operation` itself is tested.
    /// This is for a login that comes before every call.
    #[must_use]
    pub fn aside(mut self, operation: &'static str, text: &'static str, reply: Canned) -> Self {
        self.asides.push((operation, text, reply));
        self
    }

    /// Lets `operation`, or any for `*`, drop the field whose path ends with `path`.
    #[must_use]
    pub fn ignore(mut self, operation: &'static str, path: &'static str) -> Self {
        self.ignored.push((operation, path));
        self
    }

    /// Says that `operation` returns plain bytes, so that any whole 200 is a good reply.
    #[must_use]
    pub fn untyped(mut self, operation: &'static str) -> Self {
        self.untyped.push(operation);
        self
    }

    /// Says that an empty 200 is a documented reply of `operation`.
    #[must_use]
    pub fn may_be_empty(mut self, operation: &'static str) -> Self {
        self.may_be_empty.push(operation);
        self
    }

    /// The names of the operations, each once.
    pub fn operations(&self) -> BTreeSet<&'static str> {
        self.calls.iter().map(|(name, _)| *name).collect()
    }

    /// For each operation, a snapshot's name and the requests that its calls send.
    pub async fn requests(&self) -> Vec<(String, String)> {
        let mut snapshots = Vec::new();
        for (operation, fixture) in self.good_fixtures().await {
            let server = self.server(operation).await;
            for (_, call) in self.calls.iter().filter(|(name, _)| *name == operation) {
                drop(self.run(&server, call, fixture.reply(), &fixture).await);
            }
            let requests = server.take_requests();
            assert!(!requests.is_empty(), "{operation} sent nothing");
            snapshots.push((format!("request.{operation}"), requests.join("\n\n")));
        }
        snapshots
    }

    /// For each fixture, a snapshot's name and the typed result or the error.
    pub async fn replies(&self) -> Vec<(String, String)> {
        let mut snapshots = Vec::new();
        for fixture in Fixture::all(self.system) {
            let server = self.server(&fixture.operation).await;
            snapshots.push((
                format!("reply.{}", fixture.label()),
                self.shown(&server, fixture.reply(), &fixture).await,
            ));
        }
        snapshots
    }

    /// Fails if changing a field of a 2xx fixture changes nothing in the result, unless that field
    /// is listed as ignored.
    pub async fn assert_no_field_is_dropped(&self) {
        let mut dropped = Vec::new();
        for fixture in Fixture::all(self.system).iter().filter(|fixture| fixture.is_success()) {
            let server = self.server(&fixture.operation).await;
            let original = self.shown(&server, fixture.reply(), fixture).await;
            'fields: for (path, bodies) in mutations(fixture) {
                let applies = |name| name == "*" || name == fixture.operation;
                if self
                    .ignored
                    .iter()
                    .any(|(name, ignored)| applies(*name) && path.ends_with(ignored))
                {
                    continue;
                }
                for body in bodies {
                    if self.shown(&server, fixture.reply_with(body), fixture).await != original {
                        continue 'fields;
                    }
                }
                dropped.push(format!("{}: {path}", fixture.label()));
            }
        }
        assert!(dropped.is_empty(), "fields are dropped:\n{}", dropped.join("\n"));
    }

    /// Sends every operation broken replies. None may panic, hang, lose the status, leak the
    /// secret, or pass for data.
    pub async fn assert_hostile_replies_are_survived(&self) {
        let mut faults = Vec::new();
        for (operation, fixture) in self.good_fixtures().await {
            let (server, call) = (self.server(operation).await, self.call(operation));
            let original = self.run(&server, call, fixture.reply(), &fixture).await.ok();
            let typed = !self.untyped.contains(&operation);
            for (name, reply, expect) in hostile::replies(&fixture) {
                let status = reply.status;
                let fault = match (self.run(&server, call, reply, &fixture).await, expect) {
                    (Err(error), _) if format!("{error:?}").contains(SECRET) => "leaks the secret",
                    (Err(error), _) if error.status() != Some(status) => "loses the status",
                    (result, Expect::SameResult)
                        if typed && result.as_ref().ok() != original.as_ref() =>
                    {
                        "changes the result"
                    }
                    (Ok(_), Expect::Error) => "passes",
                    (Ok(_), Expect::ErrorIfTyped) if typed => "passes",
                    (Ok(_), Expect::ErrorIfNeverEmpty)
                        if typed && !self.may_be_empty.contains(&operation) =>
                    {
                        "passes"
                    }
                    _ => continue,
                };
                faults.push(format!("{operation}: {name} {fault}"));
            }
        }
        assert!(faults.is_empty(), "hostile replies:\n{}", faults.join("\n"));
    }

    /// The operations that end in `OutcomeUnknown` after a 502, and are sent once only. Compare
    /// them with the manual's writes.
    pub async fn unrepeatable_operations(&self) -> Vec<&'static str> {
        let mut writes = Vec::new();
        for (operation, fixture) in self.good_fixtures().await {
            let server = self.server(operation).await;
            let result =
                self.run(&server, self.call(operation), Canned::json(502, ""), &fixture).await;
            if result.is_err_and(|error| error.kind() == ErrorKind::OutcomeUnknown) {
                assert_eq!(server.take_requests().len(), 1, "{operation} was sent again");
                writes.push(operation);
            }
        }
        writes
    }

    /// For each operation, a fixture that it decodes: JSON if there is one.
    async fn good_fixtures(&self) -> Vec<(&'static str, Fixture)> {
        let mut fixtures = Fixture::all(self.system);
        fixtures
            .sort_by_key(|fixture| (fixture.format != "json", !fixture.case.starts_with("manual")));
        let mut chosen = Vec::new();
        'operations: for operation in self.operations() {
            let server = self.server(operation).await;
            for fixture in fixtures.iter().filter(|f| f.operation == operation && f.is_success()) {
                if self.run(&server, self.call(operation), fixture.reply(), fixture).await.is_ok() {
                    chosen.push((operation, fixture.clone()));
                    continue 'operations;
                }
            }
            panic!("{operation} has no 2xx fixture that it decodes; its reply snapshots say why");
        }
        chosen
    }

    fn call(&self, operation: &str) -> &Call<C> {
        let call = self.calls.iter().find(|(name, _)| *name == operation);
        &call.unwrap_or_else(|| panic!("there are fixtures for {operation}, but no call")).1
    }

    async fn server(&self, operation: &str) -> CannedServer {
        let server = CannedServer::start(Canned::json(500, "")).await;
        for (_, text, reply) in self.asides.iter().filter(|(name, ..)| *name != operation) {
            server.aside(text, reply.clone());
        }
        server
    }

    async fn shown(&self, server: &CannedServer, reply: Canned, fixture: &Fixture) -> String {
        let result = self.run(server, self.call(&fixture.operation), reply, fixture).await;
        result.unwrap_or_else(|error| format!("Err({error:?})"))
    }

    async fn run(
        &self,
        server: &CannedServer,
        call: &Call<C>,
        reply: Canned,
        of: &Fixture,
    ) -> Result<String> {
        server.set(reply);
        let client = (self.client)(Setup {
            environment: Environment::url(server.url()),
            http: HttpOptions::default().retries(0).max_reply_size(MAX_REPLY),
            xml: of.format == "xml",
        });
        let finished = tokio::time::timeout(Duration::from_secs(120), call(client)).await;
        finished.unwrap_or_else(|_| panic!("{} hangs", of.operation))
    }
}

impl<C> fmt::Debug for Contract<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Contract({})", self.system)
    }
}
