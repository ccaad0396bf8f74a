//! The gates of a scan's files, for what is only said of a file once the scan has ended.

use std::collections::HashMap;
use std::sync::Arc;

use connlint_model::{Gate, Location};

#[derive(Default)]
pub(crate) struct Gates {
    by_file: HashMap<Location, Arc<Gate>>,
    /// For a file in which no secret was found.
    default: Gate,
}

impl Gates {
    pub fn new(gates: Vec<(Location, Arc<Gate>)>) -> Self {
        Self { by_file: gates.into_iter().collect(), default: Gate::default() }
    }

    pub fn of(&self, location: &Location) -> &Gate {
        self.by_file.get(&location.whole_file()).map_or(&self.default, Arc::as_ref)
    }

    pub fn mask(&self, location: &mut Location) {
        if location.file_depth > 0 || location.document.is_some() {
            self.of(location).mask_location(location);
        }
    }

    pub fn masked(&self, location: &Location) -> Location {
        let mut masked = location.clone();
        self.mask(&mut masked);
        masked
    }
}
