//! What connlint's crates hand to each other: fragments, facts and findings, and the gate that
//! stands between a scanned file and any output.
//!
//! This crate is internal to connlint and promises no stable API.

mod allowance;
mod cells;
mod code;
mod evidence;
mod fact;
mod finding;
mod fixes;
mod follow_up;
mod format;
mod fragment;
mod gate;
mod item;
mod limits;
mod location;
mod memory;
mod named;
mod outline;
mod part;
mod pieces;
mod printable;
mod report;
mod rule;
mod secret;
mod shown;
mod skip;

pub use allowance::{Allowance, heap_for_code, heap_for_part};
pub use cells::{Cell, NamedRange};
pub use code::{Code, Constants, Language, Module};
pub use evidence::{Meaning, Shape, Use};
pub use fact::{
    Action, Binding, BindingStatus, DetailKind, Endpoint, Explicit, Fact, Origin, Role, Setting,
    SignOn, Stated,
};
pub use finding::{Account, EditorPlace, Finding, Formerly, Occurrence, Standing, WrittenSetting};
pub use fixes::{Change, Edit, FileFix, Fixes, PLACEHOLDER, Treatment};
pub use follow_up::FollowUp;
pub use format::Format;
pub use fragment::{
    Content, Dialect, Flag, Formula, Fragment, Queries, RawItem, Scope, known_name,
};
pub use gate::Gate;
pub use item::{Authentication, Connection, Facts, Ignore, Item};
pub use limits::Limits;
pub use location::{Document, Location, file_name, site, stem};
pub use memory::{Loan, Memory, MemoryPool, STACK_SIZE};
pub use named::Named;
pub use outline::{Outline, Outlines, Step};
pub use part::{Part, Parts, Route};
pub use printable::{is_display_control, printable};
pub use report::{
    Hidden, InventoryEntry, Report, Rotation, RotationFile, Skipped, SsoUse, Summary,
};
pub use rule::{RepairSteps, RuleInfo, Severity};
pub use secret::{MASK, Secret};
pub use shown::Shown;
pub use skip::{Skip, SkipKind};
