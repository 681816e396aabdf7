//! What is special about a store on PostgreSQL.

use std::time::Instant;

use markirovka::{ErrorKind, workflows::Store};
use markirovka_tests::rig::{AslRig, KmtRig, Place, sample};
use sqlx::{Connection, PgConnection};

use crate::stock::water;

async fn direct(place: &Place) -> PgConnection {
    PgConnection::connect(&place.location).await.unwrap()
}

#[tokio::test]
#[ignore = "needs a PostgreSQL server at MARKIROVKA_TEST_POSTGRES"]
async fn the_users_own_tables_are_left_alone() {
    let (place, asl) = (crate::postgres().await, AslRig::start().await);
    let theirs = "CREATE TABLE orders (mine int); INSERT INTO orders VALUES (7); \
                  CREATE TABLE _sqlx_migrations (version bigint, checksum bytea); INSERT INTO _sqlx_migrations VALUES (1, 'x')";
    sqlx::raw_sql(theirs).execute(&mut direct(&place).await).await.unwrap();
    assert!(
        place.stock().await.order(&asl.client, &water("week-1", 2)).await.unwrap().is_complete()
    );
    let mine: i32 = sqlx::query_scalar("SELECT mine FROM orders")
        .fetch_one(&mut direct(&place).await)
        .await
        .unwrap();
    assert_eq!(mine, 7);
}

#[tokio::test]
#[ignore = "needs a PostgreSQL server at MARKIROVKA_TEST_POSTGRES"]
async fn a_holder_whose_lock_was_ended_can_write_no_more() {
    let place = crate::postgres().await;
    let first = place.open().await.lock("publish kmt").await.unwrap();
    let end = "SELECT pg_terminate_backend(pid) FROM pg_locks WHERE locktype = 'advisory' \
               AND database = (SELECT oid FROM pg_database WHERE datname = current_database())";
    sqlx::raw_sql(end).execute(&mut direct(&place).await).await.unwrap();
    let second = place.open().await.lock("publish kmt").await.unwrap();
    assert_eq!(first.store().notes().set("a", &1).await.unwrap_err().kind(), ErrorKind::Conflict);
    second.store().notes().set("a", &2).await.unwrap();

    let kmt = KmtRig::start().await;
    let third = place.publisher([kmt.target()]).await.deadline(Instant::now());
    let waited = third.publish(&sample(1)).await.unwrap().failures.remove(0);
    assert!(
        waited.kind() == ErrorKind::Deadline && waited.message().contains("another process's lock"),
        "{waited}"
    );
}

#[tokio::test]
#[ignore = "needs PgBouncer in session mode at MARKIROVKA_TEST_PGBOUNCER"]
async fn pgbouncer_in_session_mode_works() {
    let database = crate::postgres().await.location.rsplit('/').next().unwrap().to_owned();
    let place =
        Place::url(format!("{}/{database}", std::env::var("MARKIROVKA_TEST_PGBOUNCER").unwrap()));
    let kmt = KmtRig::start().await;
    let (one, other) =
        (place.publisher([kmt.target()]).await, place.publisher([kmt.target()]).await);
    let products = sample(3);
    let (one, other) =
        tokio::join!(one.publish_and_wait(&products), other.publish_and_wait(&products));
    assert!(one.unwrap().is_success() && other.unwrap().is_success());
    assert!(products.items.iter().all(|item| kmt.server.state().creations(item.product.gtin) == 1));
}

#[tokio::test]
#[ignore = "needs a PostgreSQL server at MARKIROVKA_TEST_POSTGRES, with its certificate at MARKIROVKA_TEST_POSTGRES_CA"]
async fn tls_is_verified_when_asked() {
    let url = crate::postgres().await.location;
    let ca = std::env::var("MARKIROVKA_TEST_POSTGRES_CA").unwrap();
    Store::open(&format!("{url}?sslmode=verify-full&sslrootcert={ca}")).await.unwrap();
    let refusal = Store::open(&format!("{url}?sslmode=verify-full")).await.unwrap_err();
    assert!(refusal.to_string().contains("certificate"), "{refusal}");
}
