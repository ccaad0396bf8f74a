//! The lines that git writes into a file that it cannot merge.

use memchr::memmem;

const START: &str = "<<<<<<< ";
const END: &str = ">>>>>>> ";
const MARKS: [&str; 4] = [START, "||||||| ", "=======", END];

/// Whether the text has a whole conflict.
pub fn is_in(text: &str) -> bool {
    has_line_with(START, text) && has_line_with(END, text)
}

/// Whether the line opens, divides or closes a conflict.
pub(crate) fn is_mark(line: &str) -> bool {
    MARKS.iter().any(|mark| line.starts_with(mark))
}

fn has_line_with(mark: &str, text: &str) -> bool {
    memmem::find_iter(text.as_bytes(), mark).any(|at| at == 0 || text[..at].ends_with(['\r', '\n']))
}

#[test]
fn both_marks_must_open_a_line() {
    assert!(is_in("<<<<<<< a\r1\r=======\r2\r>>>>>>> b"));
    assert!(!is_in("// <<<<<<< note\n>>>>>>> b") && !is_in("<<<<<<< a\n======="));
}
