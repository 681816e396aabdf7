use markirovka_core::Result;
use serde::{Serialize, de::DeserializeOwned};

use crate::database::{Database, params, to_json};

/// Small facts that must outlast a run, each under a name.
#[derive(Debug)]
pub struct Notes<'a>(pub(crate) &'a Database);

impl Notes<'_> {
    /// The note called `name`.
    pub async fn get<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>> {
        let rows = self.0.rows("SELECT value FROM notes WHERE name = $1", params![name]).await?;
        rows.first().map(|row| row.json(0)).transpose()
    }

    /// Writes the note called `name`.
    pub async fn set(&self, name: &str, value: &impl Serialize) -> Result<()> {
        let sql = "INSERT INTO notes VALUES ($1, $2) \
                   ON CONFLICT (name) DO UPDATE SET value = excluded.value";
        self.0.execute(sql, params![name, to_json(value)?]).await.map(drop)
    }

    /// Removes the note called `name`, if there is one.
    pub async fn remove(&self, name: &str) -> Result<()> {
        self.0.execute("DELETE FROM notes WHERE name = $1", params![name]).await.map(drop)
    }
}
