//! Reports for people at a terminal. They always carry colour; the writer strips it where it
//! does not belong.

mod finding;
mod findings;
mod fixes;
mod folded;
mod follow_up;
mod gaps;
mod inventory;
mod lists;
pub mod rules;
mod style;

pub use crate::wording::findings as totals;
pub use findings::{Verbosity, findings};
pub use fixes::fixes;
pub use gaps::gaps;
pub use inventory::inventory;
