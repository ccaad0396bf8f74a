//! Maps the payloads of content-migration exports back to their SharePoint documents.

mod index;
mod naming;
mod second_pass;

pub(crate) use naming::name_documents;
pub(crate) use second_pass::{NamedPayloads, is_payload_name};
