use std::{
    fmt::Display,
    io::{self, Write},
};

/// Prints to standard error, where a failure has nowhere to be reported.
pub(crate) fn remark(text: impl Display) {
    drop(writeln!(io::stderr(), "{}", printable(text)));
}

/// A card's text must not steer the terminal.
pub(crate) fn printable(text: impl Display) -> String {
    let text = text.to_string().replace('\u{1d}', "<GS>");
    text.replace(|c: char| c.is_control() && c != '\n', " ")
}
