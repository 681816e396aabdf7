//! What a store must keep across versions.

use futures::TryStreamExt;
use markirovka::{
    ErrorKind,
    workflows::{LocalCopy, State, Store},
};
use markirovka_tests::rig::{Place, gtin};
use sqlx::{Connection, PgConnection, SqliteConnection};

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
    sqlx::raw_sql(FROM_THE_FUTURE)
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
