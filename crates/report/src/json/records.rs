//! The objects in the JSON reports' lists.

use connlint_model::{
    Account, Finding, InventoryEntry, Location, Named, RepairSteps, Rotation, RuleInfo, Skipped,
    SsoUse,
};
use serde::Serialize;
use serde_json::{Value, json};

/// A file or a part of one.
#[derive(Serialize)]
struct Place<'a> {
    path: &'a str,
    inside: &'a [String],
    document: Option<&'a str>,
    version: Option<&'a str>,
    commit: Option<&'a str>,
}

/// An item, and where it stands in its place.
#[derive(Serialize)]
struct ItemPlace<'a> {
    #[serde(flatten)]
    place: Place<'a>,
    item: &'a str,
    line: Option<u32>,
    column: Option<u32>,
}

#[derive(Serialize)]
pub(super) struct FindingRecord<'a> {
    rule: &'a str,
    severity: &'a str,
    message: &'a str,
    #[serde(flatten)]
    place: ItemPlace<'a>,
    fingerprint: &'a str,
    step: Option<&'a str>,
    editor_line: Option<u32>,
    status: Option<&'a str>,
    owner: Option<&'a str>,
    user: Option<&'a str>,
    server: Option<&'a str>,
    repair: Option<&'a str>,
}

#[derive(Serialize)]
pub(super) struct NotCheckedRecord<'a> {
    #[serde(flatten)]
    finding: FindingRecord<'a>,
    reason: &'a str,
}

#[derive(Serialize)]
pub(super) struct SkippedRecord<'a> {
    #[serde(flatten)]
    place: Place<'a>,
    kind: &'a str,
    reason: &'a str,
}

#[derive(Serialize)]
pub(super) struct ConnectionRecord<'a> {
    #[serde(flatten)]
    place: ItemPlace<'a>,
    name: Option<&'a str>,
    format: &'a str,
    provider: Option<&'a str>,
    server: Option<&'a str>,
    database: Option<&'a str>,
    authentication: Option<&'a str>,
    user: Option<&'a str>,
    sso_app_id: Option<&'a str>,
    has_secret: bool,
    computed: bool,
}

fn place(location: &Location) -> Place<'_> {
    Place {
        path: &location.path,
        inside: &location.inside,
        document: location.url(),
        version: location.version(),
        commit: location.commit.as_deref(),
    }
}

fn item_place<'a>(location: &'a Location, item: &'a str) -> ItemPlace<'a> {
    ItemPlace {
        place: place(location),
        item,
        line: location.position.map(|at| at.line),
        column: location.position.map(|at| at.column),
    }
}

pub(super) fn finding(finding: &Finding) -> FindingRecord<'_> {
    FindingRecord {
        rule: &finding.rule.id,
        severity: finding.rule.severity.as_str(),
        message: &finding.message,
        place: item_place(&finding.location, &finding.item),
        fingerprint: &finding.fingerprint,
        step: finding.in_editor.step.as_deref(),
        editor_line: finding.in_editor.line,
        status: finding.standing.map(Named::as_str),
        owner: finding.owner.as_deref(),
        user: finding.user.as_deref(),
        server: finding.server.as_deref(),
        repair: finding.repair.as_deref(),
    }
}

pub(super) fn not_checked<'a>(
    (earlier, reason): &'a (Finding, &'static str),
) -> NotCheckedRecord<'a> {
    NotCheckedRecord { finding: finding(earlier), reason }
}

pub(super) fn skipped(skipped: &Skipped) -> SkippedRecord<'_> {
    SkippedRecord {
        place: place(&skipped.location),
        kind: skipped.kind.as_str(),
        reason: &skipped.reason,
    }
}

pub(super) fn connection(entry: &InventoryEntry) -> ConnectionRecord<'_> {
    ConnectionRecord {
        place: item_place(&entry.location, &entry.item),
        name: entry.name.as_deref(),
        format: entry.format.as_str(),
        provider: entry.provider.as_deref(),
        server: entry.server.as_deref(),
        database: entry.database.as_deref(),
        authentication: entry.authentication.map(Named::as_str),
        user: entry.user.as_deref(),
        sso_app_id: entry.sso_app_id.as_deref(),
        has_secret: entry.has_secret,
        computed: entry.is_computed,
    }
}

fn account(Account { user, server, key }: &Account) -> Value {
    json!({ "user": user.as_deref(), "server": server.as_deref(), "key": key.as_deref() })
}

pub(super) fn rotation(entry: &Rotation) -> Value {
    let mut fields = account(&entry.account);
    fields["files"] = entry.files.iter().map(|file| file.name.as_str()).collect();
    fields["secrets"] = entry.secrets.into();
    fields["owners"] = json!(entry.owners());
    fields["same_password_as"] = entry.same_password_as.iter().map(account).collect();
    fields["same_password_count"] = entry.same_password_count.into();
    fields
}

pub(super) fn sso_use(entry: &SsoUse) -> Value {
    json!({ "sso_app_id": *entry.app_id, "files": entry.files })
}

pub(super) fn rule(rule: &RuleInfo, is_enabled: bool) -> Value {
    json!({
        "id": rule.id,
        "title": rule.title,
        "severity": rule.severity.as_str(),
        "enabled": is_enabled,
        "cwe": rule.cwe,
        "why": rule.why,
        "fix": rule.fix,
        "references": rule.references,
        "edit": rule.edit.map(Named::as_str),
        "repairs": rule.repairs.iter().map(repair).collect::<Value>(),
    })
}

fn repair(RepairSteps { applies_to, steps }: &RepairSteps) -> Value {
    json!({ "applies_to": applies_to, "steps": steps })
}
