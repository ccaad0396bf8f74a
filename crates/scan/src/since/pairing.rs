//! Pairs each finding of a scan with one of an earlier report, the most alike first.

use std::collections::{HashMap, VecDeque};

use connlint_model::{Finding, Formerly, Location};

use super::depth::Depths;
use super::rebase::Rebase;
use crate::gates::Gates;

/// How much two findings of one rule and item have in common.
#[derive(Clone, Copy)]
enum Likeness {
    /// The part and the message.
    Part,
    /// The file and the message.
    Message,
    /// The file.
    File,
}

/// A finding as a report may have written it.
struct Written<'a> {
    path: &'a str,
    location: &'a Location,
    rule: &'a str,
    item: &'a str,
    message: &'a str,
}

/// For each of `findings`, the index of the earlier one that it is. None is used twice.
pub(super) fn pair(
    earlier: &[Finding],
    rebase: &Rebase,
    findings: &[Finding],
    gates: &Gates,
) -> Vec<Option<usize>> {
    let mut pairs = vec![None; findings.len()];
    let mut is_paired = vec![false; earlier.len()];
    for likeness in [Likeness::Part, Likeness::Message, Likeness::File] {
        let mut waiting = HashMap::<_, VecDeque<_>>::new();
        for (index, finding) in earlier.iter().enumerate().filter(|(index, _)| !is_paired[*index]) {
            let path = rebase.apply(&finding.location.path);
            let key = Written { path: &path, ..Written::of(finding) }.key(likeness);
            waiting.entry(key).or_default().push_back(index);
        }
        for (finding, pair) in findings.iter().zip(&mut pairs).filter(|(_, pair)| pair.is_none()) {
            let masked = gates.masked(&finding.location);
            let spellings =
                [Written { location: &masked, ..Written::of(finding) }, Written::released(finding)];
            *pair = spellings
                .iter()
                .find_map(|written| waiting.get_mut(&written.key(likeness))?.pop_front());
            if let Some(index) = *pair {
                is_paired[index] = true;
            }
        }
    }
    pairs
}

impl<'a> Written<'a> {
    fn of(finding: &'a Finding) -> Self {
        let Finding { location, rule, item, message, .. } = finding;
        Self { path: &location.path, location, rule: &rule.id, item, message }
    }

    /// Release 0.1.0 masked fewer names, and may have had the secret under another rule.
    fn released(finding: &'a Finding) -> Self {
        let rule = match &finding.formerly {
            Formerly::UnderRule(id) => id,
            Formerly::Same | Formerly::Absent => &finding.rule.id,
        };
        Self { rule, item: finding.identity_item.expose(), ..Self::of(finding) }
    }

    /// SharePoint and Windows ignore the letter case of a file's name.
    fn key(&self, likeness: Likeness) -> Vec<String> {
        let Location { inside, .. } = self.location;
        let url = self.location.url();
        let depths = Depths::by_name(&self.location.path, inside, url);
        let (members, message) = match likeness {
            Likeness::Part => (&inside[depths.payload..], self.message),
            Likeness::Message => (&inside[depths.payload..depths.file], self.message),
            Likeness::File => (&inside[depths.payload..depths.file], ""),
        };
        let names = [url.unwrap_or(self.path), self.rule, self.item, message];
        names.into_iter().chain(members.iter().map(String::as_str)).map(str::to_lowercase).collect()
    }
}
