//! Tells a report of ours from any other file, so that only a report is ever written over.

/// How the reports open, after any byte-order mark. One that is `--quiet` opens with what fails.
const OPENINGS: [&str; 11] = [
    "high  ",
    "medium  ",
    "low  ",
    "info  ",
    "unreadable  ",
    "user,key,server,secrets,",
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"connlint\"",
    "{\n  \"schema\": ",
    "{\n  \"$schema\": \"https://docs.oasis-open.org/sarif/",
    "severity,rule,message,",
    "name,format,provider,",
];
const PAGE_TITLE: &str = "<title>Data connection audit, ";
/// The last line of a text report has both.
const SUMMARY_WORDS: [&str; 2] = [" scanned, ", " inspected, "];

/// Whether connlint wrote these bytes as a report, in any format.
pub fn is_report(bytes: &[u8]) -> bool {
    let Ok(text) = str::from_utf8(bytes) else { return false };
    let text = text.trim_start_matches('\u{FEFF}');
    let last_line = text.lines().next_back().unwrap_or_default();
    let is_text = SUMMARY_WORDS.iter().all(|words| last_line.contains(words));
    is_text || OPENINGS.iter().any(|opening| text.starts_with(opening)) || text.contains(PAGE_TITLE)
}
