use markirovka_core::Problem;

/// Choices for a file that can be read in more than one way.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The worksheet to read, by its name. The default is the first visible one that has a table.
    pub worksheet: Option<String>,
    /// What to do with hidden rows. The default reads them, with a warning, but refuses to order or
    /// report from them.
    pub rows: Option<Rows>,
    /// The headings of the columns to use where two could be meant.
    pub columns: Vec<String>,
    /// Whether a sheet of products may have no column of GTINs, since they are to be issued.
    pub without_gtins: bool,
}

markirovka_core::setters!(ReadOptions { worksheet: impl Into<String>, rows: Rows });

/// Which rows of a worksheet are read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rows {
    /// Only those that a person sees.
    Visible,
    /// The hidden ones too.
    All,
}

/// What was read from a sheet, and what was not.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Reading<T> {
    /// What was read.
    pub value: T,
    /// The worksheets, rows and columns that were left out, and the like.
    pub warnings: Vec<Problem>,
}
