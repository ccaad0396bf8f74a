//! JSON, schema 1. Fields may be added; none is ever renamed or removed.

mod records;

use std::io::{self, Write};

use connlint_model::{FollowUp, Named, Report, RuleInfo, Severity, SkipKind, Standing};
use serde::Serialize;
use serde_json::{Value, json};

use crate::serialize::{self, Each};

const SCHEMA: u32 = 1;

#[derive(Serialize)]
struct FindingsReport<F, S, R, N> {
    schema: u32,
    findings: F,
    skipped: S,
    not_followed: Value,
    rotation: R,
    secure_store: Value,
    summary: Value,
    fixed: F,
    not_checked: N,
}

#[derive(Serialize)]
struct InventoryReport<C, S> {
    schema: u32,
    connections: C,
    skipped: S,
    not_followed: Value,
}

/// What `connlint scan` prints.
pub fn findings(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let no_follow_up = FollowUp::default();
    let follow_up = report.follow_up.as_ref().unwrap_or(&no_follow_up);
    let fields = FindingsReport {
        schema: SCHEMA,
        findings: Each(&report.findings, records::finding),
        skipped: Each(&report.skipped, records::skipped),
        not_followed: not_followed(report),
        rotation: Each(&report.rotation, records::rotation),
        secure_store: report.sso.iter().map(records::sso_use).collect(),
        summary: summary(report),
        fixed: Each(&follow_up.fixed, records::finding),
        not_checked: Each(&follow_up.not_checked, records::not_checked),
    };
    serialize::pretty(&fields, out)
}

/// What `connlint inventory` prints.
pub fn inventory(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let fields = InventoryReport {
        schema: SCHEMA,
        connections: Each(&report.inventory, records::connection),
        skipped: Each(&report.skipped, records::skipped),
        not_followed: not_followed(report),
    };
    serialize::pretty(&fields, out)
}

/// What `connlint rules list` prints. Each rule comes with whether it is enabled.
pub fn rules(rules: &[(&RuleInfo, bool)], out: &mut dyn Write) -> io::Result<()> {
    let rules: Value =
        rules.iter().map(|&(rule, is_enabled)| records::rule(rule, is_enabled)).collect();
    serialize::pretty(&json!({ "schema": SCHEMA, "rules": rules }), out)
}

fn not_followed(report: &Report) -> Value {
    report.not_followed.iter().map(|location| json!({ "path": location.path })).collect()
}

fn summary(report: &Report) -> Value {
    let summary = &report.summary;
    let by_severity =
        Severity::ALL.iter().map(|&level| (level.as_str(), report.count_findings(level)));
    json!({
        "files": summary.files,
        "inspected": summary.inspected,
        "connections": summary.connections,
        "findings": by_severity.collect::<Value>(),
        "unreadable": report.count_skipped(SkipKind::Unreadable),
        "opaque": report.count_skipped(SkipKind::Opaque),
        "excluded": summary.excluded,
        "not_followed": report.not_followed.len(),
        "configuration": report.configuration,
        "disabled_rules": summary.disabled_rules,
        "hidden": {
            "comment": summary.hidden.by_comment,
            "config": summary.hidden.by_config,
            "baseline": summary.hidden.by_baseline,
            "severity": summary.hidden.by_severity,
        },
        "stale_baseline_entries": summary.stale_baseline_entries,
        "bindings_verified": summary.bindings_verified,
        "notices": report.notices,
        "cloud_files": { "fetched": summary.cloud_fetched, "passed_over": summary.cloud_passed_over },
        "root": report.root,
        "not_inspected": report.not_inspected,
        "since": report.follow_up.as_ref().map(|follow_up| since(report, follow_up)),
    })
}

fn since(report: &Report, follow_up: &FollowUp) -> Value {
    json!({
        "report": follow_up.since,
        "new": report.count_standing(Standing::New),
        "open": report.count_standing(Standing::Open),
        "fixed": follow_up.fixed.len(),
        "not_checked": follow_up.not_checked.len(),
    })
}
