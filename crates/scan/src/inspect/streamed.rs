//! Spreads members that can only be read one after the other over the free threads.

use std::io::Read;
use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, Sender};

use connlint_containers::{Content, Ending, SharedBytes, Spool};
use connlint_model::Skip;
use rayon::Scope;

use super::place::Place;
use crate::model_folders;
use crate::outcome::Outcome;

/// A member up to this size is copied, so that another thread can take it.
const LARGEST_HANDED_OVER: u64 = 4 << 20;
/// No more is copied while so many bytes wait for a thread.
const MOST_WAITING: u64 = 32 << 20;
/// What a waiting member costs beside its bytes.
const TASK_SIZE: u64 = 1024;

const READ_ALONE: &str = "read without the other files of its model, because those in this archive pass --max-part-size together";

/// Takes a member's name, its declared size and its bytes.
type Visit<'a> = dyn FnMut(&str, u64, Result<&mut dyn Read, Skip>) + 'a;

/// The files of models in one archive, and their size in all.
struct WaitingFiles {
    files: Vec<WaitingFile>,
    bytes: Spool,
    size: u64,
}

struct WaitingFile {
    name: String,
    /// Among the bytes of them all.
    place: Range<u64>,
    /// Why the bytes end early.
    failure: Option<Skip>,
}

impl WaitingFile {
    /// `lost` is why `all` is not complete.
    fn member(&self, all: &SharedBytes, lost: Option<&Skip>) -> (&str, Result<Content<'_>, Skip>) {
        let size = self.place.end - self.place.start;
        let ending = Ending(self.failure.as_ref().or(lost).cloned());
        let stream = all.slice(self.place.start, size).reader().chain(ending);
        (&self.name, Ok(Content::stream(stream, size)))
    }
}

impl<'a> Place<'a> {
    /// Inspects each member that `read` visits.
    pub(super) fn streamed<T>(
        self,
        out: &mut Outcome,
        read: impl FnOnce(&mut Visit<'_>) -> T,
    ) -> T {
        let (sender, finished) = mpsc::channel();
        let mut waiting =
            WaitingFiles { files: Vec::new(), bytes: Spool::new(self.budget), size: 0 };
        let result = rayon::in_place_scope(|scope| {
            read(&mut |name, size, reader| {
                match reader {
                    Ok(reader) if model_folders::folder_of(name).is_some() => {
                        self.keep_waiting(name, size, reader, &mut waiting, out)
                    }
                    reader => {
                        if let Some(bytes) = self.copy_or_inspect(name, size, reader, out) {
                            self.hand_over(scope, name.to_owned(), bytes, sender.clone());
                        }
                    }
                }
                finished.try_iter().for_each(|outcome| out.absorb(outcome));
            })
        });
        finished.try_iter().for_each(|outcome| out.absorb(outcome));
        let models = model_folders::group(waiting.files, |file| &file.name);
        let (bytes, lost) = waiting.bytes.finish();
        out.absorb(self.gather(&models, |files, out| {
            self.model_members(files.iter().map(|file| file.member(&bytes, lost.as_ref())), out)
        }));
        result
    }

    /// Keeps a model's file until the archive has ended, because the others may come at any time.
    fn keep_waiting(
        self,
        name: &str,
        size: u64,
        reader: &mut dyn Read,
        waiting: &mut WaitingFiles,
        out: &mut Outcome,
    ) {
        if self.budget.limits.check_part_size(waiting.size + size).is_err() {
            out.skip(&self.location.member(name), &Skip::unreadable(READ_ALONE));
            return self.member(name, Ok(Content::stream(reader, size)), out);
        }
        waiting.size += size + TASK_SIZE;
        let (place, failure) = waiting.bytes.append(reader);
        waiting.files.push(WaitingFile { name: name.to_owned(), place, failure });
    }

    /// The member's bytes, if another thread should take it. Otherwise it is inspected here.
    fn copy_or_inspect(
        self,
        name: &str,
        size: u64,
        reader: Result<&mut dyn Read, Skip>,
        out: &mut Outcome,
    ) -> Option<Vec<u8>> {
        let reader = match reader {
            Ok(reader) if self.has_room_for(size) => reader,
            reader => {
                self.member(name, reader.map(|reader| Content::stream(reader, size)), out);
                return None;
            }
        };
        let mut bytes = Vec::new();
        let Err(error) = reader.read_to_end(&mut bytes) else { return Some(bytes) };
        // The member meets the same error at the same place as without a copy.
        let broken = bytes.as_slice().chain(Ending(Some(error.into())));
        self.member(name, Ok(Content::stream(broken, size)), out);
        None
    }

    fn has_room_for(self, size: u64) -> bool {
        let is_short_of_memory = self.inspector.waiting.load(Relaxed) >= MOST_WAITING;
        let has_helpers = rayon::current_num_threads() > 1 && !self.budget.memory.has_turn();
        size <= LARGEST_HANDED_OVER && !is_short_of_memory && has_helpers
    }

    fn hand_over(self, scope: &Scope<'a>, name: String, bytes: Vec<u8>, finished: Sender<Outcome>) {
        let cost = bytes.len() as u64 + TASK_SIZE;
        self.inspector.waiting.fetch_add(cost, Relaxed);
        scope.spawn(move |_| {
            let mut outcome = Outcome::default();
            self.member(&name, Ok(SharedBytes::from(bytes).into()), &mut outcome);
            self.inspector.waiting.fetch_sub(cost, Relaxed);
            // The receiver outlives the scope.
            _ = finished.send(outcome);
        });
    }
}
