//! The DataMashup of Excel and Power BI (MS-QDEFF). Each of its layers is a part with a reader
//! of its own: the root element, the stream in it, and that stream's four fields.

mod binding;
mod dpapi;
mod fields;
mod metadata;
mod package;
mod permissions;
mod root;
mod stream;

pub(crate) use binding::PermissionBinding;
pub(crate) use metadata::Metadata;
pub(crate) use package::{Package, Section, package_copy};
pub(crate) use permissions::Permissions;
pub use permissions::are_default_permissions;
pub(crate) use root::Root;
pub(crate) use stream::Stream;
