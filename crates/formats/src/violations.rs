//! Collects what a file breaks of its specification.

use connlint_model::Fragment;
use connlint_source::Span;

#[derive(Default)]
pub(crate) struct Violations(Vec<Fragment>);

impl Violations {
    /// `problem` is worded to fit into the message of the constraint's rule.
    pub fn add(&mut self, span: Span, constraint: &'static str, problem: &'static str) {
        self.0.push(Fragment::violation(span, constraint, problem));
    }
}

impl From<Violations> for Vec<Fragment> {
    fn from(violations: Violations) -> Self {
        violations.0
    }
}
