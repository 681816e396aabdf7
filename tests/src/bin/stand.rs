//! Runs the conformance suite's read-only part against an operator's test environment:
//!
//! ```text
//! STAND_URL=https://… STAND_SECRET=… cargo run -p markirovka-tests --bin stand -- kmt
//! ```
//!
//! `STAND_SECRET` is the API key, RMT's token, or Sfera's password, which also needs `STAND_LOGIN`.
//! One request is made with a wrong credential, and the account's cards are listed whole.

use std::{env, error::Error};

use markirovka::{
    Asl, Environment, HttpOptions, Ismpt, Kmt, Natcat, Nkt, ProductSource, Rmt, Sfera,
};
use markirovka_tests::{conformance::Suite, rig::Connect};

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    let setting = |name: &str| env::var(name).map_err(|_| format!("{name} is not set"));
    let (system, url) = (env::args().nth(1).unwrap_or_default(), setting("STAND_URL")?);
    let client = |secret: &str| -> Result<Box<dyn ProductSource>, Box<dyn Error>> {
        let (http, environment) = (HttpOptions::default(), Environment::url(&url));
        Ok(match system.as_str() {
            "kmt" => Box::new(Kmt::connect(&url, secret, http)),
            "nkt" => Box::new(Nkt::connect(&url, secret, http)),
            "natcat" => Box::new(Natcat::connect(&url, secret, http)),
            "rmt" => Box::new(Rmt::connect(&url, secret, http)),
            "asl" => Box::new(Asl::builder().environment(environment).api_key(secret).build()?),
            "ismpt" => Box::new(Ismpt::builder().environment(environment).api_key(secret).build()?),
            "sfera" => Box::new(
                Sfera::builder()
                    .environment(environment)
                    .login(setting("STAND_LOGIN")?)
                    .password(secret)
                    .build()?,
            ),
            _ => return Err("name a system: kmt, nkt, natcat, rmt, asl, ismpt or sfera".into()),
        })
    };
    let mut suite = Suite::default();
    suite
        .read_only(&*client(&setting("STAND_SECRET")?)?, &*client("not-the-credential")?, None)
        .await;
    suite.finish().iter().for_each(|check| println!("passed: {check}"));
    Ok(())
}
