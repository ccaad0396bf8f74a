//! The statements and functions that take a credential.

use connlint_source::Text;

use super::script::{Kind, Script, Token};

/// After one of these, `PASSWORD = 'x'` defines a password.
const DEFINING: &[&str] =
    &["create", "alter", "open", "backup", "restore", "copy", "unload", "grant", "add"];
/// After one of these, it only compares one.
const QUERYING: &[&str] = &["select", "where", "update", "check", "when", ";"];
/// After one of these, `@name = 'x'` is a condition and no argument.
const BEFORE_CONDITION: &[&str] = &["where", "and", "or", "if", "when", "(", "not"];
/// How far the variable stands before its value in `DECLARE @name [AS] type[(size)] = 'x'`.
const DECLARATION_LENGTHS: [usize; 4] = [3, 4, 6, 7];
/// How many arguments of a procedure are looked through.
const MOST_ARGUMENTS: usize = 48;
/// Where the first two arguments stand after the name, in `dblink(first, second)`.
const DBLINK_ARGUMENTS: [usize; 2] = [2, 4];
/// What a password is called that its statement gives no name.
const PASSWORD: &str = "Password";

/// A parameter of a system procedure, which can be passed by name or by position.
struct Parameter {
    name: &'static str,
    position: usize,
}

/// Of `sp_addlinkedsrvlogin`.
const REMOTE_SERVER: Parameter = Parameter { name: "@rmtsrvname", position: 0 };
const REMOTE_USER: Parameter = Parameter { name: "@rmtuser", position: 3 };
const REMOTE_PASSWORD: Parameter = Parameter { name: "@rmtpassword", position: 4 };
/// Of `sp_addlinkedserver`.
const PROVIDER_STRING: Parameter = Parameter { name: "@provstr", position: 5 };

/// Something in SQL that may be, or hold, a credential.
pub enum Credential {
    /// A named value.
    Setting {
        /// The option, argument or variable.
        key: Text,
        /// Without its quotes.
        value: Text,
        /// The login that the statement is about.
        user: Option<Text>,
        /// The other server that the statement is about.
        server: Option<Box<Text>>,
    },
    /// A connection string for another server.
    ConnectionString(Text),
    /// SQL in a string, which another server or `EXEC` runs.
    Dynamic(Text),
    /// What `xp_cmdshell` is given, or may be given through a variable.
    CommandLine(Text),
}

/// What the tokens so far say about the current statement.
#[derive(Default)]
struct Statement {
    is_defining: bool,
    user: Option<Text>,
}

impl Script<'_> {
    /// In the order of the script.
    pub fn credentials(&self) -> Vec<Credential> {
        let mut found = Vec::new();
        let mut statement = Statement::default();
        for (index, &token) in self.tokens.iter().enumerate() {
            if token.is(DEFINING) {
                statement = Statement { is_defining: true, user: None };
            } else if token.is(QUERYING) {
                statement.is_defining = false;
            } else if introduces_user(token, &statement) {
                statement.user = self.user_after(index);
            } else if token.is(&["dblink", "dblink_connect", "dblink_exec"]) {
                let arguments =
                    DBLINK_ARGUMENTS.into_iter().filter_map(|ahead| self.string(index + ahead));
                found.extend(arguments.map(Credential::ConnectionString));
            } else {
                found.extend(self.credential(index, &statement));
            }
        }
        if self.tokens.iter().any(|token| token.names("xp_cmdshell")) {
            let strings = (0..self.tokens.len()).filter_map(|index| self.string(index));
            found
                .extend(strings.filter(|string| string.contains(' ')).map(Credential::CommandLine));
        }
        found
    }

    fn user_after(&self, index: usize) -> Option<Text> {
        let has_equals = self.token(index + 1).is(&["="]);
        let name = self.token(index + 1 + usize::from(has_equals));
        (name.kind != Kind::Symbol).then(|| self.value(name))
    }

    fn string(&self, index: usize) -> Option<Text> {
        let token = self.token(index);
        (token.kind == Kind::String).then(|| self.value(token))
    }

    fn credential(&self, index: usize, statement: &Statement) -> Option<Credential> {
        let token = self.token(index);
        let next = self.token(index + 1);
        if token.is(&["openrowset", "opendatasource"]) && next.is(&["("]) {
            self.open_rowset(index + 2)
        } else if token.names("sp_addlinkedsrvlogin") {
            let password = self.argument(index, REMOTE_PASSWORD)?;
            Some(password_of(
                password,
                self.argument(index, REMOTE_USER),
                self.argument(index, REMOTE_SERVER),
            ))
        } else if token.names("sp_addlinkedserver") {
            self.argument(index, PROVIDER_STRING).map(Credential::ConnectionString)
        } else if token.is(&["identified"]) && next.is(&["by"]) {
            let value = self.token(index + 2);
            let is_password =
                value.kind != Kind::Symbol && !value.is(&["values", "password", "random"]);
            is_password.then(|| self.setting(PASSWORD, token, value, statement.user.clone()))
        } else if is_access_link(token) {
            Some(Credential::ConnectionString(self.value(token)))
        } else if token.kind == Kind::String {
            self.classify_string(index, statement)
        } else {
            None
        }
    }

    /// What the string at `index` is, going by what stands before it.
    fn classify_string(&self, index: usize, statement: &Statement) -> Option<Credential> {
        let string = self.token(index);
        let is_assigned = self.before(index).is(&["="]);
        let key_distance = if is_assigned { 2 } else { 1 };
        let key = self.back(index, key_distance);
        let is_condition = self.back(index, key_distance + 1).is(BEFORE_CONDITION);
        let is_argument = is_assigned && key.is_variable() && !is_condition;
        let holds_strings = string.text.contains("''");

        let may_be_declared = is_assigned && !key.is_variable() && !holds_strings;
        if may_be_declared && let Some(variable) = self.declared_variable(index) {
            return Some(self.setting(variable.text, variable, string, None));
        }
        if statement.is_defining && key.is(&["credentials", "connection"]) {
            return Some(Credential::ConnectionString(self.value(string)));
        }
        let is_read_with_its_procedure = key.is(&[REMOTE_PASSWORD.name, PROVIDER_STRING.name]);
        if is_read_with_its_procedure {
            return None;
        }
        let is_option = key.kind == Kind::Word && !key.is(&["by", "exec", "execute"]);
        let is_value = if is_argument { !holds_strings } else { statement.is_defining };
        if is_option && is_value {
            return Some(self.option(key, string, statement));
        }
        holds_strings.then(|| Credential::Dynamic(self.value(string)))
    }

    fn declared_variable(&self, value: usize) -> Option<Token<'_>> {
        let is_declared = |&distance: &usize| {
            self.back(value, distance).is_variable()
                && self.back(value, distance + 1).is(&["declare", ","])
        };
        DECLARATION_LENGTHS.into_iter().find(is_declared).map(|distance| self.back(value, distance))
    }

    /// A credential's `SECRET` is the password of its identity. An identity of several words,
    /// such as `SHARED ACCESS SIGNATURE`, names a kind of key instead.
    fn option(&self, key: Token<'_>, value: Token<'_>, statement: &Statement) -> Credential {
        let has_user = statement.user.as_ref().is_some_and(|identity| !identity.contains(' '));
        let name = if key.is(&["secret"]) && has_user { PASSWORD } else { key.text };
        self.setting(name, key, value, statement.user.clone())
    }

    fn setting(
        &self,
        name: &str,
        key: Token<'_>,
        value: Token<'_>,
        user: Option<Text>,
    ) -> Credential {
        let key = Text::derived(name, self.span(key));
        Credential::Setting { key, value: self.value(value), user, server: None }
    }

    /// `('provider', 'server';'user';'password', …)` or `('provider', 'connection string', …)`.
    fn open_rowset(&self, first: usize) -> Option<Credential> {
        let [provider, comma, source, before_user, user, before_password, password] =
            std::array::from_fn(|ahead| self.token(first + ahead));
        if provider.kind != Kind::String || !comma.is(&[","]) || source.kind != Kind::String {
            return None;
        }
        let has_login =
            before_user.is(&[";"]) && before_password.is(&[";"]) && password.kind == Kind::String;
        Some(if has_login {
            password_of(self.value(password), Some(self.value(user)), Some(self.value(source)))
        } else {
            Credential::ConnectionString(self.value(source))
        })
    }

    /// The string that is passed for `parameter` to the procedure named at `procedure`.
    fn argument(&self, procedure: usize, parameter: Parameter) -> Option<Text> {
        let mut index = procedure + 1;
        for position in 0..MOST_ARGUMENTS {
            let is_named = self.token(index + 1).is(&["="]);
            let value = if is_named { index + 2 } else { index };
            let is_wanted = if is_named {
                self.token(index).is(&[parameter.name])
            } else {
                position == parameter.position
            };
            if is_wanted {
                return self.string(value);
            }
            if !self.token(value + 1).is(&[","]) {
                break;
            }
            index = value + 2;
        }
        None
    }
}

fn introduces_user(token: Token<'_>, statement: &Statement) -> bool {
    token.is(&["login", "user", "role", "identity"]) || (statement.is_defining && token.is(&["to"]))
}

/// Access writes a connection string as a name: `SELECT * FROM [ODBC;DSN=x;PWD=y].t`.
fn is_access_link(token: Token<'_>) -> bool {
    token.kind == Kind::Quoted && token.text.contains(';') && token.text.contains('=')
}

fn password_of(value: Text, user: Option<Text>, server: Option<Text>) -> Credential {
    let key = Text::derived(PASSWORD, value.span());
    Credential::Setting { key, value, user, server: server.map(Box::new) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::text;

    fn found(sql: &str) -> Vec<String> {
        let describe = |credential| match credential {
            Credential::Setting { key, value, user, .. } => {
                format!("{}={} of {}", &*key, &*value, user.as_deref().unwrap_or("-"))
            }
            Credential::ConnectionString(string) => format!("string {}", &*string),
            Credential::Dynamic(sql) => format!("sql {}", &*sql),
            Credential::CommandLine(line) => format!("command {}", &*line),
        };
        Script::parse(text(sql).as_slice()).credentials().into_iter().map(describe).collect()
    }

    #[test]
    fn a_password_counts_in_a_definition_and_not_in_a_comparison() {
        assert_eq!(found("CREATE LOGIN u WITH PASSWORD = N'a''b'"), ["PASSWORD=a'b of u"]);
        assert!(found("SELECT 1 FROM t WHERE Password = 'a' OR @password = 'b'").is_empty());
    }

    #[test]
    fn a_procedure_takes_its_password_by_name_or_by_position() {
        assert_eq!(found("sp_addlinkedsrvlogin 's', 'false', NULL, 'u', 'p'"), ["Password=p of u"]);
        assert_eq!(found("sp_addlinkedsrvlogin 's', @rmtpassword = 'p'"), ["Password=p of -"]);
    }

    #[test]
    fn strings_for_other_servers_are_told_from_sql_for_them() {
        assert_eq!(
            found("OPENROWSET('p', 'Server=s', 'x = ''a''')"),
            ["string Server=s", "sql x = 'a'"]
        );
    }
}
