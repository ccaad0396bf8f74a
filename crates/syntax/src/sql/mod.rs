//! Enough SQL to find credentials and destructive statements in any common dialect.

mod actions;
mod credentials;
mod script;

pub use credentials::Credential;
pub use script::Script;
