//! The list that `--files-from` reads.

use std::path::{Path, PathBuf};

use connlint_containers::code_page;
use connlint_formats::has_our_extension;
use connlint_source::charset;

use crate::windows::spelling::as_on_disk;

const SYNTAX: [char; 9] = ['=', ';', '<', '>', '"', '\'', '@', '?', '{'];
const UTF8_MARK: &[u8] = "\u{FEFF}".as_bytes();

/// Paths separated by NUL bytes, or one a line. PowerShell writes such a list in UTF-16.
///
/// A path that does not exist is named in errors. If the wrong file was given, a line may be a
/// secret, so one that does not read as a path goes by its number in `list`.
pub fn parse_path_list(list: &Path, bytes: &[u8]) -> Vec<PathBuf> {
    let decoded = is_utf16(bytes).then(|| charset::decode(bytes));
    let bytes = decoded.as_ref().map_or(bytes, |text| text.as_bytes());
    let bytes = bytes.strip_prefix(UTF8_MARK).unwrap_or(bytes);
    let separators: &[u8] = if bytes.contains(&0) { b"\0" } else { b"\r\n" };
    let names = bytes.split(|byte| separators.contains(byte));
    let mut paths: Vec<_> = names
        .filter(|name| !name.trim_ascii().is_empty())
        .map(|name| listed(name, cfg!(windows)))
        .collect();
    for (path, number) in paths.iter_mut().zip(1..) {
        if !reads_as_path(path) && !path.exists() {
            *path = format!("entry {number} of {}", list.display()).into();
        }
    }
    paths
}

/// It has no syntax of a setting or of code, and either one of our extensions or a real folder.
fn reads_as_path(path: &Path) -> bool {
    let text = path.to_string_lossy();
    let is_in_real_folder =
        || path.parent().is_some_and(|folder| folder.file_name().is_some() && folder.is_dir());
    !text.contains(SYNTAX)
        && !text.contains("://")
        && (has_our_extension(&text) || is_in_real_folder())
}

/// A NUL may also be a separator, so without a byte-order mark every other byte must be one.
fn is_utf16(bytes: &[u8]) -> bool {
    let has_mark = matches!(bytes, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]);
    has_mark || matches!(bytes, [_, 0, _, 0, _, 0, ..] | [0, _, 0, ..])
}

/// Spaces around a name are padding, unless there is a file with them in its name. Windows opens a
/// file whatever spaces follow its name, so there they always are.
fn listed(name: &[u8], ignores_final_spaces: bool) -> PathBuf {
    let name = if ignores_final_spaces { name.trim_ascii_end() } else { name };
    let exact = path_from(name);
    let trimmed = name.trim_ascii();
    as_on_disk(if trimmed == name || exact.exists() { exact } else { path_from(trimmed) })
}

/// A name that is not UTF-8 is either the file's own, or written in a code page of Windows or,
/// as `dir /b` does, of its console.
fn path_from(bytes: &[u8]) -> PathBuf {
    #[cfg(unix)]
    {
        use std::os::unix::ffi::OsStrExt;
        let path = PathBuf::from(std::ffi::OsStr::from_bytes(bytes));
        if str::from_utf8(bytes).is_ok() || path.exists() {
            return path;
        }
    }
    let likeliest = PathBuf::from(&*charset::decode(bytes));
    if str::from_utf8(bytes).is_ok() || likeliest.exists() {
        return likeliest;
    }
    code_page::readings(bytes).map(PathBuf::from).find(|path| path.exists()).unwrap_or(likeliest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_in_the_consoles_code_page_is_found() {
        let folder = tempfile::tempdir().unwrap();
        let start = folder.path().join("x").to_str().unwrap().as_bytes().to_vec();
        for (name, written) in
            [("xBüro", b"B\x81ro".as_slice()), ("xОтчет", b"\x8E\xE2\xE7\xA5\xE2")]
        {
            std::fs::write(folder.path().join(name), "").unwrap();
            assert_eq!(path_from(&[&start, written].concat()), folder.path().join(name));
        }
    }

    #[cfg(unix)]
    #[test]
    fn a_final_space_is_only_kept_where_a_file_can_have_one() {
        let file = tempfile::Builder::new().suffix(" ").tempfile().unwrap();
        let name = file.path().to_str().unwrap();
        assert_eq!(
            [false, true].map(|ignores| listed(name.as_bytes(), ignores)),
            [name, name.trim_end()].map(PathBuf::from)
        );
    }
}
