//! Files that another program holds open.

use std::io;
use std::path::Path;

use connlint_model::file_name;

/// Windows' error codes.
const ERROR_ACCESS_DENIED: i32 = 5;
const ERROR_SHARING_VIOLATION: i32 = 32;
/// Office keeps the name of whoever has a document open in a file beside it that starts so.
const OWNER_FILE_START: &str = "~$";

/// Whether a file that could not be opened is only Office's note of who is editing another.
pub(crate) fn is_held_owner_file(path: &str, code: Option<i32>) -> bool {
    code == Some(ERROR_SHARING_VIOLATION) && file_name(path).starts_with(OWNER_FILE_START)
}

/// Fails if the file exists and could not be replaced, as while Excel has it open.
pub fn check_not_held(path: &Path) -> io::Result<()> {
    match open_for_replacing(path) {
        Err(error) if may_be_held(error.raw_os_error()) => {
            let advice = "it cannot be replaced; it may be open in another program, or read-only";
            Err(io::Error::new(error.kind(), advice))
        }
        _ => Ok(()),
    }
}

fn may_be_held(code: Option<i32>) -> bool {
    matches!(code, Some(ERROR_ACCESS_DENIED | ERROR_SHARING_VIOLATION))
}

#[cfg(windows)]
fn open_for_replacing(path: &Path) -> io::Result<()> {
    use std::os::windows::fs::OpenOptionsExt;

    const DELETE: u32 = 0x0001_0000;
    std::fs::File::options().access_mode(DELETE).open(path).map(drop)
}

/// An open file is replaced like any other.
#[cfg(not(windows))]
fn open_for_replacing(_: &Path) -> io::Result<()> {
    Ok(())
}

#[test]
fn only_an_owner_file_that_is_held_is_passed_over() {
    assert!(is_held_owner_file("in/~$Book.xlsx", Some(ERROR_SHARING_VIOLATION)));
    assert!(!is_held_owner_file("~$in/Book.xlsx", Some(ERROR_SHARING_VIOLATION)));
    assert!(!is_held_owner_file("~$Book.xlsx", Some(ERROR_ACCESS_DENIED)));
    assert_eq!([5, 32, 2].map(|code| may_be_held(Some(code))), [true, true, false]);
}
