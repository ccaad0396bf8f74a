//! Reports for people at a terminal. They always carry colour; the writer strips it where it
//! does not belong.

mod findings;
mod gaps;
mod inventory;
pub mod rules;
mod style;

pub use crate::wording::findings as totals;
pub use findings::findings;
pub use gaps::gaps;
pub use inventory::inventory;
