//! The reader of macros, scripts and expressions, in each language.

#![no_main]

use connlint_model::{Code, Language};
use connlint_syntax::{code, command_line};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    use Language::{CSharp, Dax, PackageExpression, Python, R, VisualBasic};
    let text = connlint_fuzz::text(bytes);
    for language in [VisualBasic, CSharp, Python, R, PackageExpression, Dax] {
        assert!(!code::read(&Code::new(language, text.clone())).is_empty());
        assert!(code::literals_with_gaps(language, text.as_slice()).span().end <= text.span().end);
    }
    assert!(command_line::words(text.as_slice()).len() <= text.len());
});
