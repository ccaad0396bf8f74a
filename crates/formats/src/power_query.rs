//! Power Query M in a file of its own: .pq, .pqm and .m.

use connlint_model::{Format, Formula, Scope};
use connlint_syntax::m;

use crate::head::Head;
use crate::reader::{Input, Output, Reader, Services};

pub(crate) struct PowerQuery;

impl Reader for PowerQuery {
    fn extensions(&self) -> &'static [&'static str] {
        &["pq", "pqm", "m"]
    }

    fn recognises(&self, head: &Head<'_>, _: Services<'_>) -> bool {
        match head.extension() {
            _ if head.text().is_empty() => false,
            "pq" | "pqm" => true,
            // `a.pq.bak` may be M, but `a.pq.json` is something about it.
            last if last != "json" && head.is_named(&["m", "pq", "pqm"]) => {
                m::is_code_in_named_file(head.text())
            }
            _ => m::is_code(head.text()),
        }
    }

    /// MATLAB and Objective-C may only show themselves after a long comment.
    fn needs_long_head(&self, head: &Head<'_>) -> bool {
        head.is_named(&["m"])
    }

    fn read(&self, input: &mut Input<'_, '_>) -> Output {
        let text = input.text();
        let mut output = input.text_output(Format::PowerQuery, &text);
        output.add_queries(Scope::Own, [Formula { name: input.stem().to_string(), text }]);
        output
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{read, recognises};

    #[test]
    fn a_bare_formula_is_named_after_its_file() {
        assert_eq!(read(&PowerQuery, "in/Rates.v2.pq", "1").described(), ["query Rates: 1"]);
    }

    #[test]
    fn a_shared_extension_needs_content_that_reads_as_m() {
        assert!(recognises(&PowerQuery, "a.m", "let a = 1 in a"));
        assert!(!recognises(&PowerQuery, "a.m", "% plot\nx = 1;"));
        assert!(!recognises(&PowerQuery, "a.pq.json", "[1]"));
    }
}
