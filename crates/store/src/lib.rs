//! Durable state of markirovka in SQLite or PostgreSQL.
