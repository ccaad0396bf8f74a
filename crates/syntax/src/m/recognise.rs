//! Tells M from other code by the start of a file.

use super::lexer::{Kind, Token, tokenize};

/// What a file of M can open with, if its name gives no hint.
const OPENINGS: [&str; 7] = ["let", "section", "shared", "//", "/*", "(", "["];

/// Whether text without a telling name reads as M beyond doubt.
pub fn is_code(head: &str) -> bool {
    if !OPENINGS.iter().any(|opening| head.trim_start().starts_with(opening)) {
        return false;
    }
    let tokens = tokenize(head, 0..head.len()).tokens;
    let opens_function = tokens[0].text == "(" && has(&tokens, "=>") && has(&tokens, "let");
    let is_other_language = has(&tokens, ";") || has(&tokens, ":");
    let is_query = (opens_let(&tokens) || opens_function) && calls_library(&tokens);
    is_section(&tokens) || (is_query && !is_other_language)
}

/// Whether a file with one of M's extensions reads as M, and not as the MATLAB or Objective-C
/// that share `.m`. A bare expression counts too.
pub fn is_code_in_named_file(head: &str) -> bool {
    let tokens = tokenize(head, 0..head.len()).tokens;
    is_section(&tokens)
        || opens_let(&tokens)
        || (is_bare_expression(&tokens) && !is_foreign(&tokens))
}

/// Whether the tokens open with `section` or `shared`, after any attribute record.
pub(super) fn is_section(tokens: &[Token<'_>]) -> bool {
    let mut depth = 0_usize;
    for (index, token) in tokens.iter().enumerate() {
        let mut following = tokens[index + 1..].iter().map(|token| token.text);
        match token.text {
            "[" => depth += 1,
            "]" if depth > 0 => depth -= 1,
            _ if depth > 0 => {}
            // The section's name is optional.
            "section" => return following.take(2).any(|text| text == ";"),
            "shared" => return following.nth(1) == Some("="),
            _ => return false,
        }
    }
    false
}

fn has(tokens: &[Token<'_>], text: &str) -> bool {
    tokens.iter().any(|token| token.text == text)
}

fn opens_let(tokens: &[Token<'_>]) -> bool {
    matches!(tokens, [first, _name, equals, ..] if first.text == "let" && equals.text == "=")
}

/// The library's functions are called `Noun.Verb`.
fn calls_library(tokens: &[Token<'_>]) -> bool {
    tokens.array_windows().any(|[name, next]| next.text == "(" && is_library_name(*name))
}

fn is_library_name(token: Token<'_>) -> bool {
    let is_capitalised = |part: &str| part.starts_with(|c: char| c.is_ascii_uppercase());
    token.kind == Kind::Word
        && token.text.contains('.')
        && token.text.split('.').all(is_capitalised)
}

fn is_bare_expression(tokens: &[Token<'_>]) -> bool {
    let first = tokens[0];
    let opens_with_value = matches!(first.kind, Kind::Text | Kind::End) || first.text == "[";
    opens_with_value || calls_library(tokens) || has(tokens, "=>") || has(tokens, "meta")
}

/// MATLAB's comments and functions, Objective-C's directives, and the semicolons of both.
fn is_foreign(tokens: &[Token<'_>]) -> bool {
    let first = tokens[0];
    let is_directive =
        first.kind == Kind::Word && first.text.starts_with('#') && !calls_library(tokens);
    is_directive
        || matches!(first.text, "%" | "@" | "function" | "classdef" | ":")
        || has(tokens, ";")
}

#[test]
fn matlab_and_objective_c_are_not_m() {
    for text in [
        "% plot\nx = 1;",
        "function y = f(x)\n y = x",
        "#import <A.h>\n@implementation A",
        "// a\n#include <b>\nint a;",
        "x = A.B(1);",
    ] {
        assert!(!is_code_in_named_file(text), "{text}");
    }
    assert!(is_code_in_named_file("// q\nlet a = 1 in a") && !is_code("let a = Math.Max(1);"));
}
