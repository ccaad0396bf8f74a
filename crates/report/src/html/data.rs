//! The page's lists, as the JSON that report.js describes in its types.

use std::io;

use connlint_model::{
    Authentication, Finding, InventoryEntry, Location, Report, Rotation, RuleInfo, Skipped, SsoUse,
    printable,
};
use serde::Serialize;
use serde_json::{Value, json};

use crate::json::{Each, Inert};
use crate::wording;

#[derive(Serialize)]
struct Data<F, I, S> {
    rules: Vec<Value>,
    rotation: Vec<Value>,
    sso: Vec<Value>,
    findings: F,
    inventory: I,
    skipped: S,
}

fn shown(text: Option<&str>) -> Value {
    printable(text.unwrap_or_default()).into()
}

fn files(files: &[String]) -> Value {
    files.iter().map(|file| shown(Some(file))).collect()
}

/// The file as a person would look for it, and whatever more there is to say of the place.
fn place(location: &Location) -> [Value; 2] {
    let (file, route) = (location.file(), wording::place(location));
    let within = match route.strip_prefix(&file) {
        Some(rest) => rest.strip_prefix(':').map_or_else(
            || rest.trim_start_matches(" > ").to_owned(),
            |at| format!("line {}", at.replace(':', ", column ")),
        ),
        None => route,
    };
    let more = [
        wording::version(location).map(|version| format!("version {version}")),
        Some(within),
        location.commit.as_ref().map(|commit| format!("commit {commit}")),
    ];
    let more: Vec<_> = more.into_iter().flatten().filter(|text| !text.is_empty()).collect();
    [shown(Some(&file)), shown(Some(&more.join(" · ")))]
}

pub(super) fn json(report: &Report, rules: &[(&RuleInfo, usize)]) -> io::Result<String> {
    let rule = |(rule, _): &(&RuleInfo, usize)| {
        let (severity, fix) = (rule.severity.as_str(), super::sentence(&rule.fix));
        json!({ "id": rule.id, "severity": severity, "why": rule.why, "fix": fix })
    };
    let rotation = |entry: &Rotation| {
        let account = &entry.account;
        let name =
            account.user.clone().or_else(|| account.key.as_ref().map(|key| format!("({key})")));
        json!([
            shown(name.as_deref()),
            shown(account.server.as_deref()),
            shown(wording::same_password(entry, usize::MAX).as_deref()),
            files(&entry.files)
        ])
    };
    let rank = |finding: &Finding| rules.iter().position(|(rule, _)| rule.id == finding.rule.id);
    let mut findings: Vec<_> = report.findings.iter().collect();
    findings.sort_by_key(|finding| std::cmp::Reverse(finding.rule.severity));
    let data = Data {
        rules: rules.iter().map(rule).collect(),
        rotation: report.rotation.iter().map(rotation).collect(),
        sso: report
            .sso
            .iter()
            .map(|entry: &SsoUse| json!([shown(Some(&entry.app_id)), files(&entry.files)]))
            .collect(),
        findings: Each(&findings, |finding: &&Finding| {
            (
                rank(finding),
                shown(Some(&finding.message)),
                shown(Some(&finding.item)),
                place(&finding.location),
            )
        }),
        inventory: Each(&report.inventory, |entry: &InventoryEntry| {
            let about = &entry.connection;
            let account = about.user.as_deref().or(about.sso_app_id.as_deref());
            let cells = [
                about.name.as_deref(),
                about.provider.as_deref(),
                about.server.as_deref(),
                about.database.as_deref(),
                about.authentication.map(Authentication::as_str),
                account,
            ];
            (cells.map(shown), entry.has_secret, shown(Some(&entry.location.file())))
        }),
        skipped: Each(&report.skipped, |skipped: &Skipped| {
            (
                skipped.skip.kind.as_str(),
                shown(Some(&skipped.skip.reason)),
                place(&skipped.location),
            )
        }),
    };
    let mut bytes = Vec::new();
    serde_json::to_writer(Inert(&mut bytes), &data)?;
    String::from_utf8(bytes).map_err(io::Error::other)
}
