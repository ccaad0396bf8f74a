//! Maps the payloads of content-migration exports back to their SharePoint documents.

mod index;
mod naming;
mod second_pass;
mod users;
mod whereabouts;

pub(crate) use naming::name_documents;
pub(crate) use second_pass::NamedPayloads;
