//! Decides how each place of a finding is edited, and whether that is safe.

use std::collections::BTreeSet;

use connlint_model::{
    Change, Edit, Finding, Format, Occurrence, Origin, PLACEHOLDER, Skip, WrittenSetting,
};
use connlint_source::Span;

use crate::layers::{NewText, Splice};
use crate::refusals::{self, NOT_EXACT, refuse};

const NEEDS_UNSAFE: &str = "a refresh would need a person afterwards, so the edit takes --unsafe";
pub(crate) const IGNORED_COPY: &str =
    "the same secret also stands where an ignore, the baseline or a rule's settings leave it";

/// The edits that repair some findings.
#[derive(Default)]
pub(crate) struct Plan<'a> {
    pub splices: Vec<Splice<'a>>,
    pub changes: BTreeSet<Change>,
}

#[derive(Clone, Copy)]
pub(crate) struct Planner {
    /// Whether edits may be made after which a refresh needs a person.
    pub allows_unsafe: bool,
    /// Whether a comment keeps the place that it covers from being edited.
    pub honours_ignores: bool,
}

impl Planner {
    /// Adds the edits for every place of the finding.
    pub fn add<'a>(
        self,
        finding: &'a Finding,
        edit: Edit,
        plan: &mut Plan<'a>,
    ) -> Result<(), Skip> {
        finding.occurrences.iter().try_for_each(refusals::check_occurrence)?;
        let mut is_safe = true;
        for occurrence in &finding.occurrences {
            if occurrence.is_ignored && !occurrence.is_cached && self.honours_ignores {
                return refuse(IGNORED_COPY);
            }
            let (Some(setting), [value]) = (&occurrence.setting, &occurrence.spans[..]) else {
                return refuse(NOT_EXACT);
            };
            if !value.is_exact() {
                return refuse(NOT_EXACT);
            }
            if edit == Edit::Remove && is_removable(occurrence, setting) {
                plan.remove(occurrence, setting, *value);
                is_safe &= setting.is_only_mentioned || is_asked_for(occurrence.format);
            } else if is_typed_number(finding, occurrence, setting) {
                return refuse("the secret is stored as a number, so no placeholder fits");
            } else {
                plan.push(occurrence, *value, NewText::Value(PLACEHOLDER), Change::Replaced);
                is_safe &= setting.is_only_mentioned && !is_in_query(occurrence);
            }
        }
        if is_safe || self.allows_unsafe { Ok(()) } else { refuse(NEEDS_UNSAFE) }
    }
}

impl<'a> Plan<'a> {
    /// A pair of a connection string goes whole, and an element is left empty.
    fn remove(&mut self, occurrence: &'a Occurrence, setting: &WrittenSetting, value: Span) {
        match setting.clause.filter(|clause| clause.is_exact()) {
            Some(clause) => self.push(occurrence, clause, NewText::Deleted, Change::Removed),
            None => self.push(occurrence, value, NewText::Value(""), Change::Removed),
        }
        if let Some(flag) = setting.save_flag.filter(|flag| flag.is_exact()) {
            self.push(occurrence, flag, NewText::Off, Change::SaveFlagCleared);
        }
    }

    fn push(&mut self, occurrence: &'a Occurrence, span: Span, text: NewText<'a>, change: Change) {
        let layers = &occurrence.route.layers;
        self.splices.push(Splice { layers, span, text, format: Some(occurrence.format) });
        self.changes.insert(change);
    }
}

/// Code is left whole, so that its author sees where the secret was. A server takes an empty
/// `UseExplicit` password for the real one.
fn is_removable(occurrence: &Occurrence, setting: &WrittenSetting) -> bool {
    let has_own_place = match setting.origin {
        Origin::ConnectionString => true,
        Origin::Element => occurrence.format != Format::Udcx,
        _ => false,
    };
    has_own_place && !is_in_query(occurrence)
}

/// Only a server reads these formats, and it has no one to ask for a missing password.
fn is_asked_for(format: Format) -> bool {
    !matches!(format, Format::DotNet | Format::Bdcm)
}

fn is_in_query(occurrence: &Occurrence) -> bool {
    occurrence.format == Format::PowerQuery || occurrence.in_editor.line.is_some()
}

/// Excel takes a workbook for corrupt if a parameter's number is none.
fn is_typed_number(finding: &Finding, occurrence: &Occurrence, setting: &WrittenSetting) -> bool {
    let is_parameter = occurrence.format == Format::Workbook && setting.origin == Origin::Parameter;
    is_parameter && finding.problem.expose().parse::<f64>().is_ok()
}
