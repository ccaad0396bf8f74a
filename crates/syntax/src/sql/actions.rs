//! Statements that change or destroy something that outlives the session.

use connlint_model::Action;
use connlint_source::Span;

use super::scratch::Scratch;
use super::script::Script;

/// What `DROP` can be followed by.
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
/// After one of these, `DELETE` and its like are a column, a privilege or part of a constraint.
const NOT_BEFORE_STATEMENT: &[&str] =
    &[".", ",", "as", "select", "on", "for", "grant", "deny", "revoke", "of", "after", "key"];
/// How many tokens of alias and hints may stand between `UPDATE table` and `SET`.
const SET_REACH: usize = 6;
/// In `EXEC @status = procedure`, how far the `EXEC` stands before the procedure.
const EXEC_WITH_STATUS: usize = 3;

impl Script<'_> {
    /// Each such statement, with the span of its verb.
    pub fn actions(&self) -> Vec<(Span, Action)> {
        let statements = Statements { script: self, scratch: Scratch::new(self) };
        let found = self.tokens.iter().enumerate();
        found
            .filter_map(|(index, &verb)| {
                statements.action(index).map(|action| (self.span(verb), action))
            })
            .collect()
    }

    /// Whether the dotted name that ends at `end` is run as a procedure.
    fn is_called(&self, end: usize) -> bool {
        let start = self.name_start(end);
        if self.before(start).is(&["="]) {
            return self.back(start, EXEC_WITH_STATUS).is(&["exec", "execute"]);
        }
        self.before(start).is(&["exec", "execute", "call", ";"])
    }
}

struct Statements<'a> {
    script: &'a Script<'a>,
    scratch: Scratch<'a>,
}

impl Statements<'_> {
    /// What the statement does whose verb is at `index`.
    fn action(&self, index: usize) -> Option<Action> {
        let script = self.script;
        let verb = script.token(index);
        let (action, applies) = if verb.names("xp_cmdshell") {
            (Action::Shell, script.is_called(index))
        } else if verb.is(&["drop"]) {
            (Action::Drop, self.drops_object(index))
        } else if verb.is(&["alter"]) {
            (Action::Drop, self.drops_column(index))
        } else if verb.is(&["truncate"]) {
            (Action::Truncate, self.is_lasting(script.skip(index + 1, &["table", "only"])))
        } else if verb.is(&["delete"]) {
            let table = script.skip(script.skip_top(index + 1), &["*", "from", "only"]);
            (Action::Delete, self.is_lasting(table))
        } else if verb.is(&["update"]) {
            (Action::Update, self.updates_table(index))
        } else if verb.is(&["shutdown"]) {
            (Action::Shutdown, script.before(index).is(&[";"]))
        } else {
            return None;
        };
        let is_verb = action == Action::Shell || !script.before(index).is(NOT_BEFORE_STATEMENT);
        (applies && is_verb).then_some(action)
    }

    fn drops_object(&self, verb: usize) -> bool {
        let script = self.script;
        let object = script.token(verb + 1);
        let name = script.skip(verb + 2, &["if", "exists", "view"]);
        let after_name = script.name_end(name) + 1;
        // An index lasts as long as the table that it is on.
        let is_on_table = object.is(&["index"]) && script.token(after_name).is(&["on"]);
        object.is(OBJECTS) && self.is_lasting(if is_on_table { after_name + 1 } else { name })
    }

    fn drops_column(&self, verb: usize) -> bool {
        let script = self.script;
        let table = verb + 2;
        script.token(verb + 1).is(&["table"])
            && script.token(script.name_end(table) + 1).is(&["drop"])
            && self.is_lasting(table)
    }

    fn updates_table(&self, verb: usize) -> bool {
        let script = self.script;
        let table = script.skip_top(verb + 1);
        let name_end = script.name_end(table);
        let has_set = (1..=SET_REACH).any(|ahead| script.token(name_end + ahead).is(&["set"]));
        has_set && !script.token(table).is(&["set", "statistics"]) && self.is_lasting(table)
    }

    /// Whether a name starts at `index`, and its object outlives the session.
    fn is_lasting(&self, index: usize) -> bool {
        let first = self.script.token(index);
        first.is_name() && !first.is(&["from", "as"]) && !self.scratch.has(index)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::text;

    fn actions(sql: &str) -> Vec<Action> {
        let found = Script::parse(text(sql).as_slice()).actions();
        found.into_iter().map(|(_, action)| action).collect()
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
            ("WITH c AS (SELECT * FROM t) DELETE FROM c", Action::Delete),
            ("WITH c AS (SELECT * FROM t JOIN #a ON 1 = 1) UPDATE c SET a = 1", Action::Update),
            (
                "WITH c AS (SELECT * FROM #a) DELETE FROM t WHERE id IN (SELECT id FROM c)",
                Action::Delete,
            ),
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
            "WITH c (n) AS (SELECT row_number() OVER (ORDER BY x) FROM #a), d AS (SELECT * FROM c) DELETE FROM d",
            "DELETE d FROM (SELECT * FROM (SELECT * FROM @a) AS i) d WHERE n > 1",
        ] {
            assert_eq!(actions(sql), [], "{sql}");
        }
    }
}
