//! The statements and functions that take a credential.

use super::{Kind, Script, Token};
use crate::Text;

pub enum Credential {
    Setting {
        key: Text,
        value: Text,
        user: Option<Text>,
        server: Option<Text>,
    },
    ConnectionString(Text),
    /// SQL in a string, which another server or `EXEC` runs.
    Dynamic(Text),
}

/// How many tokens an argument list or a clause is followed for.
const REACH: usize = 48;

impl Script<'_> {
    pub fn credentials(&self) -> Vec<Credential> {
        let mut found = Vec::new();
        // `PASSWORD = 'x'` defines a password in DDL, and only compares one in a query.
        let mut defining = false;
        let mut user = None;
        for (index, &token) in self.tokens.iter().enumerate() {
            let next = self.token(index + 1);
            if token.is(&[
                "create", "alter", "open", "backup", "restore", "copy", "unload", "grant", "add",
            ]) {
                (defining, user) = (true, None);
            } else if token.is(&["select", "where", "update", "check", "when", ";"]) {
                defining = false;
            } else if token.is(&["login", "user", "role", "identity"])
                || (token.is(&["to"]) && defining)
            {
                let name = self.token(index + 1 + usize::from(next.is(&["="])));
                user = (name.kind != Kind::Symbol).then(|| self.value(name));
            } else if token.is(&["openrowset", "opendatasource"]) && next.is(&["("]) {
                self.open_rowset(index + 2, &mut found);
            } else if token.is_name() && token.text.eq_ignore_ascii_case("sp_addlinkedsrvlogin") {
                found.extend(self.linked_login(index));
            } else if token.is_name() && token.text.eq_ignore_ascii_case("sp_addlinkedserver") {
                let provider_string = self.argument(index, "@provstr", 5);
                found.extend(provider_string.map(Credential::ConnectionString));
            } else if token.is(&["dblink", "dblink_connect", "dblink_exec"]) {
                let strings = (2..5).map(|ahead| self.token(index + ahead));
                let strings = strings.filter(|token| token.kind == Kind::String);
                found.extend(strings.map(|token| Credential::ConnectionString(self.value(token))));
            } else if token.is(&["identified"]) && next.is(&["by"]) {
                let value = self.token(index + 2);
                if value.kind != Kind::Symbol && !value.is(&["values", "password", "random"]) {
                    found.push(self.setting("Password", token, value, user.clone()));
                }
            } else if token.kind == Kind::Quoted
                && token.text.contains(';')
                && token.text.contains('=')
            {
                // Access: SELECT * FROM [ODBC;DSN=x;PWD=y].t
                found.push(Credential::ConnectionString(self.value(token)));
            } else if token.kind == Kind::String {
                found.extend(self.string(index, defining, &user));
            }
        }
        found
    }

    /// What the string at `index` is, going by what stands before it.
    fn string(&self, index: usize, defining: bool, user: &Option<Text>) -> Option<Credential> {
        let (token, before) = (self.token(index), self.before(index));
        let assigned = before.is(&["="]);
        let key = if assigned { self.token(index.wrapping_sub(2)) } else { before };
        let lead = self.token(index.wrapping_sub(2 + usize::from(assigned)));
        let is_procedure_argument = assigned
            && key.text.starts_with('@')
            && !lead.is(&["where", "and", "or", "if", "when", "(", "not"]);
        // DECLARE @name type(size) = '…'
        let is_declared = |&back: &usize| {
            self.token(index.wrapping_sub(back)).text.starts_with('@')
                && self.token(index.wrapping_sub(back + 1)).is(&["declare", ","])
        };
        if let Some(back) = [3, 4, 6, 7]
            .into_iter()
            .find(is_declared)
            .filter(|_| assigned && !key.text.starts_with('@') && !token.text.contains("''"))
        {
            let name = self.token(index - back);
            Some(self.setting(name.text, name, token, None))
        } else if key.is(&["credentials", "connection"]) && defining {
            Some(Credential::ConnectionString(self.value(token)))
        } else if key.is(&["@rmtpassword", "@provstr"]) {
            None
        } else if key.kind == Kind::Word
            && (defining || is_procedure_argument)
            && !key.is(&["by", "exec", "execute"])
        {
            let dynamic = is_procedure_argument && token.text.contains("''");
            Some(if dynamic {
                Credential::Dynamic(self.value(token))
            } else if key.is(&["secret"])
                && user.as_ref().is_some_and(|identity| !identity.contains(' '))
            {
                // An identity such as `SHARED ACCESS SIGNATURE` names a kind of key, not a user.
                self.setting("Password", key, token, user.clone())
            } else {
                self.setting(key.text, key, token, user.clone())
            })
        } else {
            token.text.contains("''").then(|| Credential::Dynamic(self.value(token)))
        }
    }

    fn setting(
        &self,
        key: &str,
        at: Token<'_>,
        value: Token<'_>,
        user: Option<Text>,
    ) -> Credential {
        let key = Text::new(key, self.text.origin(self.text.range_of(at.text).start));
        Credential::Setting { key, value: self.value(value), user, server: None }
    }

    /// `('provider', 'server';'user';'password', …)` or `('provider', 'connection string', …)`.
    fn open_rowset(&self, first: usize, found: &mut Vec<Credential>) {
        let [provider, comma, source, one, user, two, password] =
            std::array::from_fn(|ahead| self.token(first + ahead));
        if provider.kind != Kind::String || !comma.is(&[","]) || source.kind != Kind::String {
            return;
        }
        if one.is(&[";"]) && two.is(&[";"]) && password.kind == Kind::String {
            found.push(password_of(
                self.value(password),
                Some(self.value(user)),
                Some(self.value(source)),
            ));
        } else {
            found.push(Credential::ConnectionString(self.value(source)));
        }
    }

    fn linked_login(&self, index: usize) -> Option<Credential> {
        let password = self.argument(index, "@rmtpassword", 4)?;
        Some(password_of(
            password,
            self.argument(index, "@rmtuser", 3),
            self.argument(index, "@rmtsrvname", 0),
        ))
    }

    /// The string passed by name or by position to the procedure named at `procedure`.
    fn argument(&self, procedure: usize, name: &str, position: usize) -> Option<Text> {
        let mut index = procedure + 1;
        for count in 0..REACH {
            let named = self.token(index + 1).is(&["="]);
            let value = self.token(if named { index + 2 } else { index });
            if if named { self.token(index).is(&[name]) } else { count == position } {
                return (value.kind == Kind::String).then(|| self.value(value));
            }
            index += if named { 4 } else { 2 };
            if !self.before(index).is(&[","]) {
                break;
            }
        }
        None
    }
}

fn password_of(value: Text, user: Option<Text>, server: Option<Text>) -> Credential {
    Credential::Setting { key: Text::new("Password", value.start()), value, user, server }
}
