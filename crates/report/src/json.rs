//! JSON, schema 1. Fields may be added; none is ever renamed or removed.

use std::io::{self, Write};

use connlint_model::{
    Account, Authentication, Finding, InventoryEntry, Location, Report, Rotation, RuleInfo,
    Severity, SkipKind, Skipped, steers,
};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use crate::wording;

const SCHEMA: u32 = 1;

#[derive(Serialize)]
struct Place<'a> {
    path: &'a str,
    inside: &'a [String],
    document: Option<&'a str>,
    version: Option<&'a str>,
    commit: Option<&'a str>,
}

/// A place, and what stands there.
#[derive(Serialize)]
struct Spot<'a> {
    #[serde(flatten)]
    place: Place<'a>,
    item: &'a str,
    line: Option<u32>,
    column: Option<u32>,
}

fn place(location: &Location) -> Place<'_> {
    Place {
        path: &location.path,
        inside: &location.inside,
        document: location.url(),
        version: wording::version(location),
        commit: location.commit.as_deref(),
    }
}

fn spot<'a>(location: &'a Location, item: &'a str) -> Spot<'a> {
    Spot {
        place: place(location),
        item,
        line: location.position.map(|at| at.line),
        column: location.position.map(|at| at.column),
    }
}

fn finding(finding: &Finding) -> impl Serialize + '_ {
    #[derive(Serialize)]
    struct Fields<'a> {
        rule: &'a str,
        severity: &'a str,
        message: &'a str,
        #[serde(flatten)]
        spot: Spot<'a>,
        fingerprint: &'a str,
    }
    let Finding { rule, message, location, item, fingerprint, .. } = finding;
    Fields {
        rule: &rule.id,
        severity: rule.severity.as_str(),
        message,
        spot: spot(location, item),
        fingerprint,
    }
}

fn skipped(skipped: &Skipped) -> impl Serialize + '_ {
    #[derive(Serialize)]
    struct Fields<'a> {
        #[serde(flatten)]
        place: Place<'a>,
        kind: &'a str,
        reason: &'a str,
    }
    Fields {
        place: place(&skipped.location),
        kind: skipped.skip.kind.as_str(),
        reason: &skipped.skip.reason,
    }
}

fn connection(entry: &InventoryEntry) -> impl Serialize + '_ {
    #[derive(Serialize)]
    struct Fields<'a> {
        #[serde(flatten)]
        spot: Spot<'a>,
        name: &'a Option<String>,
        format: &'a str,
        provider: &'a Option<String>,
        server: &'a Option<String>,
        database: &'a Option<String>,
        authentication: Option<&'a str>,
        user: &'a Option<String>,
        sso_app_id: &'a Option<String>,
        has_secret: bool,
    }
    let about = &entry.connection;
    Fields {
        spot: spot(&entry.location, &entry.item),
        name: &about.name,
        format: entry.format.as_str(),
        provider: &about.provider,
        server: &about.server,
        database: &about.database,
        authentication: about.authentication.map(Authentication::as_str),
        user: &about.user,
        sso_app_id: &about.sso_app_id,
        has_secret: entry.has_secret,
    }
}

fn rotation(entry: &Rotation) -> Value {
    let account = |Account { user, server, key }: &Account| json!({ "user": user, "server": server, "key": key });
    let mut fields = account(&entry.account);
    fields["files"] = json!(entry.files);
    fields["same_password_as"] = entry.same_password_as.iter().map(account).collect();
    fields["same_password_count"] = entry.same_password_count.into();
    fields
}

fn summary(report: &Report) -> Value {
    let (summary, hidden) = (&report.summary, &report.summary.hidden);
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
        "not_followed": summary.not_followed,
        "hidden": {
            "comment": hidden.by_comment,
            "config": hidden.by_config,
            "baseline": hidden.by_baseline,
            "severity": hidden.by_severity,
        },
        "stale_baseline_entries": summary.stale_baseline_entries,
        "bindings_verified": summary.bindings_verified,
        "notices": report.notices,
    })
}

/// An array that is converted while it is written.
pub(crate) struct Each<'a, T, F>(pub &'a [T], pub F);

impl<'a, T, U: Serialize, F: Fn(&'a T) -> U> Serialize for Each<'a, T, F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().map(&self.1))
    }
}

pub fn findings(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    #[derive(Serialize)]
    struct Fields<F, S, R> {
        schema: u32,
        findings: F,
        skipped: S,
        rotation: R,
        secure_store: Value,
        summary: Value,
    }
    let fields = Fields {
        schema: SCHEMA,
        findings: Each(&report.findings, finding),
        skipped: Each(&report.skipped, skipped),
        rotation: Each(&report.rotation, rotation),
        secure_store: report
            .sso
            .iter()
            .map(|entry| json!({ "sso_app_id": entry.app_id, "files": entry.files }))
            .collect(),
        summary: summary(report),
    };
    write(&fields, out)
}

pub fn inventory(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    #[derive(Serialize)]
    struct Fields<C, S> {
        schema: u32,
        connections: C,
        skipped: S,
    }
    write(
        &Fields {
            schema: SCHEMA,
            connections: Each(&report.inventory, connection),
            skipped: Each(&report.skipped, skipped),
        },
        out,
    )
}

/// Each rule comes with whether it is enabled.
pub fn rules(rules: &[(&RuleInfo, bool)], out: &mut dyn Write) -> io::Result<()> {
    let rule = |(rule, enabled): &(&RuleInfo, bool)| {
        json!({
            "id": rule.id, "title": rule.title, "severity": rule.severity.as_str(), "enabled": enabled,
            "cwe": rule.cwe, "why": rule.why, "fix": rule.fix, "references": rule.references,
        })
    };
    write(&json!({ "schema": SCHEMA, "rules": Each(rules, rule) }), out)
}

pub(crate) fn write(value: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    let mut buffered = io::BufWriter::with_capacity(1 << 16, out);
    serde_json::to_writer_pretty(Inert(&mut buffered), value)?;
    writeln!(buffered)?;
    buffered.flush()
}

/// Escapes what JSON allows in a string but a terminal, a CI log or a page would act on.
/// serde_json writes whole characters at a time, and these only occur in strings.
pub(crate) struct Inert<W>(pub W);

impl<W: Write> Write for Inert<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let needs_care = bytes.iter().any(|byte| matches!(byte, b'#' | b'<' | 0x7F..));
        let Some(text) = needs_care.then(|| str::from_utf8(bytes).ok()).flatten() else {
            return self.0.write_all(bytes).map(|()| bytes.len());
        };
        let mut previous = ' ';
        for c in text.chars() {
            if steers(c) || c == '<' || (c, previous) == ('#', '#') {
                write!(self.0, "\\u{:04x}", u32::from(c))?;
            } else {
                self.0.write_all(c.encode_utf8(&mut [0; 4]).as_bytes())?;
            }
            previous = c;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

#[test]
fn text_that_a_terminal_would_act_on_is_escaped_and_parses_back() {
    let (name, mut out) = ("ü\u{9B}2J\u{202E}</script>##vso[", Vec::new());
    write(&name, &mut out).unwrap();
    assert_eq!(str::from_utf8(&out).unwrap(), "\"ü\\u009b2J\\u202e\\u003c/script>#\\u0023vso[\"\n");
    assert_eq!(serde_json::from_slice::<String>(&out).unwrap(), name);
}
