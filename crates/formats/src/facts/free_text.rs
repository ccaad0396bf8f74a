//! What SQL, comments, descriptions and stray literals say.

use connlint_model::{Fact, Origin, Role, keyword};
use connlint_syntax::prose::{self, Genre};
use connlint_syntax::sql::{Credential, Script};
use connlint_syntax::{Text, contains_ignore_case, strip_prefix_ignore_case, url, xml};

use super::web::basic_credentials;
use super::{DEEPEST, ItemBuilder, is_connection_string, known};

impl ItemBuilder {
    /// SQL that a refresh runs.
    pub fn sql(&mut self, text: &Text) {
        if !self.admits(text) {
            return;
        }
        let script = Script::parse(text);
        for (at, action) in script.actions() {
            self.fact(at, Fact::Command(action));
        }
        self.script_credentials(&script, text);
    }

    /// SQL of which only the credentials matter.
    pub fn sql_credentials(&mut self, text: &Text) {
        if self.depth <= DEEPEST && self.admits(text) {
            self.script_credentials(&Script::parse(text), text);
        }
    }

    fn script_credentials(&mut self, script: &Script<'_>, text: &Text) {
        for credential in script.credentials() {
            self.aside(|aside| match credential {
                Credential::Setting { key, value, user, server } => {
                    aside.about().user = user.and_then(|user| known(&user));
                    aside.about().server = server.and_then(|server| known(&server));
                    aside.setting(&key, &value, Origin::Sql);
                }
                Credential::ConnectionString(string) if string.contains(';') => {
                    aside.connection_string(&string, None);
                    aside.settings_from(0).for_each(|setting| setting.origin = Origin::Sql);
                }
                // PostgreSQL separates its pairs by spaces.
                Credential::ConnectionString(string) => aside.prose(&string, Genre::Literal),
                Credential::Dynamic(inner) => aside.sql_credentials(&inner),
            });
        }
        for comment in script.comments.iter().map(|range| text.slice(range.clone())) {
            self.directives(&comment, text.start()..text.origin(text.len()));
            self.in_comment(|aside| {
                aside.sql_credentials(&comment);
                // In a disabled condition, `password = 'x'` is a comparison like any other.
                if !["where ", "and ", "or ", "when "]
                    .iter()
                    .any(|word| strip_prefix_ignore_case(comment.trim_start(), word).is_some())
                {
                    aside.prose(&comment, Genre::Code);
                }
            });
        }
    }

    /// A description or another text that was written for people.
    pub fn note(&mut self, text: &Text) {
        // Words such as `Old string:` may lead up to the first key.
        let lead = text.find('=').and_then(|sign| text[..sign].rfind(": ")).map_or(0, |at| at + 2);
        if self.depth <= DEEPEST && text.contains(';') && is_connection_string(&text[lead..]) {
            self.aside(|aside| aside.connection_string(&text.slice(lead..text.len()), None));
        }
        self.prose(text, Genre::Note);
    }

    /// The content of an XML comment, which is often markup that was switched off.
    pub fn xml_comment(
        &mut self,
        comment: &Text,
        mut read_more: impl FnMut(&mut Self, &xml::Document<'_>),
    ) {
        self.in_comment(|aside| {
            if comment.contains(['<', '"']) && aside.admits(comment) {
                // InfoPath's comments leave out the outer angle brackets.
                let mut markup = Text::new(
                    if comment.trim_start().starts_with('<') { "" } else { "<" },
                    comment.start(),
                );
                markup.push(comment);
                markup.push_glue(if comment.trim_end().ends_with('>') { "" } else { ">" });
                let document = xml::Document::parse(&markup);
                aside.xml(&document, Origin::Element);
                read_more(aside, &document);
            }
            aside.note(&comment.trimmed());
        });
    }

    pub fn prose(&mut self, text: &Text, genre: Genre) {
        let may_hold_pairs = text.contains(['=', ':']) || text.contains(" is ");
        if !may_hold_pairs || self.depth > DEEPEST || !self.admits(text) {
            return;
        }
        for url in prose::urls(text).iter().filter(|url| url.contains(['=', '@'])) {
            self.aside(|aside| aside.url(url, Role::Data));
        }
        let pairs = prose::pairs(text, genre);
        let named = |keys: &[&str]| {
            let has_key = |key: &str| {
                keys.contains(&&*keyword(key))
                    || keys.contains(&&*keyword(key.rsplit(' ').next().unwrap_or(key)))
            };
            pairs.iter().filter(|pair| has_key(&pair.key)).find_map(|pair| known(&pair.value))
        };
        self.aside(|aside| {
            aside.about().user = named(&["user", "userid", "uid", "username"]);
            aside.about().server = named(&["server", "datasource", "host"]);
            for pair in &pairs {
                aside.plain_setting(&pair.key, &pair.value, Origin::Text);
            }
            for (at, _) in text.match_indices("Bearer ").chain(text.match_indices("Basic ")) {
                let end = text[at..]
                    .match_indices([' ', '"', '\'', '<', '\r', '\n'])
                    .nth(1)
                    .map_or(text.len(), |(end, _)| at + end);
                aside.header_value(&text.slice(at..end));
            }
        });
    }

    /// `Bearer …` or `Basic …` without the name of its header.
    fn header_value(&mut self, text: &Text) -> bool {
        let is_token = |token: &str| {
            token.len() >= 12
                && !token.contains(' ')
                && token.contains(|c: char| c.is_ascii_digit())
        };
        let found = text.strip_prefix("Bearer ").is_some_and(is_token)
            || text.strip_prefix("Basic ").is_some_and(|rest| {
                rest.starts_with(connlint_syntax::m::ENCODED)
                    || (rest.len() >= 8 && basic_credentials(rest).is_some())
            });
        if found {
            self.authorization(&Text::new("Authorization", text.start()), text, Origin::Text);
        }
        found
    }

    /// A string whose purpose is unknown. It is read as whatever it looks like.
    pub fn literal(&mut self, text: &Text) {
        if text.len() < 5 || self.depth > DEEPEST || !self.admits(text) {
            return;
        }
        let text = text.trimmed();
        let has_pairs = text.contains('=');
        let is_word = !text.contains(char::is_whitespace);
        let is_sql = || {
            let words = ["select ", "exec", "create ", "alter ", "update ", "delete ", "insert "];
            text.contains('\'') && words.iter().any(|word| contains_ignore_case(&text, word))
        };
        self.aside(|aside| {
            if aside.header_value(&text) {
            } else if url::parse(&text).is_some() {
                aside.url(&text, Role::Data);
            } else if has_pairs && is_connection_string(&text) {
                aside.connection_string(&text, None);
            } else if text.starts_with(['{', '[']) && text.contains("\":") {
                aside.json(&text, Origin::Body);
            } else if text.starts_with('<') && text.contains("</") {
                aside.xml(&xml::Document::parse(&text), Origin::Body);
            } else if is_word && has_pairs && text.contains(['&', '?']) {
                let pairs = if text.contains('?') { url::query(&text) } else { url::form(&text) };
                aside.pairs(&pairs, Origin::Text);
            } else if is_sql() {
                aside.sql_credentials(&text);
            } else {
                if (is_word && (20..8192).contains(&text.len()))
                    || text.contains("PRIVATE KEY-----")
                {
                    // It has no key, but some tokens are known by their shape.
                    aside.plain_setting(&Text::new("", text.start()), &text, Origin::Text);
                }
                aside.prose(&text, Genre::Literal);
            }
        });
    }
}
