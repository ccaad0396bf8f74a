//! Connection strings, URLs, forms, GraphQL and prose.

#![no_main]

use connlint_model::Dialect;
use connlint_syntax::prose::{self, Genre};
use connlint_syntax::{connection_string, graphql, multipart, url};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = connlint_fuzz::text(bytes);
    let whole = text.as_slice();
    let mut pairs = url::form(whole);
    pairs.extend(graphql::arguments(whole));
    pairs.extend(multipart::fields(whole));
    assert!(whole.contains(url::path(whole).as_str()));
    for dialect in [Dialect::OleDb, Dialect::Odbc] {
        pairs.extend(connection_string::parse(whole, dialect));
    }
    for genre in [Genre::Note, Genre::Code] {
        pairs.extend(prose::pairs(whole, genre, &|word| word == "id"));
    }
    for url in prose::urls(whole).chain([whole]).filter_map(url::parse) {
        pairs.extend(url.parameters);
    }
    assert!(pairs.iter().all(|pair| pair.value.span().end <= text.span().end));
});
