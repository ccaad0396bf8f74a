//! The page's lists, as the JSON that report.js describes in its types.

use std::io;

use connlint_model::{
    InventoryEntry, Location, Named, Report, Rotation, Skipped, SsoUse, printable,
};
use serde::Serialize;
use serde_json::{Value, json};

use super::findings::{Findings, cell, place};
use super::sites::Sites;
use crate::serialize::{self, Each};
use crate::wording;

#[derive(Serialize)]
struct Data<I> {
    rotation: Value,
    sso: Value,
    findings: Findings,
    inventory: I,
    skipped: Value,
}

pub(super) fn json(report: &Report, sites: &Sites) -> io::Result<String> {
    let links = report.not_followed.iter().map(not_followed);
    serialize::compact(&Data {
        rotation: report.rotation.iter().map(rotation).collect(),
        sso: report.sso.iter().map(sso_use).collect(),
        findings: Findings::new(report, sites),
        inventory: Each(&report.inventory, connection),
        skipped: report.skipped.iter().map(skipped).chain(links).collect(),
    })
}

fn rotation(entry: &Rotation) -> Value {
    let account = &entry.account;
    let key = account.key.as_ref().map(|key| format!("({key})"));
    json!({
        "account": cell(account.user.as_deref().or(key.as_deref())),
        "server": cell(account.server.as_deref()),
        "shared": cell(wording::same_password(entry, usize::MAX).as_deref()),
        "secrets": entry.secrets,
        "owners": names(entry.owners()),
        "files": names(entry.files.iter().map(|file| file.name.as_str())),
    })
}

fn sso_use(entry: &SsoUse) -> Value {
    json!([printable(&entry.app_id), names(entry.files.iter().map(String::as_str))])
}

fn connection(entry: &InventoryEntry) -> Value {
    let cells = wording::connection(entry);
    json!([cells.map(cell), entry.has_secret, printable(&entry.location.file())])
}

fn skipped(skipped: &Skipped) -> Value {
    json!([skipped.kind.as_str(), printable(&skipped.reason), place(&skipped.location)])
}

fn not_followed(location: &Location) -> Value {
    json!([wording::NOT_FOLLOWED, wording::NOT_FOLLOWED_REASON, place(location)])
}

fn names<'a>(names: impl IntoIterator<Item = &'a str>) -> Value {
    names.into_iter().map(printable).collect()
}
