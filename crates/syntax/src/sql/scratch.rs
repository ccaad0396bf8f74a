//! The names that stand for temporary tables. Staging rows in one is ordinary in a report's query.

use foldhash::HashSet;

use super::script::Script;

const BEFORE_SOURCE: &[&str] = &["from", "join"];

/// Temporary tables, their aliases, and the subqueries that read nothing else.
pub(super) struct Scratch<'a> {
    script: &'a Script<'a>,
    /// In lower case.
    names: HashSet<String>,
}

/// A stretch in parentheses, and the tables that it reads.
#[derive(Default)]
struct Group {
    /// Where its name stands, if it is a common table expression.
    name: Option<usize>,
    start: usize,
    reads_scratch: bool,
    reads_lasting: bool,
}

impl<'a> Scratch<'a> {
    pub fn new(script: &'a Script<'a>) -> Self {
        let mut scratch = Self { script, names: HashSet::default() };
        let mut open = Vec::new();
        let mut last_start = 0;
        for (index, token) in script.tokens.iter().enumerate() {
            if token.is(&["("]) {
                open.push(Group {
                    name: scratch.expression_name(index, last_start),
                    start: index,
                    ..Group::default()
                });
            } else if token.is(&[")"]) {
                let group = open.pop().unwrap_or_default();
                last_start = group.start;
                scratch.close(&group, index, open.last_mut());
            } else if token.is_name() && script.before(index).is(BEFORE_SOURCE) {
                scratch.read_source(index, open.last_mut());
            } else if token.is(&["temp", "temporary", "volatile"])
                && script.token(index + 1).is(&["table"])
            {
                scratch.add(script.name_end(script.skip(index + 2, &["if", "not", "exists"])));
            }
        }
        scratch
    }

    /// Whether the dotted name that starts at `index` is one.
    pub fn has(&self, index: usize) -> bool {
        let last = self.script.token(self.script.name_end(index)).text;
        self.script.token(index).names("tempdb")
            || last.starts_with(['#', '@'])
            || self.names.contains(&last.to_ascii_lowercase())
    }

    fn add(&mut self, index: usize) {
        self.names.insert(self.script.token(index).text.to_ascii_lowercase());
    }

    fn add_alias_after(&mut self, end: usize) {
        self.add(self.script.skip(end + 1, &["as"]));
    }

    /// In `name AS (` or `name (columns) AS (`, where the name stands.
    fn expression_name(&self, parenthesis: usize, columns_start: usize) -> Option<usize> {
        let keyword = parenthesis.checked_sub(1).filter(|&at| self.script.token(at).is(&["as"]))?;
        let has_columns = self.script.before(keyword).is(&[")"]);
        let name = if has_columns { columns_start } else { keyword }.checked_sub(1)?;
        self.script.before(name).is(&["with", "recursive", ","]).then_some(name)
    }

    fn read_source(&mut self, index: usize, group: Option<&mut Group>) {
        let is_scratch = self.has(index);
        if is_scratch {
            self.add_alias_after(self.script.name_end(index));
        }
        if let Some(group) = group {
            group.reads_scratch |= is_scratch;
            group.reads_lasting |= !is_scratch;
        }
    }

    fn close(&mut self, group: &Group, end: usize, outer: Option<&mut Group>) {
        let is_source = self.script.before(group.start).is(BEFORE_SOURCE);
        if group.reads_scratch && !group.reads_lasting {
            match group.name {
                Some(name) => self.add(name),
                None if is_source => self.add_alias_after(end),
                None => {}
            }
        }
        if let Some(outer) = outer.filter(|_| is_source) {
            outer.reads_scratch |= group.reads_scratch;
            outer.reads_lasting |= group.reads_lasting;
        }
    }
}
