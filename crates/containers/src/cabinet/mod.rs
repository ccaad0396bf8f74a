//! Cabinet files (MS-CAB). Each folder is decompressed once, from front to back.

mod blocks;
mod folder;
mod tables;

pub use folder::{Folder, Member};
pub use tables::Cabinet;
