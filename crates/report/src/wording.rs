//! The sentences that several formats share.

use connlint_model::{
    InventoryEntry, Location, Named, Report, Rotation, RuleInfo, Severity, SkipKind, printable,
};

/// What a link is listed as, beside the kinds of skip, and why.
pub const NOT_FOLLOWED: &str = "not followed";
pub const NOT_FOLLOWED_REASON: &str =
    "a link, submodule, pipe or device; name it to have it scanned";

const THOUSAND: usize = 1000;

/// The cells that describe a connection in a table, from its name to its account.
pub fn connection(entry: &InventoryEntry) -> [Option<&str>; 6] {
    [
        entry.name.as_deref(),
        entry.provider.as_deref(),
        entry.server.as_deref().or(entry.is_computed.then_some("(computed)")),
        entry.database.as_deref(),
        entry.authentication.map(Named::as_str),
        entry.user.as_deref().or(entry.sso_app_id.as_deref()),
    ]
}

/// Such as `1 file` or `1,200 files`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

/// Such as `1,200`.
pub fn grouped(number: usize) -> String {
    if number < THOUSAND {
        return number.to_string();
    }
    format!("{},{:03}", grouped(number / THOUSAND), number % THOUSAND)
}

/// With its first letter in upper case.
pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// A rule's fix, which is written to follow `fix:`, as a sentence of its own.
pub fn fix_sentence(rule: &RuleInfo) -> String {
    match rule.fix.trim_end_matches('.') {
        "" => String::new(),
        fix => capitalised(fix) + ".",
    }
}

/// The whole route, with the line and column where there are any.
pub fn place(location: &Location) -> String {
    match location.position {
        Some(position) => format!("{}:{}:{}", location.route(), position.line, position.column),
        None => location.route(),
    }
}

/// The numbers that are not zero, each with its words.
fn nonzero(counts: &[(usize, &str)]) -> Option<String> {
    let counts = counts.iter().filter(|(number, _)| *number > 0);
    let parts: Vec<_> =
        counts.map(|(number, words)| format!("{} {words}", grouped(*number))).collect();
    (!parts.is_empty()).then(|| parts.join(", "))
}

/// Such as `3 findings: 1 high, 2 low`.
pub fn findings(report: &Report) -> String {
    match nonzero(
        &Severity::HIGHEST_FIRST.map(|level| (report.count_findings(level), level.as_str())),
    ) {
        Some(levels) => format!("{}: {levels}", count(report.findings.len(), "finding")),
        None => "No findings".into(),
    }
}

/// What the scan covered, and everything that it left out.
pub fn coverage(report: &Report) -> Vec<String> {
    let summary = &report.summary;
    let hidden = nonzero(&[
        (summary.hidden.by_comment, "ignored by a comment"),
        (summary.hidden.by_config, "ignored by the configuration"),
        (summary.hidden.by_baseline, "in the baseline"),
        (summary.hidden.by_severity, "failing but below --min-severity"),
    ]);
    let left_out = nonzero(&[
        (summary.excluded, "excluded"),
        (report.not_followed.len(), "not followed (links, pipes, devices or submodules)"),
    ]);
    let mut lines = Vec::new();
    lines.extend(settings(report));
    lines.extend(hidden.map(|list| format!("Hidden: {list}")));
    lines.extend(left_out.map(|list| format!("Left out: {list}")));
    if summary.bindings_verified > 0 {
        lines.push(format!("{} verified", count(summary.bindings_verified, "permission binding")));
    }
    lines.push(scanned(report));
    lines
}

/// What has changed the scan from its defaults.
fn settings(report: &Report) -> Option<String> {
    let disabled = format!("{} disabled", count(report.summary.disabled_rules, "rule"));
    match (&report.configuration, report.summary.disabled_rules) {
        (None, 0) => None,
        (None, _) => Some(disabled),
        (Some(file), _) => Some(format!("Configuration: {}, {disabled}", printable(file))),
    }
}

fn scanned(report: &Report) -> String {
    let by_kind = [SkipKind::Unreadable, SkipKind::Opaque]
        .map(|kind| (report.count_skipped(kind), kind.as_str()));
    format!(
        "{} scanned, {} inspected, {}, {} skipped{}",
        count(report.summary.files, "file"),
        grouped(report.summary.inspected),
        count(report.summary.connections, "connection"),
        grouped(report.skipped.len()),
        nonzero(&by_kind).map(|kinds| format!(" ({kinds})")).unwrap_or_default(),
    )
}

/// The other accounts with this one's password, of which at most `most` are named.
pub fn same_password(rotation: &Rotation, most: usize) -> Option<String> {
    let named: Vec<_> =
        rotation.same_password_as.iter().take(most).map(ToString::to_string).collect();
    let more = match rotation.same_password_count - named.len() {
        0 => String::new(),
        more => format!(" and {} more", grouped(more)),
    };
    (!named.is_empty()).then(|| format!("same password as {}{more}", named.join(", ")))
}

#[test]
fn counts_agree_with_their_noun() {
    assert_eq!([1, 1_002_030].map(|number| count(number, "file")), ["1 file", "1,002,030 files"]);
}
