//! One query of a model. It is a part of its own, so that a finding has the line that the editor
//! shows.

use connlint_model::{Format, Formula, Scope};
use connlint_source::{Layer, Span, Text};

use crate::reader::{Child, Input, Kind, Output, Reader};

const KIND: Kind = Kind("model query");

/// What a part costs beside its text, in tokens.
pub(super) const PIECES: usize = 8;

pub(crate) struct Query;

/// `origin` is its row.
pub(super) fn child(name: &str, formula: &str, origin: Span) -> Child {
    Child {
        title: Some(name.to_owned()),
        ..Child::new(KIND, formula.into(), Some(Layer::ModelBackup), origin)
    }
}

impl Reader for Query {
    fn kind(&self) -> Option<Kind> {
        Some(KIND)
    }

    fn read(&self, input: &mut Input<'_, '_>) -> Output {
        let text = Text::of_part(String::from_utf8_lossy(input.bytes()), input.id);
        let mut output = input.text_output(Format::PowerBi, &text);
        output.add_queries(Scope::Unit, [Formula { name: input.name.to_owned(), text }]);
        output
    }
}

#[test]
fn a_query_goes_by_its_title_and_shares_the_units_scope() {
    let output = crate::testing::read(&Query, "Sales v1.2", "1");
    assert_eq!(output.described(), ["query Sales v1.2: 1"]);
    assert_eq!(output.content.queries[0].scope, Scope::Unit);
}
