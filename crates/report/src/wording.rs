//! The sentences that several formats share.

use connlint_model::{Location, Report, Rotation, Severity, SkipKind};

/// Such as `1 file` or `1,200 files`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

pub fn grouped(number: usize) -> String {
    if number < 1000 {
        number.to_string()
    } else {
        format!("{},{:03}", grouped(number / 1000), number % 1000)
    }
}

/// The whole route, with the line and column where there are any.
pub fn place(location: &Location) -> String {
    match location.position {
        Some(position) => format!("{}:{}:{}", location.route(), position.line, position.column),
        None => location.route(),
    }
}

pub fn version(location: &Location) -> Option<&str> {
    location.document.as_ref()?.version.as_deref()
}

/// The numbers that are not zero, each with its words.
fn nonzero<const N: usize>(counts: [(usize, &str); N]) -> Option<String> {
    let parts: Vec<_> = counts
        .iter()
        .filter(|(number, _)| *number > 0)
        .map(|(number, words)| format!("{} {words}", grouped(*number)))
        .collect();
    (!parts.is_empty()).then(|| parts.join(", "))
}

pub fn findings(report: &Report) -> String {
    let levels = [Severity::High, Severity::Medium, Severity::Low, Severity::Info];
    match nonzero(levels.map(|level| (report.count_findings(level), level.as_str()))) {
        Some(levels) => format!("{}: {levels}", count(report.findings.len(), "finding")),
        None => "No findings".into(),
    }
}

/// What the scan covered, and everything that it left out.
pub fn coverage(report: &Report) -> Vec<String> {
    let summary = &report.summary;
    let skipped = nonzero(
        [SkipKind::Unreadable, SkipKind::Opaque]
            .map(|kind| (report.count_skipped(kind), kind.as_str())),
    );
    let hidden = nonzero([
        (summary.hidden.by_comment, "ignored by a comment"),
        (summary.hidden.by_config, "ignored by the configuration"),
        (summary.hidden.by_baseline, "in the baseline"),
        (summary.hidden.by_severity, "failing but below --min-severity"),
    ]);
    let left_out = nonzero([
        (summary.excluded, "excluded"),
        (summary.not_followed, "not followed (links, pipes, devices or submodules)"),
    ]);
    let scanned = format!(
        "{} scanned, {} inspected, {}, {} skipped{}",
        count(summary.files, "file"),
        grouped(summary.inspected),
        count(summary.connections, "connection"),
        grouped(report.skipped.len()),
        skipped.map(|kinds| format!(" ({kinds})")).unwrap_or_default(),
    );
    let verified = (summary.bindings_verified > 0)
        .then(|| format!("{} verified", count(summary.bindings_verified, "permission binding")));
    [
        hidden.map(|list| format!("Hidden: {list}")),
        left_out.map(|list| format!("Left out: {list}")),
        verified,
        Some(scanned),
    ]
    .into_iter()
    .flatten()
    .collect()
}

/// The other accounts with this one's password, of which at most `most` are named.
pub fn same_password(rotation: &Rotation, most: usize) -> Option<String> {
    let named: Vec<_> =
        rotation.same_password_as.iter().take(most).map(ToString::to_string).collect();
    let more = rotation.same_password_count - named.len();
    let more = if more > 0 { format!(" and {} more", grouped(more)) } else { String::new() };
    (!named.is_empty()).then(|| format!("same password as {}{more}", named.join(", ")))
}

#[test]
fn counts_agree_with_their_noun() {
    assert_eq!([1, 1_002_030].map(|number| count(number, "file")), ["1 file", "1,002,030 files"]);
}
