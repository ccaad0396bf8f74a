//! Markup with blocks of code in it, as Biml's `<# … #>` and ASP.NET's `<% … %>`.

use connlint_source::Text;

/// The markup with a gap for each block, and the code of all of them, one after another.
pub(super) fn split(text: &Text, [open, close]: [&str; 2]) -> (Text, Text) {
    let mut markup = Text::default();
    let mut code = Text::default();
    let mut rest = text.as_slice();
    while let Some((before, inside)) = rest.split_once(open) {
        let (block, after) =
            inside.split_once(close).unwrap_or((inside, inside.skip(inside.len())));
        markup.push(before);
        markup.push_gap();
        // A directive and a reference to the configuration are no code.
        if !block.starts_with(['@', '$', '-']) {
            code.push(block.trim_start_matches(['=', '+', '#']));
            code.push_glue(";\n");
        }
        rest = after;
    }
    markup.push(rest);
    (markup, code)
}

#[test]
fn a_block_leaves_a_gap_and_only_code_is_kept() {
    let text = Text::of_part("<#@ a #><b c=\"<#=d[\"e\"]#>\"/><# f", connlint_source::PartId(0));
    let (markup, code) = split(&text, ["<#", "#>"]);
    let pieces: Vec<_> =
        markup.as_slice().split_at_gaps().iter().map(|piece| piece.as_str()).collect();
    assert_eq!((pieces.join("?").as_str(), code.as_str()), ("?<b c=\"?\"/>?", "d[\"e\"];\n f;\n"));
}
