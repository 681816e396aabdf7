//! What a store must keep across versions.

use futures::{FutureExt, TryStreamExt};
use markirovka::{
    ErrorKind, Step,
    workflows::{DocumentState, LocalCopy, State, Store},
};
use markirovka_tests::rig::{KmtRig, Place, gtin, sample};
use sqlx::{AssertSqlSafe, Connection, PgConnection, SqliteConnection};

use crate::{publish::problems, stock::codes_of};

const FROM_THE_FUTURE: &str = "INSERT INTO _sqlx_migrations (version, description, success, checksum, execution_time) \
                               SELECT 999, 'later', success, checksum, 0 FROM _sqlx_migrations WHERE version = 1";

crate::on_both_engines!(a_store_keeps_installations_apart);

async fn a_store_keeps_installations_apart(place: &Place) {
    place.open().await.bind("asl.env", "test").await.unwrap();
    place.open().await.bind("asl.env", "test").await.unwrap();
    assert_eq!(
        place.open().await.bind("asl.env", "production").await.unwrap_err().kind(),
        ErrorKind::Config
    );
}

#[tokio::test]
async fn a_newer_sqlite_store_is_refused_untouched() {
    let place = Place::file();
    place.open().await.close().await;
    let mut direct =
        SqliteConnection::connect(&format!("sqlite://{}", place.location)).await.unwrap();
    sqlx::raw_sql(FROM_THE_FUTURE).execute(&mut direct).await.unwrap();
    direct.close().await.unwrap();
    let before = std::fs::read(&place.location).unwrap();
    assert!(
        Store::open(&place.location)
            .await
            .unwrap_err()
            .message()
            .contains("format 999, written by a newer markirovka")
    );
    assert!(std::fs::read(&place.location).unwrap() == before);
}

#[tokio::test]
#[ignore = "needs a PostgreSQL server at MARKIROVKA_TEST_POSTGRES"]
async fn a_newer_postgres_store_is_refused_and_no_error_shows_the_password() {
    let place = crate::postgres().await;
    place.open().await.close().await;
    sqlx::raw_sql(AssertSqlSafe(format!("SET search_path = markirovka; {FROM_THE_FUTURE}")))
        .execute(&mut PgConnection::connect(&place.location).await.unwrap())
        .await
        .unwrap();
    assert!(Store::open(&place.location).await.unwrap_err().message().contains("newer markirovka"));
    let wrong =
        Store::open(&format!("{}_absent?password=hunter2", place.location)).await.unwrap_err();
    assert!(wrong.kind() == ErrorKind::Store && !wrong.to_string().contains("hunter2"), "{wrong}");
}

#[cfg(unix)]
#[tokio::test]
async fn a_sqlite_store_is_readable_by_its_owner_alone() {
    use std::os::unix::fs::PermissionsExt;
    let (new, restored) = (Place::file(), Place::file());
    std::fs::write(&restored.location, "").unwrap();
    std::fs::set_permissions(&restored.location, PermissionsExt::from_mode(0o644)).unwrap();
    for place in [new, restored] {
        let _open = place.open().await;
        for suffix in ["", "-wal", "-shm"] {
            let file = std::fs::metadata(format!("{}{suffix}", place.location)).unwrap();
            assert_eq!(file.permissions().mode() & 0o777, 0o600, "{suffix}");
        }
    }
}

/// Release 0.1.0 wrote this store. Later releases may migrate it, and must find all of this in it.
#[tokio::test]
async fn the_first_releases_store_opens_whole() {
    let place = Place::file();
    std::fs::copy(markirovka_testkit::fixtures_dir().join("store/format-1.db"), &place.location)
        .unwrap();
    assert_eq!(
        place.open().await.bind("sandbox", "off").await.unwrap_err().kind(),
        ErrorKind::Config
    );

    let journal = place.publisher([]).await.status().await.unwrap();
    let states: Vec<_> = journal.lines.iter().map(|line| line.state).collect();
    assert_eq!(
        states,
        [&[State::Published; 8][..], &[State::Rejected, State::Processing, State::Moderation]]
            .concat()
    );
    assert_eq!(
        problems(&journal),
        [
            "kmt: row 2, column \"image\": Не удалось загрузить изображение https://pictures.invalid/a.jpg"
        ]
    );

    let copy = LocalCopy::new(place.open().await);
    for (system, cards, boxes, attributes) in [("kmt", 2, 1, 6), ("rmt", 3, 0, 8)] {
        let copied: Vec<_> = copy.products(system).try_collect().await.unwrap();
        let first = &copied[0];
        assert_eq!(
            (copied.len(), first.gtin, first.brand.as_deref()),
            (cards, gtin(1), Some("Кедровый ключ"))
        );
        assert_eq!(
            (first.packaging.len(), first.attributes.len()),
            (boxes, attributes),
            "{system}"
        );
        assert!(copy.synced_at(system).await.unwrap().is_some());
    }

    let stock = place.stock().await;
    let line = stock.counts().await.unwrap().remove(0);
    assert_eq!((&*line.order, line.ordered, line.unused, line.taken), ("week-1", 12, 5, 2));
    assert_eq!((line.applied, line.aggregated, line.spoiled), (2, 2, 1));
    let reprint = stock.take("monday", gtin(1), 5).await.unwrap();
    assert_eq!((reprint.is_reprint(), reprint.group()), (true, "water"));
    assert_eq!(codes_of(&reprint).await[2].as_str(), "010460999900001321(7tM*&o,s7XaZ\u{1d}93%JUv");
    let rest = codes_of(&stock.take("wednesday", gtin(1), 5).await.unwrap()).await;
    assert!(codes_of(&reprint).await.iter().all(|printed| !rest.contains(printed)));
}

/// Opens the store again and again, and drops each attempt one step later than the last.
async fn migrate_with_kills(place: &Place) {
    for steps in 1.. {
        let mut opening = Box::pin(Store::open(&place.location));
        let mut left = steps;
        let cut_short = std::future::poll_fn(|context| match opening.poll_unpin(context) {
            std::task::Poll::Pending if left > 0 => {
                left -= 1;
                std::task::Poll::Pending
            }
            polled => std::task::Poll::Ready(polled),
        });
        if let std::task::Poll::Ready(opened) = cut_short.await {
            opened.unwrap();
            assert!(steps > 3, "no migration was cut short");
            return;
        }
    }
}

/// Release 0.1.0 was killed three times here: with an order's reply lost, with a report's reply lost,
/// and while it waited for an aggregation.
async fn work_in_flight_is_all_there(place: &Place) {
    migrate_with_kills(place).await;
    let stock = place.stock().await;
    let counts = stock.counts().await.unwrap();
    let counts: Vec<_> =
        counts.iter().map(|it| (&*it.order, it.pending, it.unused, it.taken, it.applied)).collect();
    assert_eq!(counts, [("week-1", 0, 3, 3, 4), ("week-2", 5, 0, 0, 0)]);
    let open = stock.documents().await.unwrap().into_iter().filter(|it| it.is_open());
    let open: Vec<_> = open.map(|it| (it.kind, it.state)).collect();
    assert_eq!(
        open,
        [
            (Step::Applied, DocumentState::Unconfirmed),
            (Step::Aggregated, DocumentState::Processing)
        ]
    );
    let jobs = stock.documents().await.unwrap().into_iter().filter_map(|it| it.job);
    assert_eq!(Vec::from_iter(jobs), ["monday", "tuesday"]);
    assert_eq!(codes_of(&stock.job("tuesday").await.unwrap().unwrap()).await.len(), 3);
    let journal = place.publisher([]).await.status().await.unwrap();
    assert_eq!(journal.lines.iter().filter(|line| line.state.is_in_flight()).count(), 12);
}

fn copy_of(fixture: &str) -> Place {
    let place = Place::file();
    std::fs::copy(markirovka_testkit::fixtures_dir().join("store").join(fixture), &place.location)
        .unwrap();
    place
}

#[tokio::test]
async fn a_first_format_sqlite_store_with_work_in_flight_migrates_even_if_killed() {
    work_in_flight_is_all_there(&copy_of("format-1-in-flight.db")).await;
}

#[tokio::test]
#[ignore = "needs a PostgreSQL server at MARKIROVKA_TEST_POSTGRES"]
async fn a_first_format_postgres_store_with_work_in_flight_migrates_even_if_killed() {
    let place = crate::postgres().await;
    let dump = std::fs::read_to_string(
        markirovka_testkit::fixtures_dir().join("store/format-1-in-flight.sql"),
    );
    let mut direct = PgConnection::connect(&place.location).await.unwrap();
    sqlx::raw_sql(AssertSqlSafe(dump.unwrap())).execute(&mut direct).await.unwrap();
    work_in_flight_is_all_there(&place).await;
    let left: i64 =
        sqlx::query_scalar("SELECT count(*) FROM pg_tables WHERE schemaname = 'public'")
            .fetch_one(&mut direct)
            .await
            .unwrap();
    assert_eq!(left, 0);
}

#[tokio::test]
async fn a_second_format_store_opens_whole() {
    let place = copy_of("format-2.db");
    let journal = place.publisher([]).await.status().await.unwrap();
    assert_eq!(
        journal
            .lines
            .iter()
            .filter(|line| line.state == State::Published && line.readiness.is_some())
            .count(),
        6
    );
    let given: Vec<(_, serde_json::Value)> =
        place.open().await.issued_gtins().given().await.unwrap();
    assert_eq!(given.len(), 6);

    let stock = place.stock().await;
    let job = stock.jobs().await.unwrap().remove(0);
    assert_eq!(
        (&*job.kind.system, job.count, job.aggregated, job.customs, job.in_circulation),
        ("gismt", 4, 4, 4, 4)
    );
    let kinds: Vec<_> = stock.documents().await.unwrap().iter().map(|it| it.kind).collect();
    assert_eq!(kinds, [Step::Aggregated, Step::Customs, Step::Imported]);
    let boxes =
        stock.boxes(&stock.job(&job.job).await.unwrap().unwrap(), "11460999900", 4).await.unwrap();
    assert_eq!(boxes[0].0.as_str(), "114609999000000013");
}

#[tokio::test]
async fn a_third_format_store_opens_whole() {
    let place = copy_of("format-3.db");
    let journal = place.publisher([]).await.status().await.unwrap();
    assert_eq!(journal.lines.len(), 6);
    for line in &journal.lines {
        assert_eq!(line.state, State::Published);
        assert!(line.name.is_some() && line.row.is_some() && line.readiness.is_some(), "{line:?}");
    }
    let job = place.stock().await.jobs().await.unwrap().remove(0);
    assert_eq!((job.count, job.in_circulation), (4, 4));
}

#[tokio::test]
async fn a_journal_entry_that_has_lost_its_card_stops_the_run() {
    let (place, kmt) = (Place::file(), KmtRig::start().await);
    let publisher = place.publisher([kmt.target()]).await;
    assert!(publisher.publish_and_wait(&sample(3)).await.unwrap().failures.is_empty());
    let mut direct =
        SqliteConnection::connect(&format!("sqlite://{}", place.location)).await.unwrap();
    sqlx::raw_sql("DELETE FROM wanted_cards WHERE rowid = 1").execute(&mut direct).await.unwrap();

    let outcome = publisher.publish(&sample(3)).await.unwrap();
    assert!(outcome.failures[0].message().contains("has lost its card"), "{outcome:?}");
}
