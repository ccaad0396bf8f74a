//! What a name says of its value. The last word that names a secret is the name's head, and the
//! words around it confirm it (`ApiKeyProd`), cast doubt on it (`ResetPassword`) or show that the
//! name is about something else (`TokenEndpoint`). `rules/lists/names.toml` has the words.

use std::sync::Arc;

use connlint_model::Meaning;

use crate::known_names::KnownNames;
use crate::list::List;
use crate::words::name_words;

/// A longer key is a sentence or code. Only the lists of whole keywords speak for it.
const LONGEST_NAME: usize = 128;
/// `mot de passe` has as many words as any entry.
const MOST_WORDS_IN_HEAD: usize = 3;

/// The lists that a name is read by.
pub struct Names {
    password_key: Arc<List>,
    token_key: Arc<List>,
    ambiguous_key: Arc<List>,
    harmless_key: Arc<List>,
    password: Arc<List>,
    token: Arc<List>,
    maybe_password: Arc<List>,
    maybe_token: Arc<List>,
    key: Arc<List>,
    identifier: Arc<List>,
    qualifier: Arc<List>,
    attribute: Arc<List>,
    statement: Arc<List>,
    account: Arc<List>,
    stem: Arc<List>,
    known: KnownNames,
}

/// What the words after a head do to it.
#[derive(PartialEq, Eq)]
enum Tail {
    /// There are none, or they only say which one it is.
    Qualifies,
    /// They name a property of the secret.
    Describes,
    Unknown,
}

impl Names {
    pub(crate) fn new(list: &impl Fn(&str) -> Arc<List>) -> Self {
        Self {
            password_key: list("password-key"),
            token_key: list("token-key"),
            ambiguous_key: list("ambiguous-key"),
            harmless_key: list("harmless-key"),
            password: list("name.password"),
            token: list("name.token"),
            maybe_password: list("name.maybe-password"),
            maybe_token: list("name.maybe-token"),
            key: list("name.key"),
            identifier: list("name.identifier"),
            qualifier: list("name.qualifier"),
            attribute: list("name.attribute"),
            statement: list("name.statement"),
            account: list("name.account"),
            stem: list("name.stem"),
            known: KnownNames::default(),
        }
    }

    /// `None` for a name that speaks of no secret. `keyword` is the key's [keyword](crate::keyword).
    pub fn meaning(&self, key: &str, keyword: &str) -> Option<Meaning> {
        self.known.meaning(key, keyword, || self.work_out(key, keyword))
    }

    fn work_out(&self, key: &str, keyword: &str) -> Option<Meaning> {
        if self.harmless_key.contains(keyword) {
            return None;
        }
        let name = Name::new(if key.len() <= LONGEST_NAME { key } else { "" }, &self.stem);
        if let Some(meaning) = self.listed(keyword) {
            return Some(self.after_lead(meaning, &name, name.len()));
        }
        let mut ends = (1..=name.len()).rev();
        if let Some((end, meaning)) = ends.clone().find_map(|end| self.sure_head(&name, end)) {
            return self.with_sure_head(meaning, &name, end);
        }
        let is_ambiguous = self.ambiguous_key.contains(keyword);
        let by_words = || ends.find_map(|end| self.with_doubtful_head(&name, end));
        is_ambiguous.then_some(Meaning::MaybeToken).or_else(by_words)
    }

    fn listed(&self, keyword: &str) -> Option<Meaning> {
        if self.password_key.contains(keyword) {
            Some(Meaning::Password)
        } else {
            self.token_key.contains(keyword).then_some(Meaning::Token)
        }
    }

    /// What the first `end` words mean, if they end in one that can only name a secret.
    fn sure_head(&self, name: &Name, end: usize) -> Option<(usize, Meaning)> {
        let meaning = if name.ends_in(&self.password, end) {
            Meaning::Password
        } else if name.ends_in(&self.token, end) {
            Meaning::Token
        } else if name.ends_in(&self.maybe_password, end) {
            // `SftpPass` is a password, and `FirstPass` may be anything.
            let follows_account = name.ends_in(&self.account, end - 1);
            follows_account.then_some(Meaning::Password)?
        } else {
            self.listed(name.joined(0, end))?
        };
        Some((end, meaning))
    }

    fn with_sure_head(&self, meaning: Meaning, name: &Name, end: usize) -> Option<Meaning> {
        match self.tail(name, end) {
            _ if self.harmless_key.contains(name.joined(0, end)) => None,
            Tail::Qualifies => Some(self.after_lead(meaning, name, end)),
            Tail::Describes => None,
            Tail::Unknown => Some(meaning.in_doubt()),
        }
    }

    fn with_doubtful_head(&self, name: &Name, end: usize) -> Option<Meaning> {
        let is_last = || self.tail(name, end) == Tail::Qualifies;
        if name.ends_in(&self.maybe_password, end) {
            let is_account_last = name.ends_in(&self.account, name.len());
            (is_account_last || is_last()).then_some(Meaning::MaybePassword)
        } else if name.ends_in(&self.key, end) {
            let is_secret =
                !name.ends_in(&self.identifier, end) && self.tail(name, end) != Tail::Describes;
            is_secret.then_some(Meaning::MaybeToken)
        } else {
            let is_head = name.ends_in(&self.maybe_token, end)
                || self.ambiguous_key.contains(name.joined(0, end));
            (is_head && is_last()).then_some(Meaning::MaybeToken)
        }
    }

    /// A verb before the head makes the name a question, an action or a message.
    fn after_lead(&self, meaning: Meaning, name: &Name, end: usize) -> Meaning {
        let is_statement = (1..end).any(|lead| self.statement.contains(name.word(lead - 1)));
        if is_statement { meaning.in_doubt() } else { meaning }
    }

    fn tail(&self, name: &Name, end: usize) -> Tail {
        let mut words = (end..name.len()).map(|index| name.word(index));
        match words.rfind(|word| !self.qualifier.contains(word)) {
            None => Tail::Qualifies,
            Some(last) if self.attribute.contains(last) => Tail::Describes,
            Some(_) => Tail::Unknown,
        }
    }
}

/// A name's words in lower case. Its digits only say which one it is, and are left out.
struct Name {
    letters: String,
    /// Where each word starts, and where the last one ends.
    bounds: Vec<usize>,
}

impl Name {
    /// A word is also split after a stem, since nothing else divides `APIKEYPROD`.
    fn new(key: &str, stems: &List) -> Self {
        let mut name = Self { letters: String::with_capacity(key.len()), bounds: vec![0] };
        for word in name_words(key) {
            let start = name.letters.len();
            // Turkish `İ` becomes `i` and a combining dot, which is dropped.
            name.letters.extend(word.chars().filter_map(|letter| letter.to_lowercase().next()));
            let stem_end = stems.end_of_inner_value(&name.letters[start..]);
            name.bounds.extend(stem_end.map(|end| start + end));
            name.bounds.push(name.letters.len());
        }
        name
    }

    fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    fn word(&self, index: usize) -> &str {
        self.joined(index, index + 1)
    }

    fn joined(&self, first: usize, end: usize) -> &str {
        &self.letters[self.bounds[first]..self.bounds[end]]
    }

    /// Whether the first `end` words end in an entry of the list.
    fn ends_in(&self, list: &List, end: usize) -> bool {
        let mut starts = end.saturating_sub(MOST_WORDS_IN_HEAD)..end;
        starts.any(|first| list.contains(self.joined(first, end)))
    }
}
