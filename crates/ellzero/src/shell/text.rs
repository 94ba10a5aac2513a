//! Numbers and names as people read and write them.

/// The shortest text that shows `value` to `digits` significant digits.
pub(crate) fn significant(value: f64, digits: usize) -> String {
    let rounded: f64 = format!("{value:.*e}", digits.saturating_sub(1)).parse().unwrap_or(value);
    if rounded == 0.0 {
        "0".to_owned()
    } else if (1e-5..1e15).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

/// A value in an answer's text.
pub(crate) fn number(value: f64) -> String {
    significant(value, 12)
}

/// "1 node", "2 nodes".
pub(crate) fn count(amount: impl TryInto<u64>, noun: &str) -> String {
    let amount = amount.try_into().unwrap_or(u64::MAX);
    format!("{amount} {noun}{}", if amount == 1 { "" } else { "s" })
}

/// A user's name for something, without the control characters that a terminal or an XML reader would act on.
pub(crate) fn printable(name: &str) -> String {
    name.chars().map(|character| if character.is_control() { ' ' } else { character }).collect()
}

/// Rows of cells as aligned lines.
pub(crate) fn columns(rows: &[Vec<String>]) -> String {
    let width = |column: usize| rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max();
    let widths: Vec<usize> = (0..).map_while(width).collect();
    let mut text = String::new();
    for row in rows {
        let cells: Vec<String> = row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}")).collect();
        text += cells.join("  ").trim_end();
        text.push('\n');
    }
    text
}

/// Parses a size such as `500M`, `2GB` or `1.5GiB` into bytes. A bare number counts bytes; a small one is refused, as
/// its unit was forgotten.
pub(crate) fn parse_size(text: &str) -> Result<u64, String> {
    let digits = text.trim().trim_end_matches(|character: char| character.is_ascii_alphabetic());
    let unit = match text.trim()[digits.len()..].to_ascii_lowercase().as_str() {
        "" if digits.parse().is_ok_and(|bytes: f64| bytes >= 1e6) => 1.0,
        "b" => 1.0,
        "k" | "kb" => 1e3,
        "m" | "mb" => 1e6,
        "g" | "gb" => 1e9,
        "t" | "tb" => 1e12,
        "kib" => 1024.0,
        "mib" => 1024f64.powi(2),
        "gib" => 1024f64.powi(3),
        "tib" => 1024f64.powi(4),
        _ => f64::NAN,
    };
    match digits.trim().parse::<f64>().map(|amount| amount * unit) {
        Ok(bytes) if bytes >= 1.0 && bytes.is_finite() => Ok(bytes as u64),
        _ => Err("expected a size with a unit, such as 500M or 2G".to_owned()),
    }
}

/// Parses a finite number that is not negative.
pub(crate) fn parse_nonnegative(text: &str) -> Result<f64, String> {
    match text.trim().parse::<f64>() {
        Ok(value) if value >= 0.0 && value.is_finite() => Ok(value),
        _ => Err("expected a number that is at least 0".to_owned()),
    }
}

/// Parses a finite number above 0.
pub(crate) fn parse_positive(text: &str) -> Result<f64, String> {
    parse_nonnegative(text).ok().filter(|&value| value > 0.0).ok_or_else(|| "expected a number above 0".to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_lose_their_rounding_noise() {
        let shown = [0.1 + 0.2, 15.0, -0.0, 1e-9, 26194903.9276, -2.5e20].map(number);
        assert_eq!(shown, ["0.3", "15", "0", "1e-9", "26194903.9276", "-2.5e20"]);
    }

    #[test]
    fn sizes_have_decimal_and_binary_units() {
        let sizes = ["500000000", "2G", "1.5 gb", "1KiB", "7B"].map(|text| parse_size(text).unwrap());
        assert_eq!(sizes, [500_000_000, 2_000_000_000, 1_500_000_000, 1024, 7]);
        for bad in ["", "G", "-1M", "0G", "500", "5 parsecs", "inf", "1e999"] {
            assert!(parse_size(bad).is_err(), "{bad}");
        }
    }
}
