//! Embeds every file in rules/ in the binary, so that adding a rule is adding a file.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn gather(root: &Path, folder: &str, entries: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(root.join(folder))? {
        let path = entry?.path();
        let name = format!("{folder}/{}", path.file_name().unwrap_or_default().to_string_lossy());
        if path.is_dir() {
            gather(root, &name, entries)?;
        } else if name.ends_with(".toml") {
            entries.push(format!("({name:?}, include_str!({path:?})),"));
        }
    }
    Ok(())
}

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=rules");
    let folder = |variable| env::var_os(variable).map(PathBuf::from).ok_or(io::ErrorKind::NotFound);
    let mut entries = Vec::new();
    gather(&folder("CARGO_MANIFEST_DIR")?, "rules", &mut entries)?;
    entries.sort();
    fs::write(folder("OUT_DIR")?.join("rules.rs"), format!("&[{}]", entries.concat()))
}
