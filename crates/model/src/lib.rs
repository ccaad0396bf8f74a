//! The vocabulary that connlint's crates share: facts, findings and where they are.
//!
//! This crate is internal to connlint and promises no stable API.

#[macro_use]
mod named;

mod fact;
mod item;
mod label;
mod location;
mod report;
mod secret;
mod skip;

pub use fact::{
    Action, Binding, BindingStatus, DetailKind, Endpoint, Explicit, Fact, Origin, Permissions,
    Role, Setting, SignOn, keyword, may_be_secret,
};
pub use item::{Authentication, Connection, Format, Ignore, Item, ItemRef, Part};
pub use label::{label, printable, steers};
pub use location::{Document, Lines, Location, Offset, Position, file_name, stem};
pub use report::{
    Account, Finding, Hidden, InventoryEntry, Report, Rotation, RuleInfo, Severity, SsoUse, Summary,
};
pub use secret::{MASK, Secret};
pub use skip::{Skip, SkipKind, Skipped};
