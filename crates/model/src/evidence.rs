//! The three things that tell a secret: its name, the shape of its value, and its use.

use strum::{IntoStaticStr, VariantArray, VariantNames};

/// What a name says of its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr, VariantArray, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Meaning {
    /// It is a password, as under `PWD`, `PasswordProd` or `senha`.
    Password,
    /// It is a key or a token, as under `ApiKeyProd` or `client_secret_1`.
    Token,
    /// It is a password if it looks like one, as under `clave` or `ResetPassword`.
    MaybePassword,
    /// It is a key if it looks like one, as under `key` or `X-Auth`.
    MaybeToken,
}

impl Meaning {
    /// The same, from a name that could also be about something else.
    pub fn in_doubt(self) -> Self {
        match self {
            Self::Password | Self::MaybePassword => Self::MaybePassword,
            Self::Token | Self::MaybeToken => Self::MaybeToken,
        }
    }
}

/// What a value looks like. It has the first of these shapes that fits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr, VariantArray, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Shape {
    /// A mask, a template's variable or an instruction to the reader.
    Placeholder,
    /// The secret part of a known vendor's webhook or API address.
    Webhook,
    /// A key that its vendor publishes, such as `demo`.
    PublicToken,
    /// A token that is known by its form, or a private key.
    VendorToken,
    /// `Y`, `0`, `off` and their like.
    Switch,
    /// One character again and again, or the alphabet or the digits in order.
    Sequence,
    /// Only digits.
    Number,
    /// With or without braces.
    Guid,
    /// A public identifier of a known form, such as an ISIN or a colour.
    Identifier,
    /// A file's path or a URL.
    Path,
    /// Drawn by a machine, as far as its characters tell.
    Random,
    /// Only what a secret is called: `my-api-key`, `dummy`, `password`.
    SecretName,
    /// One word with letters, digits and punctuation, as password policies ask for.
    Mixed,
    /// Anything else: words, perhaps with numbers and punctuation.
    Words,
}

/// Where a value is sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, IntoStaticStr, VariantArray, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Use {
    /// In an HTTP header.
    Header,
    /// In a URL's query string, or as a connector's parameter.
    Query,
    /// In a request's body.
    Body,
    /// As a segment of a URL's path.
    Path,
    /// In front of a URL's host.
    Account,
    /// In a connection string.
    ConnectionString,
    /// In a statement of SQL.
    Sql,
}
