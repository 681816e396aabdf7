//! The adapters, the workflows and the store together, against the simulators.

#![cfg(test)]

mod catalogs;
mod clothes;
mod conformance;
mod faults;
mod formats;
mod gtins;
mod lagging;
mod late_writes;
mod natcat;
mod own_sink;
mod postgresql;
mod publish;
mod russia;
mod schedules;
mod stock;
mod stopping;
mod sync;

use markirovka_tests::rig::Place;
use sqlx::{AssertSqlSafe, Connection, PgConnection};

/// A new database on the server at `MARKIROVKA_TEST_POSTGRES`, a URL with no database in it.
async fn postgres() -> Place {
    let server =
        std::env::var("MARKIROVKA_TEST_POSTGRES").expect("MARKIROVKA_TEST_POSTGRES is not set");
    let name = format!("test_{}", fastrand::u64(..));
    let mut admin = PgConnection::connect(&format!("{server}/postgres")).await.unwrap();
    sqlx::raw_sql(AssertSqlSafe(format!("CREATE DATABASE {name}")))
        .execute(&mut admin)
        .await
        .unwrap();
    Place::url(format!("{server}/{name}"))
}

/// Runs each of the named functions, which take a [`Place`], on both engines.
macro_rules! on_both_engines {
    ($($test:ident),+ $(,)?) => {
        mod sqlite {
            $(#[tokio::test]
            async fn $test() {
                super::$test(&markirovka_tests::rig::Place::file()).await;
            })+
        }

        mod postgres {
            $(#[tokio::test]
            #[ignore = "needs a PostgreSQL server at MARKIROVKA_TEST_POSTGRES"]
            async fn $test() {
                super::$test(&crate::postgres().await).await;
            })+
        }
    };
}
use on_both_engines;
