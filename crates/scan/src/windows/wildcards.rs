//! `*`, `?` and `**` in a named path.

use std::path::PathBuf;

use glob::MatchOptions;

use super::spelling::without_verbatim_prefix;

const ANY_LETTER_CASE: MatchOptions = MatchOptions {
    case_sensitive: false,
    require_literal_separator: true,
    require_literal_leading_dot: false,
};

/// The paths that match, or else the path itself, which is then reported if it is missing.
pub(super) fn expand(path: PathBuf) -> Vec<PathBuf> {
    let pattern = path.to_str().and_then(pattern).filter(|_| !path.exists());
    let matches = pattern.and_then(|pattern| glob::glob_with(&pattern, ANY_LETTER_CASE).ok());
    // A folder that cannot be listed is passed on, so that the scan says so.
    let matches = matches
        .into_iter()
        .flatten()
        .map(|found| found.unwrap_or_else(|error| error.path().into()));
    let paths: Vec<_> = matches.collect();
    if paths.is_empty() { vec![path] } else { paths }
}

/// `None` if it has no wildcard. Brackets are none, as in `Book[1].odc`.
fn pattern(path: &str) -> Option<String> {
    let path = without_verbatim_prefix(path);
    path.contains(['*', '?']).then(|| path.replace('[', "[[]"))
}

#[test]
fn only_stars_and_question_marks_are_wildcards_and_any_letter_case_matches() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("a b")).unwrap();
    for name in ["Book1.odc", "Book[1].odc", "a b/c.ODC"] {
        std::fs::write(folder.path().join(name), "").unwrap();
    }
    let names = |pattern| -> Vec<_> {
        let paths = expand(folder.path().join(pattern));
        paths.iter().map(|path| path.file_name().unwrap().to_str().unwrap().to_owned()).collect()
    };
    assert_eq!(names("Book[1].odc"), ["Book[1].odc"]);
    assert_eq!(names("book[1].*"), ["Book[1].odc"]);
    assert_eq!(names("Book[2].odc"), ["Book[2].odc"]);
    assert_eq!(names("a b/*.odc"), ["c.ODC"]);
    assert_eq!(names("**/?.odc"), ["c.ODC"]);
    assert_eq!(names("export*.cmp"), ["export*.cmp"]);
    assert_eq!(pattern(r"\\?\C:\a.odc"), None);
}
