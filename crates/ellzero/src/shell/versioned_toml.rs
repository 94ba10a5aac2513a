//! TOML files that state their format's version.

use std::path::Path;

use serde::de::DeserializeOwned;

use super::Failure;

/// Reads a file whose key `format`, if it is there, must be `version`. `T` sees the other keys.
pub(crate) fn read<T: DeserializeOwned>(path: &Path, version: i64) -> Result<T, Failure> {
    let refuse = |cause: &dyn std::fmt::Display| Failure::usage(format!("{}: {cause}", path.display()));
    let source = formats::Input::open(path)?.read_text()?;
    let source = source.as_str();
    let located = |error: toml::de::Error| match error.span().filter(|span| span.end > 0) {
        Some(span) => {
            let line = source.bytes().take(span.start).filter(|&byte| byte == b'\n').count() + 1;
            refuse(&format_args!("line {line}: {}", error.message()))
        }
        None => refuse(&error.message()),
    };
    let mut table = toml::de::DeTable::parse(source).map_err(located)?;
    if let Some(format) = table.get_mut().remove("format") {
        let stated = source.get(format.span()).unwrap_or_default();
        if stated.parse() != Ok(version) {
            return Err(refuse(&format_args!("its format is {stated}, and this ellzero reads format {version}")));
        }
    }
    T::deserialize(toml::de::Deserializer::from(table)).map_err(located)
}
