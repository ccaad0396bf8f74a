//! Statements that change or destroy something that outlives the session.

use std::collections::HashSet;

use connlint_model::{Action, Offset};

use super::Script;

const OBJECTS: &[&str] = &[
    "table",
    "database",
    "schema",
    "view",
    "procedure",
    "proc",
    "function",
    "index",
    "trigger",
    "user",
    "login",
    "role",
    "sequence",
    "materialized",
];

impl Script<'_> {
    pub fn actions(&self) -> Vec<(Offset, Action)> {
        let scratch = self.scratch_names();
        let lasting = |index: usize| {
            let (first, last) = (self.token(index), self.token(self.name_end(index)));
            first.is_name()
                && !first.is(&["from", "as"])
                && !first.text.eq_ignore_ascii_case("tempdb")
                && !last.text.starts_with(['#', '@'])
                && !scratch.contains(&last.text.to_ascii_lowercase())
        };
        let action = |index: usize| {
            let (before, token, next) =
                (self.before(index), self.token(index), self.token(index + 1));
            if token.is_name() && token.text.eq_ignore_ascii_case("xp_cmdshell") {
                return self.is_called(index).then_some(Action::Shell);
            }
            // After these, the word is a column, a privilege or part of a constraint.
            if before.is(&[
                ".", ",", "as", "select", "on", "for", "grant", "deny", "revoke", "of", "after",
                "key",
            ]) {
                return None;
            }
            if token.is(&["drop"]) && next.is(OBJECTS) {
                let name = self.skip(index + 2, &["if", "exists", "view"]);
                let on = self.name_end(name) + 1;
                let name =
                    if next.is(&["index"]) && self.token(on).is(&["on"]) { on + 1 } else { name };
                lasting(name).then_some(Action::Drop)
            } else if token.is(&["alter"]) && next.is(&["table"]) {
                (self.token(self.name_end(index + 2) + 1).is(&["drop"]) && lasting(index + 2))
                    .then_some(Action::Drop)
            } else if token.is(&["truncate"]) {
                lasting(self.skip(index + 1, &["table", "only"])).then_some(Action::Truncate)
            } else if token.is(&["delete"]) {
                lasting(self.skip(self.after_top(index + 1), &["*", "from", "only"]))
                    .then_some(Action::Delete)
            } else if token.is(&["update"]) {
                let name = self.after_top(index + 1);
                let sets =
                    (1..=6).any(|ahead| self.token(self.name_end(name) + ahead).is(&["set"]));
                (sets && !self.token(name).is(&["set", "statistics"]) && lasting(name))
                    .then_some(Action::Update)
            } else {
                (token.is(&["shutdown"]) && before.is(&[";"])).then_some(Action::Shutdown)
            }
        };
        let at = |index: usize| self.text.origin(self.text.range_of(self.tokens[index].text).start);
        (0..self.tokens.len())
            .filter_map(|index| Some((index, action(index)?)))
            .map(|(index, action)| (at(index), action))
            .collect()
    }

    /// Temporary tables and their aliases. Staging rows in one is ordinary in a report's query.
    fn scratch_names(&self) -> HashSet<String> {
        let mut names = HashSet::new();
        for (index, token) in self.tokens.iter().enumerate() {
            let name = if token.is(&["temp", "temporary", "volatile"])
                && self.token(index + 1).is(&["table"])
            {
                self.name_end(self.skip(index + 2, &["if", "not", "exists"]))
            } else if token.text.starts_with(['#', '@']) && self.before(index).is(&["from", "join"])
            {
                self.skip(index + 1, &["as"])
            } else {
                continue;
            };
            names.insert(self.token(name).text.to_ascii_lowercase());
        }
        names
    }

    fn skip(&self, index: usize, words: &[&str]) -> usize {
        (index..index + 4).find(|&index| !self.token(index).is(words)).unwrap_or(index)
    }

    fn after_top(&self, index: usize) -> usize {
        if self.token(index).is(&["top"]) && self.token(index + 1).is(&["("]) {
            index + 4
        } else {
            index
        }
    }

    /// The last part of the dotted name that starts at `index`.
    fn name_end(&self, start: usize) -> usize {
        let mut index = start;
        while self.token(index + 1).is(&["."]) && index < start + 8 {
            index = self.skip(index + 2, &["."]);
        }
        index
    }

    /// Whether the dotted name that ends at `index` is run as a procedure.
    fn is_called(&self, end: usize) -> bool {
        let mut index = end;
        while index + 8 > end
            && index > 0
            && (self.before(index).is(&["."]) || self.token(index).is(&["."]))
        {
            index -= 1;
        }
        if self.before(index).is(&["="]) {
            return self.token(index.wrapping_sub(3)).is(&["exec", "execute"]);
        }
        self.before(index).is(&["exec", "execute", "call", ";"])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Text;

    fn actions(sql: &str) -> Vec<Action> {
        Script::parse(&Text::new(sql, 0)).actions().into_iter().map(|(_, action)| action).collect()
    }

    #[test]
    fn destructive_statements_are_found() {
        for (sql, action) in [
            ("EXEC master..xp_cmdshell 'dir'", Action::Shell),
            ("exec @r = [master].[dbo].[XP_CMDSHELL] 'dir'", Action::Shell),
            ("SELECT 1 DROP TABLE IF EXISTS dbo.t", Action::Drop),
            ("ALTER TABLE t DROP COLUMN c", Action::Drop),
            ("/* a /* b */ c */ truncate table [t]", Action::Truncate),
            ("DELETE TOP (5) FROM t", Action::Delete),
            ("UPDATE dbo.t SET a = 1", Action::Update),
        ] {
            assert_eq!(actions(sql), [action], "{sql}");
        }
    }

    #[test]
    fn strings_comments_identifiers_and_scratch_tables_are_quiet() {
        for sql in [
            "SELECT 'drop table t', [delete from t], \"truncate\" -- DROP TABLE t",
            "SELECT xp_cmdshell, t.delete, drop_table, TRUNCATE(x, 1), a AS shutdown FROM t FOR UPDATE",
            "IF 1=1 DROP TABLE #t; DELETE FROM @rows; TRUNCATE TABLE tempdb..x",
            "UPDATE s SET a = 1 FROM #stage s; DELETE s FROM #stage AS s",
            "CREATE TEMP TABLE x (a int REFERENCES y ON DELETE CASCADE); DROP TABLE x",
        ] {
            assert_eq!(actions(sql), [], "{sql}");
        }
    }
}
