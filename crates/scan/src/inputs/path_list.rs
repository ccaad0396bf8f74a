//! The list that `--files-from` reads.

use std::path::{Path, PathBuf};

use connlint_formats::has_our_extension;
use connlint_source::charset;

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
    let mut paths: Vec<_> =
        names.filter(|name| !name.trim_ascii().is_empty()).map(listed).collect();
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

/// Spaces around a name are padding, unless there is a file with them in its name.
fn listed(name: &[u8]) -> PathBuf {
    let exact = path_from(name);
    let trimmed = name.trim_ascii();
    if trimmed == name || exact.exists() { exact } else { path_from(trimmed) }
}

/// A name that is not UTF-8 is either the file's own, or written in a Windows code page.
fn path_from(bytes: &[u8]) -> PathBuf {
    #[cfg(unix)]
    {
        use std::os::unix::ffi::OsStrExt;
        let path = PathBuf::from(std::ffi::OsStr::from_bytes(bytes));
        if str::from_utf8(bytes).is_ok() || path.exists() {
            return path;
        }
    }
    charset::decode(bytes).into_owned().into()
}
