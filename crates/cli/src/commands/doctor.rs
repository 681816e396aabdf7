use chrono::{DateTime, TimeDelta, Utc};
use markirovka::{
    Error, ErrorKind, Result, SignatureKind, Signer, SignerExt, signers::certificate_expiry,
    text::count,
};
use serde::Serialize;

use crate::{
    app::{App, Ending},
    client::Client,
    output::word,
    systems::System,
};

/// It has the form that enveloped signatures need, and states nothing.
const TRIAL: &[u8] = "<trial>markirovka doctor: пробная подпись</trial>".as_bytes();
const NOTICE: TimeDelta = TimeDelta::days(30);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
enum Finding {
    Ok,
    Warning,
    Failed,
}

#[derive(Serialize)]
struct Check {
    system: &'static str,
    check: &'static str,
    result: Finding,
    detail: String,
}

struct Checks {
    system: System,
    done: Vec<Check>,
}

pub(super) async fn run(app: &App) -> Result<Ending> {
    let mut all = Vec::new();
    for system in System::all().filter(|system| app.is_configured(*system)) {
        app.progress.step(system.name, "checking", 0, None);
        let mut checks = Checks { system, done: Vec::new() };
        match app.client(system).await {
            Ok(client) => {
                checks.note("settings", Finding::Ok, client.installation.name());
                let failure = checks.service(&client).await;
                // A signer that has just failed at the login is not asked again.
                if !matches!(failure, Some(ErrorKind::Signer(_))) {
                    checks.signer(&client).await;
                }
            }
            Err(error) => checks.note("settings", Finding::Failed, error),
        }
        all.extend(checks.done);
    }
    if all.is_empty() {
        return Err(Error::config(
            "no system has settings: write markirovka.toml, or try --sandbox",
        ));
    }
    app.output.rows(&all, ["system", "check", "result", "detail"], |check| {
        [
            check.system.into(),
            check.check.replace('_', " "),
            word(&check.result),
            check.detail.clone(),
        ]
    })?;
    let failed: Vec<_> = all.iter().filter(|check| check.result == Finding::Failed).collect();
    match failed.iter().find(|check| check.check == "settings") {
        Some(check) => Err(Error::config(format!("the settings of {} are wrong", check.system))),
        None => Ok(Ending::of(failed.is_empty())),
    }
}

impl Checks {
    fn note(&mut self, check: &'static str, result: Finding, detail: impl ToString) {
        self.done.push(Check {
            system: self.system.name,
            check,
            result,
            detail: detail.to_string(),
        });
    }

    /// Gives the kind of the failure, if there was one.
    async fn service(&mut self, client: &Client) -> Option<ErrorKind> {
        let health = client.connection.health().await;
        let check = match health.as_ref().map_err(Error::kind) {
            Err(ErrorKind::RateLimited) => "quota",
            Ok(_) | Err(ErrorKind::Unauthorized | ErrorKind::Forbidden | ErrorKind::Signer(_)) => {
                "credentials"
            }
            Err(_) => "reachability",
        };
        if check != "reachability" {
            self.note("reachability", Finding::Ok, "the service answers");
        }
        let health = match health {
            Ok(health) => health,
            Err(error) => {
                self.note(check, Finding::Failed, &error);
                return Some(error.kind());
            }
        };
        self.note("credentials", Finding::Ok, "accepted");
        for quota in health.quotas {
            let left = quota.limit.saturating_sub(quota.used);
            let result = if left == 0 { Finding::Warning } else { Finding::Ok };
            self.note(
                "quota",
                result,
                format_args!("{}: {left} of {} requests left", quota.name, quota.limit),
            );
        }
        for balance in health.balances {
            let result = if balance.hundredths > 0 { Finding::Ok } else { Finding::Warning };
            let sign = if balance.hundredths < 0 { "-" } else { "" };
            let hundredths = balance.hundredths.unsigned_abs();
            let amount = format!("{sign}{}.{:02}", hundredths / 100, hundredths % 100);
            self.note(
                "balance",
                result,
                format_args!("{}: {amount} {}", balance.group, balance.currency),
            );
        }
        if let Some(end) = health.credential_expires_at {
            self.expiry("api_key", end);
        }
        None
    }

    async fn signer(&mut self, client: &Client) {
        let needed =
            client.sink().map(|sink| sink.feed_capabilities().signatures).unwrap_or_default();
        match &client.signer {
            None if needed.is_empty() => {}
            None => self.note(
                "signature",
                Finding::Warning,
                "no signer is set, so cards will wait for a signature",
            ),
            Some(signer) => {
                if let Err(error) = self.trial(&**signer, &needed).await {
                    self.note("signature", Finding::Failed, error);
                }
            }
        }
    }

    async fn trial(&mut self, signer: &dyn Signer, needed: &[SignatureKind]) -> Result<()> {
        let abilities = signer.capabilities();
        let kind = abilities.choose(if needed.is_empty() {
            &[SignatureKind::Detached]
        } else {
            needed
        })?;
        let signature = signer.sign_one(kind, TRIAL).await?;
        self.note(
            "signature",
            Finding::Ok,
            format_args!("{} made a trial signature ({kind})", abilities.name),
        );
        if let Some(end) = signer.expires_at().await?.or_else(|| certificate_expiry(&signature)) {
            self.expiry("certificate", end);
        }
        Ok(())
    }

    fn expiry(&mut self, check: &'static str, end: DateTime<Utc>) {
        let left = end - Utc::now();
        let day = end.date_naive();
        if left <= TimeDelta::zero() {
            return self.note(check, Finding::Failed, format_args!("expired on {day}"));
        }
        let result = if left < NOTICE { Finding::Warning } else { Finding::Ok };
        self.note(
            check,
            result,
            format_args!("expires on {day}, in {}", count(left.num_days(), "day", "days")),
        );
    }
}
