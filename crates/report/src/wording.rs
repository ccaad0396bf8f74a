//! The sentences that several formats share.

use connlint_model::{
    Finding, InventoryEntry, Named, Report, Rotation, RuleInfo, Severity, SkipKind, Standing,
    printable,
};

use crate::places;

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

/// All that a platform's annotation says of a finding, a sentence or two on each line.
pub fn explanation(finding: &Finding) -> Vec<String> {
    let mut lines = vec![places::sentences(finding), fix_sentence(&finding.rule)];
    lines.extend(finding.repair.as_deref().map(str::to_owned));
    lines.extend(finding.owner.as_deref().map(|name| capitalised(&owner(name)) + "."));
    lines.retain(|line| !line.is_empty());
    lines
}

/// Who last changed a file.
pub fn owner(name: &str) -> String {
    format!("last changed by {name}")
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
    lines.extend(since(report));
    lines.extend(settings(report));
    lines.extend(hidden.map(|list| format!("Hidden: {list}")));
    lines.extend(left_out.map(|list| format!("Left out: {list}")));
    let online = nonzero(&[
        (summary.cloud_fetched, "downloaded"),
        (summary.cloud_passed_over, "passed over by their extension (see --cloud-files)"),
    ]);
    lines.extend(online.map(|list| format!("Online-only files: {list}")));
    if summary.bindings_verified > 0 {
        lines.push(format!("{} verified", count(summary.bindings_verified, "permission binding")));
    }
    lines.push(scanned(report));
    lines
}

/// What to say if the scan fails through findings that it does not show.
pub fn hidden_failures(report: &Report) -> Option<String> {
    let hidden = report.summary.hidden.by_severity;
    let fails = report.fail_on.is_some() && hidden > 0;
    fails.then(|| format!("{} failing but below --min-severity", count(hidden, "finding")))
}

/// Such as `Since november.json: 1 new, 8 open, 3 fixed`.
fn since(report: &Report) -> Option<String> {
    let earlier = printable(&report.follow_up.as_ref()?.since);
    let [new, open, fixed] = [Standing::New, Standing::Open, Standing::Fixed]
        .map(|standing| grouped(report.count_standing(standing)));
    let mut line = format!("Since {earlier}: {new} new, {open} open, {fixed} fixed");
    let not_checked = nonzero(&[(report.count_standing(Standing::NotChecked), "not checked")]);
    line.extend(not_checked.map(|words| format!(", {words}")));
    Some(line)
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

/// Such as `2 files`, or `3 secrets in 2 files`.
pub fn spread(rotation: &Rotation) -> String {
    let files = count(rotation.files.len(), "file");
    if rotation.secrets > 1 {
        format!("{} in {files}", count(rotation.secrets, "secret"))
    } else {
        files
    }
}

/// The other accounts with this one's password, of which at most `most` are named.
pub fn same_password(rotation: &Rotation, most: usize) -> Option<String> {
    let accounts = rotation.same_password_as.iter().take(most);
    Some(format!("same password as {}", some_of(accounts, rotation.same_password_count)?))
}

/// The owners of its files, likewise.
pub fn owners(rotation: &Rotation, most: usize) -> Option<String> {
    let owners = rotation.owners();
    Some(owner(&some_of(owners.iter().take(most), owners.len())?))
}

/// Such as `a, b and 3 more`.
fn some_of(named: impl Iterator<Item = impl ToString>, total: usize) -> Option<String> {
    let named: Vec<_> = named.map(|name| name.to_string()).collect();
    let more = match total - named.len() {
        0 => String::new(),
        more => format!(" and {} more", grouped(more)),
    };
    (!named.is_empty()).then(|| named.join(", ") + &more)
}

#[test]
fn counts_agree_with_their_noun() {
    assert_eq!([1, 1_002_030].map(|number| count(number, "file")), ["1 file", "1,002,030 files"]);
}
