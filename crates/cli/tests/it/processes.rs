//! Real processes: killed half-way, and racing each other.

use std::{collections::BTreeSet, time::Duration};

use markirovka_sandbox::{Control, Fault};

use crate::{GTIN, Run, User};

/// Kills the program once the service has carried out its request number `step`, before the reply.
/// False if it ended without making that many.
fn kill_at(user: &User, control: &Control, step: usize, line: &str) -> bool {
    control.clear_requests();
    control.script(Fault::delay(Duration::from_secs(3600)).after(step));
    let mut child = user.spawn(line);
    while control.requests().len() <= step && child.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    control.clear_faults() == 0
}

fn user() -> User {
    let mut user = User::new();
    // One request at a time, and a simulator shows each at once, so none can arrive late.
    for (name, value) in [("SETTLE_TIME", 0), ("KMT_CONCURRENCY", 1), ("RMT_CONCURRENCY", 1)] {
        user.set(name, value);
    }
    user.few(2);
    user
}

#[test]
fn publish_killed_at_any_request_creates_no_card_twice() {
    for target in ["ru", "uz"] {
        let line = format!("publish few.csv --to {target} --wait");
        let survives = |step: &usize| {
            let mut user = user();
            let (kmt, rmt) = (user.kmt(), user.rmt());
            let was_killed = kill_at(&user, if target == "ru" { &kmt } else { &rmt }, *step, &line);
            user.run(&line).ok().says("Cards: 2 published.");
            let creations = [GTIN, "04609999000020"]
                .map(|gtin| kmt.state().creations(gtin) + rmt.state().creations(gtin));
            assert_eq!(creations, [1, 1], "{target}, step {step}");
            was_killed
        };
        assert!((0..).take_while(survives).count() > 8);
    }
}

#[test]
fn an_order_or_a_report_killed_at_any_request_is_made_once() {
    let order = format!("codes order --gtin {GTIN} --quantity 40 --group water --ref a");
    let report = "codes report applied --job a --country RU --expires 2999-01-01";
    let survives = |step: &usize| {
        let mut user = user();
        let asl = user.asl();
        let was_killed = kill_at(&user, &asl, *step, &order);
        user.run(&order).ok();
        user.run(&format!("codes take --gtin {GTIN} --count 40 --job a -o a.txt")).ok();
        let was_killed = kill_at(&user, &asl, *step, report) || was_killed;
        user.run(report).ok();
        let state = asl.state();
        assert!(user.read("a.txt").lines().eq(state.issued_codes()), "step {step}");
        assert_eq!((state.orders().len(), state.documents().len()), (1, 1), "step {step}");
        was_killed
    };
    assert!((0..).take_while(survives).count() > 4);
}

#[test]
fn a_killed_sync_resumes() {
    let mut user = user();
    let kmt = user.kmt();
    kmt.state().seed(
        1_500,
        chrono::Utc::now() - chrono::TimeDelta::days(90),
        Duration::from_secs(60),
    );
    assert!(kill_at(&user, &kmt, 50, "sync --from ru"));
    kmt.clear_requests();
    assert_eq!(user.run("--json sync --from ru").ok().fields(&["total"]), ["1500"]);
    assert!(kmt.requests().len() < 30);
}

fn processes_at_once_share_one_store(mut user: User) {
    let (asl, kmt) = (user.asl(), user.kmt());
    let at_once = |lines: Vec<String>| -> Vec<_> {
        let children: Vec<_> = lines.iter().map(|line| user.spawn(line)).collect();
        children.into_iter().map(|child| Run::of(child).ok()).collect()
    };
    at_once(vec![format!("codes order --gtin {GTIN} --quantity 800 --group water --ref a"); 2]);
    at_once(vec!["publish products.csv --to ru --wait".to_owned(); 2]);
    let feeds = kmt.requests().iter().filter(|request| request.path == "/v3/feed").count();
    assert_eq!((asl.state().orders().len(), feeds), (1, 1));

    at_once(
        (0..8)
            .map(|line| format!("codes take --gtin {GTIN} --count 100 --job {line} -o {line}.txt"))
            .collect(),
    );
    let printed: String = (0..8).map(|line| user.read(&format!("{line}.txt"))).collect();
    assert_eq!(
        printed.lines().map(String::from).collect::<BTreeSet<_>>(),
        asl.state().issued_codes().collect()
    );
    assert_eq!(printed.lines().count(), 800);
}

#[test]
fn eight_processes_share_a_sqlite_store() {
    processes_at_once_share_one_store(User::new());
}

#[test]
#[ignore = "needs a PostgreSQL server at MARKIROVKA_TEST_POSTGRES, and psql"]
fn eight_processes_share_a_postgres_store() {
    let (mut user, server) = (User::new(), std::env::var("MARKIROVKA_TEST_POSTGRES").unwrap());
    let name = format!("processes_{}", chrono::Utc::now().timestamp_micros());
    let mut psql = std::process::Command::new("psql");
    assert!(
        psql.args([&format!("{server}/postgres"), "-qc", &format!("CREATE DATABASE {name}")])
            .status()
            .unwrap()
            .success()
    );
    user.set("STORE", format!("{server}/{name}"));
    processes_at_once_share_one_store(user);
}
