//! Text and numbers as they are written into tables.

use std::borrow::Cow;
use std::fmt;

/// Text as a CSV cell: quoted where it must be, and marked with `'` where a spreadsheet would run it as a formula.
#[inline]
pub(crate) fn as_cell(text: &str) -> Cow<'_, str> {
    if text.bytes().all(|byte| byte.is_ascii_alphanumeric()) { text.into() } else { escaped(text) }
}

fn escaped(text: &str) -> Cow<'_, str> {
    let is_negative_number =
        || text.starts_with('-') && text[1..].starts_with(|c: char| c.is_ascii_digit()) && text.parse::<f64>().is_ok();
    let is_formula = text.starts_with(['=', '+', '-', '@', '\t', '\r']) && !is_negative_number();
    // Text that looks marked already gets a second mark, since readers take one off.
    let looks_marked = matches!(text.as_bytes(), [b'\'', b'=' | b'+' | b'-' | b'@' | b'\'', ..]);
    let mark = if is_formula || looks_marked { "'" } else { "" };
    if text.contains([',', ';', '"', '\t', '\n', '\r']) {
        format!("\"{mark}{}\"", text.replace('"', "\"\"")).into()
    } else if mark.is_empty() {
        text.into()
    } else {
        format!("{mark}{text}").into()
    }
}

/// Displays the fewest digits that read back as the same number, with an exponent only if it is very large or small.
pub(crate) struct Number(pub(crate) f64);

impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            0.0 => out.write_str("0"),
            value if (1e-5..1e16).contains(&value.abs()) => write!(out, "{value}"),
            value => write!(out, "{value:e}"),
        }
    }
}
