//! Where the literals of a set of queries are sent.

use connlint_model::{Fact, Named, Use};
use connlint_source::{Span, SpanSet};

use crate::conclusion::Concluded;

/// The literals of each use, in the order of [`Use::ALL`].
pub(super) struct Uses(Vec<(Use, SpanSet)>);

impl Uses {
    pub fn new() -> Self {
        Self(Use::ALL.iter().map(|&used_as| (used_as, SpanSet::default())).collect())
    }

    /// Takes note of what one call sends.
    pub fn add(&mut self, call: &Concluded) {
        self.insert(Use::Path, &call.for_unit.paths);
        for stated in &call.item.facts {
            if let Fact::Setting(setting) = &stated.fact
                && let Some(used_as) = setting.used_as.filter(|_| !setting.commented)
            {
                self.insert(used_as, &setting.sources);
            }
        }
    }

    /// The first use of a value that is written at these places.
    pub fn of(&self, sources: &[Span]) -> Option<Use> {
        let is_sent = |sent: &SpanSet| sources.iter().any(|&source| sent.overlaps(source));
        self.0.iter().find(|(_, sent)| is_sent(sent)).map(|&(used_as, _)| used_as)
    }

    fn insert(&mut self, used_as: Use, sources: &[Span]) {
        for (_, sent) in self.0.iter_mut().filter(|(other, _)| *other == used_as) {
            sources.iter().for_each(|&source| sent.insert(source));
        }
    }
}
