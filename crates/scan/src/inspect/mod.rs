//! Takes one input file apart, down to the documents that readers know, and has the rules judge
//! them. Each module adds its kind of file to `Place`.

mod alone;
mod archives;
mod documents;
mod files;
mod lfs;
mod model_folder;
mod place;
mod streamed;

pub(crate) use files::is_scanned_format;
pub(crate) use model_folder::ModelFile;
pub(crate) use place::Inspection;
