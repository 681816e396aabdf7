//! What lies in which package.

use std::collections::HashMap;

use markirovka_core::{PackageCode, Result};

use super::Ledger;
use crate::database::{Row, Transaction, keys, params, to_json};

impl Ledger<'_> {
    /// The package that each of `codes` lies directly in, where it lies in one.
    pub async fn parents(
        &self,
        codes: &[&PackageCode],
    ) -> Result<HashMap<PackageCode, PackageCode>> {
        let sql = "SELECT code, parent FROM packed WHERE code IN (SELECT v ->> 0 FROM {rows})";
        self.0.rows(sql, params![keys(codes)?]).await?.iter().map(code_and_parent).collect()
    }

    /// What lies directly in each of `packages`, where anything does.
    pub async fn contents(
        &self,
        packages: &[&PackageCode],
    ) -> Result<HashMap<PackageCode, Vec<PackageCode>>> {
        let sql = "SELECT code, parent FROM packed WHERE parent IN (SELECT v ->> 0 FROM {rows}) \
                   ORDER BY code";
        let mut contents = HashMap::<_, Vec<_>>::new();
        for row in self.0.rows(sql, params![keys(packages)?]).await? {
            let (code, parent) = code_and_parent(&row)?;
            contents.entry(parent).or_default().push(code);
        }
        Ok(contents)
    }

    /// Notes what each code lies in now, if anything.
    pub async fn set_parents(&self, codes: &[(&PackageCode, Option<&PackageCode>)]) -> Result<()> {
        if codes.is_empty() {
            return Ok(());
        }
        let mut transaction = self.0.write().await?;
        set_parents(&mut transaction, codes).await?;
        transaction.commit().await
    }
}

pub(super) async fn set_parents(
    transaction: &mut Transaction,
    codes: &[(&PackageCode, Option<&PackageCode>)],
) -> Result<()> {
    let codes = to_json(codes)?;
    let clear = "DELETE FROM packed WHERE code IN (SELECT v ->> 0 FROM {rows})";
    transaction.execute(clear, params![codes.as_str()]).await?;
    let insert = "INSERT INTO packed SELECT v ->> 0, v ->> 1 FROM {rows} \
                  WHERE v ->> 1 IS NOT NULL ON CONFLICT DO NOTHING";
    transaction.execute(insert, params![codes]).await.map(drop)
}

pub(super) async fn empty(transaction: &mut Transaction, packages: &[&PackageCode]) -> Result<()> {
    let sql = "DELETE FROM packed WHERE parent IN (SELECT v ->> 0 FROM {rows})";
    transaction.execute(sql, params![keys(packages)?]).await.map(drop)
}

fn code_and_parent(row: &Row) -> Result<(PackageCode, PackageCode)> {
    Ok((row.parsed(0)?, row.parsed(1)?))
}
