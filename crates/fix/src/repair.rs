//! Repairs as much of one file as can be verified, in memory.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::Path;

use connlint_containers::Container;
use connlint_model::{Change, Finding, Report, Secret, Skip, Treatment};
use connlint_scan::Scanner;

use crate::layers::Rewriter;
use crate::plan::{IGNORED_COPY, Plan, Planner};
use crate::verify::{self, FindingKey, key};
use crate::{copies, refusals, security_bindings};

/// If the edits fail together, up to so many problems are tried one after the other.
const MOST_TRIED_APART: usize = 32;

const NO_EDIT: &str = "its rule names no edit";
const NOT_FOUND_AGAIN: &str = "the file has changed since it was scanned";
const OTHER_COPY: &str = "the secret also stands in a place of the file that connlint cannot edit";
const NOT_GONE: &str = "the edit does not end the finding";

/// Makes and checks the new bytes of files.
pub struct Repairer {
    /// It hides nothing, runs every severity, and keeps an inventory.
    scanner: Scanner,
    planner: Planner,
}

/// What could be done about a file.
pub struct Repair {
    /// `None` if nothing could.
    pub bytes: Option<Vec<u8>>,
    /// For each finding that was asked about.
    pub treatments: Vec<Treatment>,
    /// The changes that belong to no single finding.
    pub side_effects: Vec<Change>,
}

/// A secret with all its findings, since only all of them together remove it; or one other finding.
struct Problem<'a> {
    secret: Option<&'a Secret>,
    findings: Vec<&'a Finding>,
    /// The edits, or why they are not made.
    plan: Result<Plan<'a>, Skip>,
}

/// New bytes that have passed every check.
struct Verified {
    bytes: Vec<u8>,
    report: Report,
    side_effects: Vec<Change>,
}

/// Why some edits were not kept.
enum Failure {
    /// These problems, by their index, were still there.
    Remaining(Vec<(usize, &'static str)>),
    Other(Skip),
}

/// One file as it is.
struct Original<'a> {
    path: &'a Path,
    bytes: &'a [u8],
    report: &'a Report,
}

impl Repair {
    /// For a file that is left as it is.
    pub(crate) fn refused(findings: usize, reason: &Skip) -> Self {
        let treatments = vec![Treatment::Left(reason.clone()); findings];
        Self { bytes: None, treatments, side_effects: Vec::new() }
    }

    /// `further` started from these bytes, and was asked about the findings with these indexes.
    fn add(&mut self, indexes: &[usize], further: Self) {
        self.bytes = further.bytes;
        for (&index, treatment) in indexes.iter().zip(further.treatments) {
            if !matches!(treatment, Treatment::Left(_)) {
                self.treatments[index] = treatment;
            }
        }
        self.side_effects.extend(further.side_effects);
        self.side_effects.sort();
        self.side_effects.dedup();
    }
}

impl Repairer {
    /// `scanner` must have the [options for verifying](connlint_scan::Options::for_verifying).
    pub fn new(scanner: Scanner, allows_unsafe: bool, honours_ignores: bool) -> Self {
        Self { scanner, planner: Planner { allows_unsafe, honours_ignores } }
    }

    pub(crate) fn scanner(&self) -> &Scanner {
        &self.scanner
    }

    /// `wanted` is the findings that a scan has reported in the file at `path`, which has `bytes`.
    pub fn repair(&self, path: &Path, bytes: &[u8], wanted: &[&Finding]) -> Repair {
        let mut repair = self.repair_once(path, bytes, wanted);
        // One edit may clear the way for another, which a second run must not be left to make.
        while let Some(new) = &repair.bytes {
            let is_left = |index: &usize| matches!(repair.treatments[*index], Treatment::Left(_));
            let left: Vec<_> = (0..wanted.len()).filter(is_left).collect();
            let findings: Vec<_> = left.iter().map(|&index| wanted[index]).collect();
            if findings.iter().all(|finding| finding.rule.edit.is_none()) {
                break;
            }
            let further = self.repair_once(path, new, &findings);
            if further.bytes.is_none() {
                break;
            }
            repair.add(&left, further);
        }
        repair
    }

    fn repair_once(&self, path: &Path, bytes: &[u8], wanted: &[&Finding]) -> Repair {
        let report = &self.scanner.scan_as(path, bytes.to_vec()).report;
        let mut problems = self.problems(report, wanted);
        if let Err(reason) = refusals::check_file(bytes, report) {
            problems.iter_mut().for_each(|problem| problem.plan = Err(reason.clone()));
        }
        let verified = self.repair_most(&Original { path, bytes, report }, &mut problems);
        let treatments = treatments(wanted, &problems, verified.as_ref());
        let (bytes, side_effects) = verified.map(|new| (new.bytes, new.side_effects)).unzip();
        Repair { bytes, treatments, side_effects: side_effects.unwrap_or_default() }
    }

    /// Only the findings of these very bytes have spans that can be trusted.
    fn problems<'a>(&self, report: &'a Report, wanted: &[&Finding]) -> Vec<Problem<'a>> {
        let editable = wanted.iter().filter(|finding| finding.rule.edit.is_some());
        let wanted: HashSet<_> = editable.map(|finding| key(finding)).collect();
        let mut first_with = HashMap::new();
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for (index, finding) in report.findings.iter().enumerate() {
            let first =
                finding.secret().map_or(index, |secret| *first_with.entry(secret).or_insert(index));
            groups.entry(first).or_default().push(finding);
        }
        let is_wanted =
            |group: &Vec<&Finding>| group.iter().any(|finding| wanted.contains(&key(finding)));
        let problem = |findings: Vec<&'a Finding>| Problem {
            secret: findings[0].secret(),
            plan: self.plan(&findings, &wanted),
            findings,
        };
        groups.into_values().filter(is_wanted).map(problem).collect()
    }

    fn plan<'a>(
        &self,
        findings: &[&'a Finding],
        wanted: &HashSet<FindingKey<'_>>,
    ) -> Result<Plan<'a>, Skip> {
        let mut plan = Plan::default();
        for finding in findings {
            let edit = finding.rule.edit.filter(|_| wanted.contains(&key(finding)));
            self.planner.add(finding, edit.ok_or(Skip::opaque(IGNORED_COPY))?, &mut plan)?;
        }
        Ok(plan)
    }

    /// Each problem that is left gets the reason in the place of its plan.
    fn repair_most(
        &self,
        original: &Original<'_>,
        problems: &mut [Problem<'_>],
    ) -> Option<Verified> {
        loop {
            let planned: Vec<_> =
                (0..problems.len()).filter(|&index| problems[index].plan.is_ok()).collect();
            if planned.is_empty() {
                return None;
            }
            match self.attempt(original, problems, &planned) {
                Ok(verified) => return Some(verified),
                Err(Failure::Other(_)) if (2..=MOST_TRIED_APART).contains(&planned.len()) => {
                    return self.repair_one_by_one(original, problems, planned);
                }
                Err(failure) => failure.hold_against(problems, &planned),
            }
        }
    }

    fn repair_one_by_one(
        &self,
        original: &Original<'_>,
        problems: &mut [Problem<'_>],
        planned: Vec<usize>,
    ) -> Option<Verified> {
        let mut kept = Vec::new();
        let mut best = None;
        for index in planned {
            kept.push(index);
            match self.attempt(original, problems, &kept) {
                Ok(verified) => best = Some(verified),
                Err(failure) => {
                    kept.pop();
                    problems[index].plan = Err(failure.reason());
                }
            }
        }
        best
    }

    /// Makes the edits of the `chosen` problems, and checks the result.
    fn attempt(
        &self,
        original: &Original<'_>,
        problems: &[Problem<'_>],
        chosen: &[usize],
    ) -> Result<Verified, Failure> {
        let chosen_problems: Vec<_> = chosen.iter().map(|&index| &problems[index]).collect();
        let (bytes, side_effects) =
            edit(original.bytes, &chosen_problems).map_err(Failure::Other)?;
        let report = self.scanner.scan_as(original.path, bytes.clone()).report;
        let secrets: Vec<_> = chosen_problems.iter().map(|problem| problem.secret_text()).collect();
        let copies =
            copies::find(&bytes, &secrets, self.scanner.limits()).map_err(Failure::Other)?;
        let found: HashSet<_> = report.findings.iter().map(key).collect();
        let found_secrets: HashSet<_> =
            report.findings.iter().filter_map(Finding::secret).collect();
        let mut remaining = Vec::new();
        for (place, problem) in chosen_problems.iter().enumerate() {
            if copies.contains(&place)
                || problem.secret.is_some_and(|secret| found_secrets.contains(secret))
            {
                remaining.push((chosen[place], OTHER_COPY));
            } else if problem.findings.iter().any(|finding| found.contains(&key(finding))) {
                remaining.push((chosen[place], NOT_GONE));
            }
        }
        if !remaining.is_empty() {
            return Err(Failure::Remaining(remaining));
        }
        verify::check_nothing_else_changed(original.report, &report).map_err(Failure::Other)?;
        Ok(Verified { bytes, report, side_effects })
    }
}

impl Problem<'_> {
    /// Empty if it is no secret.
    fn secret_text(&self) -> &str {
        self.secret.map_or("", |secret| secret.expose().trim())
    }
}

impl Failure {
    fn hold_against(self, problems: &mut [Problem<'_>], tried: &[usize]) {
        match self {
            Self::Remaining(remaining) => {
                for (index, reason) in remaining {
                    problems[index].plan = Err(Skip::opaque(reason));
                }
            }
            Self::Other(reason) => {
                tried.iter().for_each(|&index| problems[index].plan = Err(reason.clone()))
            }
        }
    }

    fn reason(self) -> Skip {
        match self {
            Self::Remaining(remaining) => {
                Skip::opaque(remaining.last().map_or(NOT_GONE, |(_, reason)| reason))
            }
            Self::Other(reason) => reason,
        }
    }
}

fn edit(file: &[u8], problems: &[&Problem<'_>]) -> Result<(Vec<u8>, Vec<Change>), Skip> {
    let plans = problems.iter().flat_map(|problem| &problem.plan);
    let splices = plans.flat_map(|plan| plan.splices.iter().copied()).collect();
    let secrets = problems.iter().map(|problem| problem.secret_text()).collect();
    let mut rewriter = Rewriter { secrets, ..Rewriter::default() };
    let mut bytes = rewriter.apply(file, splices)?;
    if Container::detect(&bytes) == Some(Container::Zip)
        && let Some(unsealed) = security_bindings::removed(&bytes)?
    {
        bytes = unsealed;
        rewriter.side_effects.insert(Change::SecurityBindingsRemoved);
    }
    Ok((bytes, rewriter.side_effects.into_iter().collect()))
}

fn treatments(
    wanted: &[&Finding],
    problems: &[Problem<'_>],
    verified: Option<&Verified>,
) -> Vec<Treatment> {
    let plans: HashMap<_, _> = problems
        .iter()
        .flat_map(|problem| problem.findings.iter().map(|finding| (key(finding), &problem.plan)))
        .collect();
    // A finding's `per` fields may be among what an edit changes, so only its rule and item count.
    let still_found: Option<HashSet<_>> = verified.map(|new| {
        new.report
            .findings
            .iter()
            .map(|finding| (&finding.rule.id, &finding.identity_item))
            .collect()
    });
    let treatment = |finding: &&Finding| {
        let is_gone =
            |found: &HashSet<_>| !found.contains(&(&finding.rule.id, &finding.identity_item));
        match plans.get(&key(finding)) {
            Some(Ok(plan)) => Treatment::Repaired(plan.changes.iter().copied().collect()),
            Some(Err(reason)) => Treatment::Left(reason.clone()),
            None if finding.rule.edit.is_some() => Treatment::Left(Skip::opaque(NOT_FOUND_AGAIN)),
            None if still_found.as_ref().is_some_and(is_gone) => Treatment::Gone,
            None => Treatment::Left(no_edit()),
        }
    };
    wanted.iter().map(treatment).collect()
}

pub(crate) fn no_edit() -> Skip {
    Skip::opaque(NO_EDIT)
}
