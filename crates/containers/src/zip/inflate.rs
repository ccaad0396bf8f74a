//! Inflates a member. Setting up the decompressor costs as much as inflating a small part, so
//! each thread keeps its last one.

use std::cell::Cell;
use std::io::{self, BufRead, ErrorKind, Read};

use flate2::{Decompress, FlushDecompress, Status};

thread_local! {
    static SPARE: Cell<Option<Decompress>> = const { Cell::new(None) };
}

pub(super) struct Inflater<R> {
    input: R,
    /// `None` once the stream has ended.
    state: Option<Decompress>,
}

impl<R> Inflater<R> {
    pub fn new(input: R) -> Self {
        let mut state = SPARE.take().unwrap_or_else(|| Decompress::new(false));
        state.reset(false);
        Self { input, state: Some(state) }
    }

    fn release(&mut self) {
        if self.state.is_some() {
            SPARE.set(self.state.take());
        }
    }
}

impl<R> Drop for Inflater<R> {
    fn drop(&mut self) {
        self.release();
    }
}

impl<R: BufRead> Read for Inflater<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(state) = self.state.as_mut().filter(|_| !buffer.is_empty()) {
            let read_before = state.total_in();
            let written_before = state.total_out();
            let status = state.decompress(self.input.fill_buf()?, buffer, FlushDecompress::None);
            let read = (state.total_in() - read_before) as usize;
            let written = (state.total_out() - written_before) as usize;
            self.input.consume(read);
            match status {
                Ok(Status::StreamEnd) => self.release(),
                // What came before an error is handed over first.
                _ if written > 0 => {}
                Ok(_) if read > 0 => continue,
                Ok(_) => return Err(ErrorKind::UnexpectedEof.into()),
                Err(_) => return Err(ErrorKind::InvalidData.into()),
            }
            return Ok(written);
        }
        Ok(0)
    }
}
