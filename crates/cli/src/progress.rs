//! A progress bar on a terminal's standard error, once a scan has taken a second.

use std::io::{self, IsTerminal};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError::Timeout};
use std::time::Duration;

use connlint_scan::{Error, Inputs, Scan, Scanner};
use indicatif::{ProgressBar, ProgressStyle};

const TEMPLATE: &str = "Scanning {wide_bar} {human_pos}/{human_len} files {elapsed}";
const DELAY: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);
/// How many input files are counted between two drawings.
const COUNTED_AT_ONCE: usize = 20_000;

pub fn scan(scanner: &Scanner, inputs: &Inputs) -> Result<Scan, Error> {
    if !io::stderr().is_terminal() {
        return scanner.scan(inputs);
    }
    std::thread::scope(|scope| {
        let (_running, ended) = mpsc::channel::<()>();
        scope.spawn(move || draw(scanner, inputs, &ended));
        scanner.scan(inputs)
    })
}

fn draw(scanner: &Scanner, inputs: &Inputs, ended: &Receiver<()>) {
    if ended.recv_timeout(DELAY) != Err(Timeout) {
        return;
    }
    let style = ProgressStyle::with_template(TEMPLATE);
    let bar = ProgressBar::new(0)
        .with_elapsed(DELAY)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let mut files = scanner.input_files(inputs).fuse();
    let mut counted = 0;
    loop {
        let more = files.by_ref().take(COUNTED_AT_ONCE).count();
        counted += more as u64;
        let done = scanner.progress().done.load(Relaxed);
        bar.set_length(done.max(counted + scanner.progress().members.load(Relaxed)));
        bar.set_position(done);
        bar.tick();
        let pause = if more > 0 { Duration::ZERO } else { TICK };
        if ended.recv_timeout(pause) != Err(Timeout) {
            return bar.finish_and_clear();
        }
    }
}
