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

    /// Whether the value could have the shape, if it has none that comes before it. Only its
    /// address can tell that a value is a webhook's secret.
    pub fn fits(&self, value: &str, shape: Shape) -> bool {
        match shape {
            Shape::Placeholder => self.placeholders.stands_in(value),
            Shape::Webhook => false,
            Shape::PublicToken => self.public_token.contains(value),
            Shape::VendorToken => self.has_vendor_form(value),
            Shape::Switch => self.switch.contains(value),
            Shape::Sequence => is_sequence(value),
            Shape::Number => value.bytes().all(|byte| byte.is_ascii_digit()),
            Shape::Guid => is_guid(value.trim_matches(['{', '}'])),
            Shape::Identifier => self.identifier.contains(value),
            Shape::Path => self.path.contains(value),
            Shape::Random => is_random(value),
            Shape::SecretName => self.placeholders.only_names_secret(value),
            Shape::Mixed => is_mixed(value),
            Shape::Words => true,
        }
    }

    /// The list whose patterns every secret needs.
    pub fn placeholder_list(&self) -> Arc<List> {
        Arc::clone(&self.placeholders.listed)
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
