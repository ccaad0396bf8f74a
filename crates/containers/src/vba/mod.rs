//! The source of a VBA project's modules (MS-OVBA). Locking a project only hides it in the editor,
//! and changes nothing here.

mod compression;
mod directory;

use connlint_model::Skip;

use crate::budget::Budget;
pub use compression::decompress;

/// The storage that holds a project's streams, and the stream that lists its modules.
pub const STORAGE: &str = "VBA";
pub(crate) const DIRECTORY: &str = "dir";

/// One module of a project.
pub struct Module {
    /// As the editor lists it.
    pub name: String,
    /// With the `Attribute` lines that the editor hides.
    pub source: String,
}

/// The streams of one project's storage, by their names in any letter case.
#[derive(Default)]
pub struct Project(std::collections::HashMap<String, Vec<u8>>);

impl Project {
    /// Whether a stream of the storage may be the directory or hold source. The others are caches.
    pub fn needs(name: &str) -> bool {
        !name.starts_with("__SRP_") && name != "_VBA_PROJECT"
    }

    /// Adds a stream of the storage.
    pub fn add(&mut self, name: &str, bytes: Vec<u8>) {
        self.0.insert(name.to_lowercase(), bytes);
    }

    /// Hands `visit` each module. A broken one costs no other, and the first error is returned.
    pub fn read(mut self, budget: &Budget, mut visit: impl FnMut(Module)) -> Result<(), Skip> {
        let Some(packed) = self.0.remove(DIRECTORY) else { return Ok(()) };
        let (bytes, mut result) = decompress(&packed, budget);
        let directory = directory::parse(&bytes);
        if !directory.is_whole {
            result = result.and(Err(corrupt()));
        }
        for entry in directory.modules {
            let stream = self.0.remove(&entry.stream.to_lowercase());
            let Some(packed) = stream.as_ref().and_then(|stream| stream.get(entry.offset..)) else {
                result = result.and(Err(corrupt()));
                continue;
            };
            let (source, outcome) = decompress(packed, budget);
            result = result.and(outcome);
            let (source, _) = directory.encoding.decode_without_bom_handling(&source);
            visit(Module { name: entry.name, source: source.into_owned() });
        }
        result
    }
}

fn corrupt() -> Skip {
    Skip::unreadable("the VBA project is cut off or corrupt")
}
