use std::{
    fs::File,
    io::{BufWriter, Write},
    time::{Duration, Instant},
};

use futures::TryStreamExt;
use markirovka::{Asl, OrderLine, OrderRequest};
use markirovka_tests::rig::{AslRig, Connect, Place, gtin, quick};
use sqlx::{AssertSqlSafe, Connection, SqliteConnection};

use crate::harness::{Cost, Job, Row, Target, measure};

/// The service's largest order: ten lines of this many.
const LINE: usize = 150_000;
const ROWS_A_STATEMENT: usize = 10_000;

pub(crate) async fn run() {
    let issued = tempfile::NamedTempFile::new().unwrap();
    let costs = [order(LINE / 10, &issued).await, order(LINE, &issued).await];
    Row {
        what: "Order 10 × 150,000 codes into the store",
        against: "time, to inserting the same rows directly",
        ratio: costs[1].seconds
            / measure("stock.insert", LINE, issued.path().to_str().unwrap()).seconds,
        target: Target::RatioAndMegabytes(2.0, 200.0),
        costs,
    }
    .print();

    let costs = [take(1_000_000).await, take(10_000_000).await];
    Row {
        what: "Take 1,000 codes from 10,000,000",
        against: "time, to taking from 1,000,000",
        ratio: costs[1].seconds / costs[0].seconds,
        target: Target::AtMost(2.0),
        costs,
    }
    .print();
}

pub(crate) async fn work(job: &Job) -> Duration {
    let place = Place::file();
    match job.name.as_str() {
        "stock.order" => {
            let (asl, stock) =
                (Asl::connect(&job.place, Asl::SECRET, quick()), place.stock().await);
            let request = OrderRequest::new(
                "largest",
                "water",
                water().map(|gtin| OrderLine::new(gtin, job.size as u32)),
            );
            let start = Instant::now();
            assert_eq!(stock.order(&asl, &request).await.unwrap().stored, 10 * job.size as u64);
            start.elapsed()
        }
        "stock.insert" => {
            insert(&place, &std::fs::read_to_string(&job.place).unwrap(), job.size).await
        }
        _ => {
            let (stock, mut times) = (Place::url(job.place.clone()).stock().await, Vec::new());
            for number in 0..51 {
                let start = Instant::now();
                let job = stock.take(&format!("job-{number}"), gtin(1), 1_000).await.unwrap();
                assert_eq!(job.codes().try_collect::<Vec<_>>().await.unwrap().len(), 1_000);
                times.push(start.elapsed());
            }
            times.sort();
            times[times.len() / 2]
        }
    }
}

/// Ten GTINs that the simulator has in the group `water`.
fn water() -> impl Iterator<Item = markirovka::Gtin> {
    Asl::sandbox().gtins("water").into_iter().take(10)
}

/// Orders from a fresh simulator, and writes the codes that it issued to `issued`.
async fn order(line: usize, issued: &tempfile::NamedTempFile) -> Cost {
    let asl = AslRig::start().await;
    let cost = measure("stock.order", line, asl.server.url());
    save(asl.server.state().issued_codes(), issued);
    cost
}

/// Writes the input of `stock.insert`.
pub(crate) fn save(codes: impl Iterator<Item = String>, file: &tempfile::NamedTempFile) {
    let mut file = BufWriter::new(File::create(file).unwrap());
    for code in codes {
        writeln!(file, "{code}").unwrap();
    }
    file.flush().unwrap();
}

async fn direct(place: &Place) -> SqliteConnection {
    place.open().await.close().await;
    let mut connection =
        SqliteConnection::connect(&format!("sqlite://{}", place.location)).await.unwrap();
    sqlx::raw_sql("PRAGMA synchronous = FULL; PRAGMA cache_size = -16384")
        .execute(&mut connection)
        .await
        .unwrap();
    connection
}

/// From memory, in one transaction, with the store's own settings.
async fn insert(place: &Place, codes: &str, line: usize) -> Duration {
    let rows: Vec<_> =
        codes.lines().map(|code| code.split_at(code.find('\u{1d}').unwrap())).collect();
    // Of the ways tried, this is the fastest: binding each value is slower than parsing JSON.
    let sql = "INSERT INTO codes (line, number, unit, tail) \
               SELECT ?1, ?2 + key, value ->> 0, value ->> 1 FROM json_each(?3)";
    let mut connection = direct(place).await;
    let start = Instant::now();
    let mut transaction = connection.begin().await.unwrap();
    for (first, rows) in (0..).step_by(ROWS_A_STATEMENT).zip(rows.chunks(ROWS_A_STATEMENT)) {
        let query = sqlx::query(sql).bind((first / line) as i64).bind((first % line) as i64);
        query.bind(serde_json::to_string(rows).unwrap()).execute(&mut *transaction).await.unwrap();
    }
    transaction.commit().await.unwrap();
    start.elapsed()
}

/// Takes from a stock of `size` codes, in lines of 100,000, of which half is already taken.
async fn take(size: usize) -> Cost {
    let (place, lines) = (Place::file(), size / 100_000);
    let request = serde_json::to_string(&OrderRequest::new("all", "water", [])).unwrap();
    let fill = format!(
        "PRAGMA journal_mode = OFF;
         INSERT INTO orders VALUES ('asl', 'all', '{request}');
         INSERT INTO order_parts VALUES (1, 'asl', 'all', '{request}', 0, 'id', NULL, 0, 0, 0);
         WITH RECURSIVE n (i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i + 1 < {lines})
         INSERT INTO order_lines SELECT i, 1, '{gtin}', 100000, 100000, 100000, 100000 * (2 * i < {lines}), 0, NULL, 0, NULL FROM n;
         WITH RECURSIVE n (i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i + 1 < {size})
         INSERT INTO codes SELECT i / 100000, i % 100000, printf('01{gtin}21%013d', i), char(29) || '93abcd', NULL, NULL FROM n;
         PRAGMA journal_mode = WAL;",
        gtin = gtin(1),
    );
    let mut connection = direct(&place).await;
    sqlx::raw_sql(AssertSqlSafe(fill)).execute(&mut connection).await.unwrap();
    connection.close().await.unwrap();
    // Or the first takes would wait for the disk to catch up with the filling.
    assert!(std::process::Command::new("sync").status().unwrap().success());
    measure("stock.take", size, &place.location)
}
