//! The limits that the flags and the configuration's `[limits]` set.

use connlint_engine::{FileError, Located, TomlFile};
use connlint_model::Limits;
use toml::Value;

use super::keys::LimitKeys;
use crate::options::{LimitOverrides, parse_size};

pub(super) fn resolve(
    flags: LimitOverrides,
    keys: &LimitKeys,
    file: TomlFile<'_>,
) -> Result<Limits, FileError> {
    let default = Limits::default();
    let part_size = size(keys.part_size.as_ref(), file)?;
    let total_size = size(keys.total_size.as_ref(), file)?;
    let memory = size(keys.memory.as_ref(), file)?;
    let part_size = flags.part_size.or(part_size).unwrap_or(default.part_size);
    let limits = Limits {
        depth: flags.depth.or(keys.depth).unwrap_or(default.depth),
        part_size,
        members: flags.members.or(keys.members).unwrap_or(default.members),
        total_size: flags.total_size.or(total_size).unwrap_or(default.total_size),
        memory: flags.memory.or(memory).unwrap_or(Limits::default_memory(part_size)),
    };
    Ok(limits.capped())
}

/// A number of bytes, or a string with a unit.
fn size(written: Option<&Located<Value>>, file: TomlFile<'_>) -> Result<Option<u64>, FileError> {
    let Some(written) = written else { return Ok(None) };
    let parsed = match &written.value {
        Value::Integer(bytes) => parse_size(&bytes.to_string()),
        other => parse_size(other.as_str().unwrap_or_default()),
    };
    parsed.map(Some).map_err(|problem| file.error(written, problem))
}
