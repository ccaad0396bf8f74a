//! Connection files that are a few lines of text.

mod dsn;
mod layout;
mod query_file;
mod udl;

pub(crate) use dsn::Dsn;
pub(crate) use query_file::QueryFile;
pub(crate) use udl::Udl;
