//! Enough SQL to find credentials and destructive statements in any common dialect.

mod actions;
mod credentials;
mod names;
mod scratch;
mod script;

pub use credentials::Credential;
pub use script::Script;
