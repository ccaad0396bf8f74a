//! What a value looks like, whatever its name. `rules/lists/shapes.toml` has the words and forms.

use std::sync::Arc;

use connlint_model::Shape;
use connlint_source::is_guid;

use crate::key_form::could_be_key;
use crate::list::List;
use crate::placeholder::Placeholders;
use crate::randomness::is_random;

/// No token that is known by its form is shorter.
const SHORTEST_VENDOR_TOKEN: usize = 24;
const SHORTEST_SEQUENCE: usize = 4;
/// Password policies ask for at least so many characters.
const SHORTEST_MIXED: usize = 8;
/// What people add to meet them. Brackets and bars stand in data too.
const PASSWORD_SIGNS: [char; 12] = ['!', '@', '#', '$', '%', '^', '&', '*', '?', '+', '=', '~'];

/// The lists that a value is read by.
pub struct Shapes {
    placeholders: Placeholders,
    public_token: Arc<List>,
    token_shape: Arc<List>,
    vendor_token: Arc<List>,
    switch: Arc<List>,
    identifier: Arc<List>,
    path: Arc<List>,
    /// Addresses that work for whoever knows them. Each pattern's group is the secret.
    pub webhook: Arc<List>,
}

impl Shapes {
    pub(crate) fn new(list: &impl Fn(&str) -> Arc<List>) -> Self {
        Self {
            placeholders: Placeholders::new(list),
            public_token: list("public-token"),
            token_shape: list("token-shape"),
            vendor_token: list("shape.vendor-token"),
            switch: list("shape.switch"),
            identifier: list("shape.identifier"),
            path: list("shape.path"),
            webhook: list("shape.webhook"),
        }
    }

    /// The first shape that fits. Only its address can tell that a value is a webhook's secret.
    pub fn of(&self, value: &str) -> Shape {
        if self.placeholders.stands_in(value) {
            Shape::Placeholder
        } else if self.public_token.contains(value) {
            Shape::PublicToken
        } else if self.has_vendor_form(value) {
            Shape::VendorToken
        } else if self.switch.contains(value) {
            Shape::Switch
        } else if is_sequence(value) {
            Shape::Sequence
        } else if value.bytes().all(|byte| byte.is_ascii_digit()) {
            Shape::Number
        } else if is_guid(value.trim_matches(['{', '}'])) {
            Shape::Guid
        } else if self.identifier.contains(value) {
            Shape::Identifier
        } else if self.path.contains(value) {
            Shape::Path
        } else if is_random(value) {
            Shape::Random
        } else if self.placeholders.only_names_secret(value) {
            Shape::SecretName
        } else if is_mixed(value) {
            Shape::Mixed
        } else {
            Shape::Words
        }
    }

    /// The lists whose patterns nearly every secret needs. They come in the reverse of the order in
    /// which a scan asks for them, so that a thread which compiles ahead does not hold the scan up.
    pub fn usual_lists(&self) -> [Arc<List>; 3] {
        [&self.path, &self.identifier, &self.placeholders.listed].map(Arc::clone)
    }

    /// The lists whose patterns only a long word needs.
    pub fn token_lists(&self) -> [Arc<List>; 2] {
        [&self.token_shape, &self.vendor_token].map(Arc::clone)
    }

    /// Whether the value, with the braces that it was written in, is a template's variable.
    pub fn is_template(&self, written: &str) -> bool {
        self.placeholders.is_listed(written)
    }

    /// Whether one word is a token that is known by its form.
    pub fn is_vendor_token(&self, word: &str) -> bool {
        could_be_key(word) && self.has_vendor_form(word)
    }

    fn has_vendor_form(&self, value: &str) -> bool {
        value.len() >= SHORTEST_VENDOR_TOKEN
            && (self.token_shape.contains(value) || self.vendor_token.contains(value))
    }
}

/// As on a keyboard, `0` may follow `9`.
fn is_sequence(value: &str) -> bool {
    let pairs = || value.as_bytes().array_windows();
    let repeats = pairs().all(|[previous, next]| previous == next);
    let counts = || {
        pairs().all(|&[previous, next]| {
            previous.checked_add(1) == Some(next) || [previous, next] == *b"90"
        })
    };
    value.len() >= SHORTEST_SEQUENCE && (repeats || counts())
}

/// Whether it is one word with letters, digits and one of the signs that people put in passwords.
pub fn is_mixed(value: &str) -> bool {
    let has_each_class = value.contains(char::is_alphabetic)
        && value.contains(char::is_numeric)
        && value.contains(PASSWORD_SIGNS);
    value.len() >= SHORTEST_MIXED && has_each_class && !value.contains(char::is_whitespace)
}
