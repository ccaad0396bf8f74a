//! XPress9, which has no specification. Its facts are those of Microsoft's open-source library.
//!
//! A stream is chunks, and a chunk is blocks. A session is a run of blocks that share their
//! history, so it can only be decoded from its start.

mod block;
mod buffer;
mod header;
mod lengths;
mod stream;

pub(super) use stream::Stream;
