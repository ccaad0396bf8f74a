//! What else a format needs once its text has been changed.

pub(crate) mod mail_merge;
pub(crate) mod mashup;
