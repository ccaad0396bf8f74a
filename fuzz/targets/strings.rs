//! Connection strings, URLs, form bodies and prose.

#![no_main]

use connlint_syntax::connection_string::{self, Dialect};
use connlint_syntax::prose::{self, Genre};
use connlint_syntax::url;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = connlint_fuzz::text(bytes);
    let mut pairs = [Dialect::OleDb, Dialect::Odbc]
        .into_iter()
        .flat_map(|dialect| connection_string::parse(&text, dialect))
        .chain([Genre::Note, Genre::Code].into_iter().flat_map(|genre| prose::pairs(&text, genre)))
        .chain(
            prose::urls(&text)
                .iter()
                .chain([&text])
                .filter_map(url::parse)
                .flat_map(|url| url.parameters)
                .collect::<Vec<_>>(),
        )
        .chain(url::form(&text));
    assert!(pairs.all(|pair| pair.value.start() as usize <= text.len()));
});
