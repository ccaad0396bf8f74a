//! Embeds every file in rules/ in the binary, so that adding a rule is adding a file.

use std::collections::BTreeMap;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Each file below `folder` as Rust, in the form that `built_in.rs` expects.
fn gather(root: &Path, folder: &str, entries: &mut Vec<String>) -> Result<()> {
    for entry in fs::read_dir(root.join(folder))? {
        let path = entry?.path();
        let name = format!("{folder}/{}", path.file_name().unwrap_or_default().to_string_lossy());
        if path.is_dir() {
            gather(root, &name, entries)?;
        } else if name.ends_with(".toml") {
            let packed = pack(&path).map_err(|error| format!("{name}: {error}"))?;
            let packed = packed.escape_ascii();
            entries.push(format!("({name:?}, include_str!({path:?}), b\"{packed}\"),"));
        }
    }
    Ok(())
}

/// The file's keys as `RuleFile::packed` has them: under its kind, and without the examples.
fn pack(path: &Path) -> Result<Vec<u8>> {
    let mut keys: toml::Table = fs::read_to_string(path)?.parse()?;
    keys.retain(|key, _| !matches!(key, "example" | "examples"));
    let kind = ["list", "lists"].into_iter().find(|&key| keys.contains_key(key)).unwrap_or("rule");
    Ok(rmp_serde::to_vec(&BTreeMap::from([(kind, keys)]))?)
}

fn main() -> Result<()> {
    println!("cargo::rerun-if-changed=rules");
    let folder = |variable| env::var_os(variable).map(PathBuf::from).ok_or(variable);
    let mut entries = Vec::new();
    gather(&folder("CARGO_MANIFEST_DIR")?, "rules", &mut entries)?;
    entries.sort();
    Ok(fs::write(folder("OUT_DIR")?.join("rules.rs"), format!("&[{}]", entries.concat()))?)
}
