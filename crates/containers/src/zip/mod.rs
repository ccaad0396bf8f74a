//! ZIP archives (PKWARE's APPNOTE). Members can be read from several threads at once.

mod archive;
mod directory;
mod edit;
mod entry;
mod inflate;
mod peek;
mod salvage;

pub use archive::Archive;
pub use edit::edit_members;
pub use entry::Entry;
