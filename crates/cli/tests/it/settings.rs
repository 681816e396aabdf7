use std::io::{BufRead, BufReader};

use markirovka_sandbox::{Fault, kmt};

use crate::{GTIN, User};

#[test]
fn a_flag_wins_over_the_environment_and_that_over_the_file() {
    let mut user = User::new();
    let [in_file, in_environment, in_flag] = [(); 3].map(|()| user.kmt());
    user.variables.clear();
    user.write(
        "markirovka.toml",
        format!("[kmt]\nurl = \"{}\"\napi_key = \"{}\"", in_file.url(), kmt::API_KEY),
    );
    user.run("api ru GET /v3/categories").ok().says("cat_id");
    user.set("KMT_URL", in_environment.url());
    user.run("api ru GET /v3/categories").ok();
    user.run(&format!("--set kmt.url={} api ru GET /v3/categories", in_flag.url())).ok();
    assert_eq!([in_file, in_environment, in_flag].map(|server| server.requests().len()), [1, 1, 1]);
}

#[test]
fn wrong_usage_or_settings_is_status_2_and_says_what_to_set() {
    let user = User::new();
    let cases = [
        ("publish products.csv --to ru", "no environment is chosen: set MARKIROVKA_KMT_ENV"),
        ("--set kmt.env=prod product list --from ru", "must be production or test"),
        (
            "--set kmt.url=http://127.0.0.1 product list --from ru",
            "kmt has no credentials: set MARKIROVKA_KMT_API_KEY",
        ),
        ("--set kmt.api_key=x doctor", "so it is no flag"),
        ("--set kmt.timeuot=5 doctor", "did you mean kmt.timeout?"),
        ("--config absent.toml doctor", "absent.toml"),
        ("doctor", "no system has settings"),
        ("--sandbox publish absent.csv --to ru", "absent.csv"),
        ("--sandbox publish products.csv --to asl", "asl takes no cards"),
        ("--sandbox product get 4609999000014 --from ru", "the check digit is 4, not 3"),
    ];
    for (line, text) in cases {
        user.run(line).exits(2).says(text);
    }
    user.write("markirovka.toml", "[kmt]\napi_key = hunter2");
    let broken = user.run("doctor").exits(2).says("markirovka.toml: line 2");
    assert!(!broken.err.contains("hunter2"));
}

#[test]
fn a_write_to_production_asks_first() {
    let mut user = User::new();
    let (kmt, asl) = (user.kmt(), user.asl());
    // The simulators stay the address; this only says what they are to be taken for.
    for (name, value) in
        [("KMT_ENV", "production"), ("KMT_SIGNER", "none"), ("ASL_ENV", "production")]
    {
        user.set(name, value);
    }
    let order = format!("codes order --gtin {GTIN} --quantity 1 --group water --ref a");
    for line in ["publish products.csv --to ru", "api ru GET /v3/generate-gtins?quantity=1", &order]
    {
        user.run(line).exits(2).says("confirm with --yes");
    }
    assert_eq!(kmt.requests().len() + asl.requests().len(), 0);
    user.run("plan products.csv --to ru").ok();
    user.run("--yes publish products.csv --to ru").ok();

    user.set("KMT_ENV", "test");
    user.run("plan products.csv --to ru")
        .exits(2)
        .says("this store was used with kmt.env = production");
    user.run("--sandbox --store markirovka.db codes stock").exits(2).says("keep a separate store");
}

#[test]
fn a_key_reaches_no_output_log_or_recording() {
    let mut user = User::new();
    let kmt = user.kmt();
    user.set("LOG", "trace");
    user.set("KMT_RETRIES", 0);
    kmt.script(Fault::drop_reply().after(1));
    let run = user.run("--record tape plan products.csv --to ru").exits(1).says("attempt failed");
    let folders = user
        .path("tape/kmt")
        .read_dir()
        .unwrap()
        .flat_map(|folder| folder.unwrap().path().read_dir().unwrap());
    let recordings: String =
        folders.map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap()).collect();
    assert!(recordings.contains("apikey=[redacted]"));
    assert!(![run.out, run.err, recordings].concat().contains(kmt::API_KEY));
}

#[test]
fn doctor_checks_each_system_and_writes_nothing() {
    let mut user = User::new();
    let (kmt, rmt) = (user.kmt(), user.rmt());
    user.set("RMT_TOKEN", "stale");
    let checks = user.run("--json doctor").exits(1).fields(&["system", "check", "result"]);
    let expected = [
        "kmt settings ok",
        "kmt reachability ok",
        "kmt credentials ok",
        "kmt quota ok",
        "kmt signature ok",
        "rmt settings ok",
        "rmt reachability ok",
        "rmt credentials failed",
        "rmt signature ok",
    ];
    assert_eq!(checks, expected);
    assert!(
        kmt.requests()
            .iter()
            .chain(&rmt.requests())
            .all(|request| request.method == "GET" || request.path == "/v3/mark-check")
    );
    assert!(!user.path("markirovka.db").exists());
    user.run("--sandbox doctor").ok().says("api key").says("expires on");
}

#[test]
fn sandbox_serve_prints_the_settings_that_reach_it() {
    let mut user = User::new();
    let mut server = user.spawn("--json sandbox serve");
    for line in BufReader::new(server.stdout.take().unwrap()).lines().take(5) {
        let mut settings: std::collections::BTreeMap<String, String> =
            serde_json::from_str(&line.unwrap()).unwrap();
        let system = settings.remove("system").unwrap();
        settings
            .into_iter()
            .for_each(|(name, value)| user.set(&format!("{system}_{name}").to_uppercase(), value));
    }
    let checks = user.run("--json doctor");
    server.kill().and_then(|()| server.wait()).unwrap();
    assert_eq!(
        checks.ok().fields(&["check"]).iter().filter(|check| *check == "credentials").count(),
        5
    );
}

#[test]
fn completions_name_the_commands() {
    User::new().run("completions bash").ok().says("aggregated");
}
