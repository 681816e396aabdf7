//! Spreadsheets in and out for markirovka.
