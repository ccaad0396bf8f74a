//! Matches findings with a baseline's entries, from any working folder.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use connlint_model::{Finding, Gate, Location, Secret, stem};

use super::anchor;
use crate::identity::Identity;
use crate::project::{Project, slashed};
use crate::windows::spelling::in_any_case;

#[derive(Clone)]
pub(crate) struct Baseline {
    /// As reports show it.
    pub name: String,
    /// What its paths count from.
    anchor: PathBuf,
    /// As the file has them.
    entries: Vec<Identity>,
    /// How many more findings of each identity are accepted.
    left: HashMap<Identity, usize>,
    /// How the entries write each absolute path. A digest is salted with that spelling.
    spellings: HashMap<PathBuf, BTreeSet<String>>,
    has_matched: bool,
    /// The displayed paths whose findings were only accepted under the path that they had.
    pub renamed: BTreeSet<String>,
}

impl Baseline {
    /// `named` is the paths that will be scanned.
    pub fn new(project: &Project, path: &Path, entries: Vec<Identity>, named: &[PathBuf]) -> Self {
        let mut baseline = Self {
            name: project.display(path),
            anchor: anchor::find(project, path, &entries, named),
            entries: entries.clone(),
            renamed: BTreeSet::new(),
            left: HashMap::new(),
            spellings: HashMap::new(),
            has_matched: false,
        };
        for entry in entries {
            let file = baseline.file_of(project, &entry);
            baseline.spellings.entry(in_any_case(file)).or_default().insert(entry.path.clone());
            *baseline.left.entry(entry).or_default() += 1;
        }
        baseline
    }

    /// The absolute path of the input that an entry is about.
    pub fn file_of(&self, project: &Project, entry: &Identity) -> PathBuf {
        project.absolute(self.anchor.join(&entry.path))
    }

    /// The entry that would accept a finding of a report.
    pub fn entry_for(&self, project: &Project, finding: &Finding) -> Identity {
        let displayed = &finding.location.path;
        let path = match project.absolute(displayed).strip_prefix(&self.anchor) {
            Ok(below) => slashed(below),
            Err(_) => project.rooted(displayed),
        };
        Identity::shown(finding, &finding.location, path).with_digest(finding.secret())
    }

    /// Uses up one entry, so that a second finding like it is new. `masked` is its location as a
    /// report shows it.
    pub fn accepts(&mut self, project: &Project, finding: &Finding, masked: &Location) -> bool {
        let identities = self.identities(project, finding, masked);
        for identity in &identities {
            if let Some(left @ 1..) = self.left.get_mut(identity) {
                *left -= 1;
                self.has_matched = true;
                return true;
            }
        }
        finding.is_twin && identities.iter().any(|identity| self.left.contains_key(identity))
    }

    /// The same for the finding as it was at `old_path`, where a connection without a name of its
    /// own had that file's.
    pub fn accepts_renamed(
        &mut self,
        project: &Project,
        finding: &Finding,
        masked: &Location,
        old_path: &str,
    ) -> bool {
        let mut moved = finding.clone();
        old_path.clone_into(&mut moved.location.path);
        let mut renamed = moved.clone();
        let (name, old_name) = (stem(&finding.location.path), stem(old_path));
        if let Some(item) = finding.item.renamed(name, &Gate::default().name(old_name)) {
            renamed.identity_item = Secret::new(&item);
            renamed.item = item;
        }
        let is_accepted = [moved, renamed].iter().any(|old| self.accepts(project, old, masked));
        if is_accepted {
            self.renamed.insert(finding.location.path.clone());
        }
        is_accepted
    }

    /// Each way in which an entry may name the finding.
    fn identities(&self, project: &Project, finding: &Finding, masked: &Location) -> Vec<Identity> {
        let displayed = &finding.location.path;
        let mut paths = self
            .spellings
            .get(&in_any_case(project.absolute(displayed)))
            .cloned()
            .unwrap_or_default();
        paths.insert(project.rooted(displayed));
        let former_secret = finding.former_secret.as_ref().or(finding.secret());
        let mut identities = Vec::new();
        for path in paths {
            identities.extend([
                Identity::new(finding, path.clone()).with_digest(former_secret),
                Identity::shown(finding, masked, path).with_digest(finding.secret()),
            ]);
        }
        identities.dedup();
        identities
    }

    /// Whether it has entries, and no finding has used one.
    pub fn has_matched_nothing(&self) -> bool {
        !self.has_matched && !self.left.is_empty()
    }

    /// Whether any file that it speaks of exists.
    pub fn names_existing_file(&self) -> bool {
        self.spellings.keys().any(|file| file.exists())
    }

    /// Its entries without one of each of the `stale`.
    pub fn without(&self, stale: &[&Identity]) -> Vec<Identity> {
        let mut to_drop = HashMap::<_, usize>::new();
        stale.iter().for_each(|entry| *to_drop.entry(*entry).or_default() += 1);
        let mut kept = Vec::new();
        for entry in &self.entries {
            match to_drop.get_mut(entry) {
                Some(count @ 1..) => *count -= 1,
                _ => kept.push(entry.clone()),
            }
        }
        kept
    }

    /// The entries that no finding has used, in order.
    pub fn unused(&self) -> Vec<&Identity> {
        let repeated =
            self.left.iter().flat_map(|(identity, &left)| std::iter::repeat_n(identity, left));
        let mut unused: Vec<_> = repeated.collect();
        unused.sort_unstable();
        unused
    }
}
