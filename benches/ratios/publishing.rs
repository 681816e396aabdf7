use std::{
    fs::{self, File},
    io::{BufWriter, Write},
    path::Path,
    process::Command,
};

use markirovka::{Gtin, Kmt, Nkt, Rmt};
use markirovka_tests::rig::{Connect, KmtRig, NktRig, RmtRig};

use crate::{
    harness::{Cost, Row, TURNS, Target, median_turn},
    program::{self, cpu_cost},
};

const HEADINGS: &str = "gtin,name,name:kk,name:uz,brand,tnved,country,Заявленный объем [мл],Состав,\
    Состав:uz,Тип упаковки,Материал упаковки,Срок годности [мес],nkt:kpved,rmt:front_side";
const SHARED_CELLS: &str = "Кедровый ключ,2201101100,RU,500,Вода минеральная природная,\
    Tabiiy mineral suv,Бутылка,ПЭТ,12,11.07.11,bottle.png";

pub(crate) async fn run() {
    let program = program::current();
    let plan = ["plan", "--to", "ru,kz,uz"];
    let costs = [cost(&program, &plan, 10_000).await, cost(&program, &plan, 100_000).await];
    Row {
        what: "Plan 100,000 rows for three catalogs",
        against: "memory, to 10,000 rows",
        ratio: costs[1].megabytes / costs[0].megabytes,
        target: Target::Megabytes(600.0),
        costs,
    }
    .print();

    let publish = ["publish", "--to", "ru", "--wait"];
    let release = program::first_release();
    let mut turns = Vec::new();
    for _ in 0..TURNS {
        turns
            .push([cost(&program, &publish, 10_000).await, cost(&release, &publish, 10_000).await]);
    }
    let [ours, theirs] = median_turn(turns);
    let costs = [cost(&program, &publish, 1_000).await, ours];
    Row {
        what: "Publish 10,000 rows in KMT",
        against: "CPU time, to release 0.1.0",
        ratio: ours.seconds / theirs.seconds,
        target: Target::AtMost(0.5),
        costs,
    }
    .print();
}

/// Runs `program` on a sheet of new products, with a new store and new simulators.
async fn cost(program: &Path, arguments: &[&str], rows: usize) -> Cost {
    let folder = tempfile::tempdir().unwrap();
    write_sheet(folder.path(), rows);
    let (kmt, nkt, rmt) = (KmtRig::start().await, NktRig::start().await, RmtRig::start().await);
    let settings = [
        ("KMT_URL", kmt.server.url()),
        ("KMT_API_KEY", Kmt::SECRET),
        ("KMT_SIGNER", "sandbox"),
        ("NKT_URL", nkt.server.url()),
        ("NKT_API_KEY", Nkt::SECRET),
        ("RMT_URL", rmt.server.url()),
        ("RMT_TOKEN", Rmt::SECRET),
        ("POLL_INTERVAL", "0.05"),
    ];
    let mut command = Command::new(program);
    command.env_clear().envs(settings.map(|(name, value)| (format!("MARKIROVKA_{name}"), value)));
    cpu_cost(command.args(arguments).arg("products.csv").current_dir(&folder))
}

fn write_sheet(folder: &Path, rows: usize) {
    fs::write(folder.join("bottle.png"), include_bytes!("../../fixtures/bottle.png")).unwrap();
    let mut sheet = BufWriter::new(File::create(folder.join("products.csv")).unwrap());
    writeln!(sheet, "{HEADINGS}").unwrap();
    for row in 0..rows {
        let gtin = Gtin::with_check_digit(&format!("4609999{row:05}")).unwrap();
        let names = format!("Вода минеральная № {row},Минералды су № {row},Mineral suv {row}");
        writeln!(sheet, "{gtin},{names},{SHARED_CELLS}").unwrap();
    }
    sheet.flush().unwrap();
}
