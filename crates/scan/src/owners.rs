//! Says who last changed each finding's file.

use std::collections::HashMap;

use crate::gates::Gates;
use crate::inputs::Commits;
use crate::outcome::Outcome;

/// For the findings that no manifest has given an owner: the document's own last editor, or else
/// the commit's author.
pub(crate) fn complete(outcome: &mut Outcome, commits: &Commits, gates: &Gates) {
    let editors: HashMap<_, _> = std::mem::take(&mut outcome.editors).into_iter().collect();
    if editors.is_empty() && commits.is_empty() {
        return;
    }
    for finding in outcome.findings.iter_mut().filter(|finding| finding.owner.is_none()) {
        let location = &finding.location;
        let author = || commits.get(location.commit.as_ref()?).map(|commit| &commit.author);
        let editor = editors.get(&location.whole_file()).or_else(author);
        let named = editor.filter(|name| !name.trim().is_empty());
        finding.owner = named.map(|name| gates.of(location).name(name));
    }
}
