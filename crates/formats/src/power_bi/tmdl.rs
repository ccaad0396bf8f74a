//! The Tabular Model Definition Language. The files of one model share a scope.

use connlint_model::{Format, Formula, Fragment, RawItem, Scope};
use connlint_source::{Pair, Slice, Text};
use connlint_syntax::tmdl::{self, Comment, Statement};

use super::data_source::{data_source, json_properties, partition};
use super::dax;
use crate::head::Head;
use crate::reader::{Input, Output, Reader, Services};

/// A file without the extension must open with one of the first, and have one of the second.
const OPENINGS: [&str; 4] = ["expression ", "table ", "dataSource ", "/// "];
const MARKS: [&str; 4] =
    ["\tlineageTag: ", "\tpartition ", "\tconnectionString: ", "meta [IsParameterQuery"];

pub(crate) struct Tmdl;

impl Reader for Tmdl {
    fn extensions(&self) -> &'static [&'static str] {
        &["tmdl"]
    }

    fn recognises(&self, head: &Head<'_>, _: Services<'_>) -> bool {
        let text = head.text();
        if head.is_named(&["tmdl"]) {
            return !text.is_empty();
        }
        OPENINGS.iter().any(|opening| text.starts_with(opening))
            && MARKS.iter().any(|mark| text.contains(mark))
    }

    fn read(&self, input: &mut Input<'_, '_>) -> Output {
        let text = input.text();
        let mut output = input.text_output(Format::Tmdl, &text);
        let text = output.within_allowance(text);
        let parsed = tmdl::parse(text.as_slice());

        let comments = parsed.comments.iter().flat_map(comment_fragments);
        output.add(RawItem::new("comment", input.start(), comments.collect()));
        let formulas = read_statements(parsed.statements, &mut output);
        output.add_queries(Scope::Unit, formulas);
        output
    }
}

fn comment_fragments(comment: &Comment<'_>) -> [Fragment; 2] {
    let directive = Fragment::Directive(comment.text.to_text(), comment.covers.span());
    let words = comment.text.trim_start_matches('/').trim_start();
    [directive, Fragment::Commented(vec![Fragment::Note(words.to_text())])]
}

/// Adds the data sources and SQL partitions, and returns the M.
fn read_statements(statements: Vec<Statement<'_>>, output: &mut Output) -> Vec<Formula> {
    let mut formulas = Vec::new();
    let mut table = String::new();
    // `source` and `expression` also hold DAX, so what counts is the object that they are in.
    let mut is_in_m_partition = false;
    let mut statements = statements.into_iter().peekable();
    while let Some(Statement { written, indent, keyword, name, value }) = statements.next() {
        match keyword.to_ascii_lowercase().as_str() {
            "table" => table = name.to_string(),
            "partition" => {
                is_in_m_partition = value.eq_ignore_ascii_case("m");
                if table.is_empty() {
                    table = name.to_string();
                }
            }
            "measure" | "column" | "calculationitem" => {
                is_in_m_partition = false;
                output.add(literals(&table, written));
                dax::addresses(&table, value).into_iter().for_each(|item| output.add(item));
            }
            "expression" if !name.is_empty() => {
                formulas.push(Formula { name: name.to_string(), text: value })
            }
            "source" | "expression" if !is_in_m_partition => {
                output.add(literals(&table, written));
                dax::addresses(&table, value).into_iter().for_each(|item| output.add(item));
            }
            "source" | "expression" | "sourceexpression" | "pollingexpression" => {
                formulas.push(Formula { name: table.clone(), text: value });
            }
            "query" if !value.is_empty() => output.add(partition(&table, value)),
            "datasource" => {
                let own = std::iter::from_fn(|| statements.next_if(|next| next.indent > indent));
                output.add(data_source(keyword.span(), name, own.flat_map(properties).collect()));
            }
            _ => output.add(literals(&table, written)),
        }
    }
    formulas
}

/// What stands in quotes in DAX, in an annotation, or in M that has lost its indentation.
fn literals(table: &str, statement: Slice<'_>) -> RawItem {
    let quoted = statement.split('"').skip(1).step_by(2).filter(|text| text.contains(['=', '@']));
    let mut fragments: Vec<_> = quoted.map(|text| Fragment::Literal(text.to_text())).collect();
    if !fragments.is_empty() {
        fragments.push(Fragment::Label(Text::derived(table, statement.span())));
    }
    RawItem::new("table", statement.span(), fragments)
}

fn properties(statement: Statement<'_>) -> Vec<Pair> {
    json_properties(Pair::new(statement.keyword.to_text(), statement.value))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::read;

    #[test]
    fn only_an_m_partitions_source_is_m() {
        let table = "table T\n\tpartition A = m\n\t\tsource = 1\n\tpartition B = calculated\n\t\tsource = DAX()\n";
        let output = read(&Tmdl, "T.tmdl", table);
        assert_eq!(output.described(), ["query T: 1"]);
        assert_eq!(output.content.queries[0].scope, Scope::Unit);
    }

    #[test]
    fn a_data_source_has_the_properties_below_it_and_those_in_their_json() {
        let source = "dataSource S\n\tprovider: p\n\tconnectionDetails = {\"address\": {\"server\": \"h\"}}\nmodel M\n";
        assert_eq!(
            read(&Tmdl, "a.tmdl", source).described(),
            ["Name(S)", "Provider(p)", "Server(h)"]
        );
    }

    #[test]
    fn a_closing_comment_a_stray_line_and_both_sides_of_a_conflict_are_read() {
        let found = |text: &str| read(&Tmdl, "a.tmdl", text).described().join(" ");
        assert!(found("expression A = 1\n// last\n").contains("Commented(Note(last))"));
        assert!(found("table T\nOdbc.Query(\"a=1\")").contains("Literal(a=1) Label(T)"));
        let conflict = "expression A =\n<<<<<<< a\n\t\tours\n=======\n\t\ttheirs\n>>>>>>> b\n";
        assert!(found(conflict).contains("ours") && found(conflict).contains("theirs"));
    }
}
