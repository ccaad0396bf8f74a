//! Windows opens one file under many spellings, and fingerprints need one.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

const SEPARATORS: [char; 2] = ['\\', '/'];
/// It turns off Windows' limits on a path. Reports of release 0.1.0 have it with forward slashes.
const VERBATIM_PREFIXES: [&str; 2] = [r"\\?\", "//?/"];
const SHARE_MARK: &str = "UNC";

/// `\\?\C:\a` is `C:\a`, and `\\?\UNC\server\a` is `\\server\a`.
pub(super) fn without_verbatim_prefix(path: &str) -> Cow<'_, str> {
    let Some(rest) = VERBATIM_PREFIXES.iter().find_map(|prefix| path.strip_prefix(prefix)) else {
        return path.into();
    };
    match rest.split_once(SEPARATORS) {
        Some((mark, share)) if mark.eq_ignore_ascii_case(SHARE_MARK) => {
            format!(r"\\{share}").into()
        }
        Some((drive, _)) if drive.ends_with(':') => rest.into(),
        _ => path.into(),
    }
}

/// The path as reports and baselines have it.
pub(crate) fn plain(path: &Path) -> Cow<'_, Path> {
    match path.to_str().filter(|_| cfg!(windows)).map(without_verbatim_prefix) {
        Some(Cow::Owned(text)) => Cow::Owned(text.into()),
        Some(Cow::Borrowed(text)) => Cow::Borrowed(text.as_ref()),
        None => Cow::Borrowed(path),
    }
}

/// With each name in the letter case that it has on the disk.
pub(crate) fn as_on_disk(path: PathBuf) -> PathBuf {
    let real = cfg!(windows).then(|| path.canonicalize().ok()).flatten();
    let texts = path.to_str().zip(real.as_deref().and_then(Path::to_str));
    texts.map(|(given, real)| respelt(given, &without_verbatim_prefix(real)).into()).unwrap_or(path)
}

/// What is the same for all spellings of a path.
pub(crate) fn in_any_case(path: PathBuf) -> PathBuf {
    if cfg!(windows) { path.to_string_lossy().to_lowercase().into() } else { path }
}

/// `given` with the letter case of `real`, from its end for as long as they have the same names.
/// A link or a mapped drive keeps the name that the user knows it by.
fn respelt(given: &str, real: &str) -> String {
    let mut real_names = real.trim_end_matches(SEPARATORS).rsplit(SEPARATORS);
    let mut pieces = Vec::new();
    let mut is_in_step = true;
    for piece in given.split_inclusive(SEPARATORS).rev() {
        let name = piece.trim_end_matches(SEPARATORS);
        let separator = &piece[name.len()..];
        if ["", "."].contains(&name) {
            pieces.push(piece.to_owned());
            continue;
        }
        let real = real_names
            .next()
            .filter(|real| is_in_step && real.to_lowercase() == name.to_lowercase());
        is_in_step = real.is_some();
        let drive = name.ends_with(':').then(|| name.to_uppercase());
        pieces.push([drive.as_deref().or(real).unwrap_or(name), separator].concat());
    }
    pieces.into_iter().rev().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_verbatim_prefix_goes_before_a_drive_or_a_share() {
        let paths =
            [r"\\?\C:\a", r"\\?\UNC\files\in", "//?/C:/a", r"\\?\Volume{1}\a", r"\\files\in"];
        assert_eq!(
            paths.map(without_verbatim_prefix),
            [r"C:\a", r"\\files\in", "C:/a", r"\\?\Volume{1}\a", r"\\files\in"]
        );
    }

    #[test]
    fn names_take_the_disks_letter_case_up_to_a_link() {
        let real = r"C:\t\repo\Büro";
        assert_eq!(respelt(r".\BÜRO\", real), r".\Büro\");
        assert_eq!(respelt(r"c:/T\Repo/büro", real), r"C:/t\repo/Büro");
        assert_eq!(respelt(r"z:\T\Link\büro", real), r"Z:\T\Link\Büro");
        assert_eq!(respelt(r"..\REPO\büro", real), r"..\repo\Büro");
    }
}
