//! SQL statements.

#![no_main]

use connlint_syntax::sql::Script;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = connlint_fuzz::text(bytes);
    let script = Script::parse(text.as_slice());
    script.credentials();
    assert!(script.actions().iter().all(|(span, _)| span.end <= text.span().end));
});
