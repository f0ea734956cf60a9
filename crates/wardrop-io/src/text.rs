//! Text files, however they were saved. Every text format is read through this module.

mod cell;
mod header;
mod ids;
mod number;
mod row;
mod stream;
mod table;

pub(crate) use cell::{Number, as_cell};
pub(crate) use header::{Column, Header};
pub(crate) use ids::{Ids, canonical_id, natural_order, whole_number};
pub(crate) use number::Numbers;
pub(crate) use stream::Text;
pub(crate) use table::Table;

/// A name without its case, spaces and punctuation, so that `From Node ID` is `from_node_id`.
pub(crate) fn squeezed(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Text without the spaces around it, those that cannot be seen included.
#[inline]
pub(crate) fn trimmed(text: &str) -> &str {
    match text.as_bytes() {
        [first, .., last] if first.is_ascii_graphic() && last.is_ascii_graphic() => text,
        _ => text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')),
    }
}

/// Yes or no, in the words of spreadsheets and programs.
pub(crate) fn yes_or_no(text: &str) -> Option<bool> {
    match canonical_id(text).to_lowercase().as_str() {
        "true" | "t" | "yes" | "y" | "1" => Some(true),
        "false" | "f" | "no" | "n" | "0" => Some(false),
        _ => None,
    }
}
