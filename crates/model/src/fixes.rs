//! What `connlint fix` does about a report's findings.

use strum::{IntoStaticStr, VariantArray, VariantNames};

use crate::skip::Skip;

/// What takes a secret's place. It is in the list `placeholder`, and needs no escape anywhere.
pub const PLACEHOLDER: &str = "REDACTED";

/// The edit that a rule names as its repair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr, VariantArray, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Edit {
    /// The setting leaves its connection string, or its element is emptied. Anywhere else, it gets
    /// the placeholder.
    Remove,
    /// The value gives way to a placeholder.
    Placeholder,
}

/// What has been done to one finding, or would be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Treatment {
    /// It is gone through these changes.
    Repaired(Vec<Change>),
    /// It has no edit of its own, and is gone with another finding.
    Gone,
    /// It is still there, for this reason.
    Left(Skip),
}

/// One kind of change to a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    /// A setting has left its connection string or its element.
    Removed,
    /// A value is a placeholder now.
    Replaced,
    /// The file no longer says to save the password.
    SaveFlagCleared,
    /// The permissions of the queries were not the defaults, and are now.
    PermissionsReset,
    /// A Power BI file has lost the part that sealed its other parts.
    SecurityBindingsRemoved,
}

/// What has become of one file.
#[derive(Debug)]
pub struct FileFix {
    /// As the findings have it.
    pub path: String,
    /// Where its repaired copy is, if one was written.
    pub copy: Option<String>,
    /// For each of its findings, by its index in the report.
    pub treatments: Vec<(usize, Treatment)>,
    /// The changes that belong to no single finding.
    pub side_effects: Vec<Change>,
}

impl FileFix {
    /// Whether any edit could be made.
    pub fn is_changed(&self) -> bool {
        self.treatments.iter().any(|(_, treatment)| matches!(treatment, Treatment::Repaired(_)))
    }
}

/// What has become of all the files that have findings.
#[derive(Debug)]
pub struct Fixes {
    /// Whether nothing was written.
    pub is_preview: bool,
    /// In the report's order.
    pub files: Vec<FileFix>,
}
