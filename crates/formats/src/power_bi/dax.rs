//! The formulas of measures and columns, which build the addresses of maps and pictures.

use connlint_model::{Code, Fragment, Language, RawItem};
use connlint_source::Text;

/// `None` for the many that have no address in them.
pub(crate) fn addresses(table: &str, formula: Text) -> Option<RawItem> {
    let span = formula.span();
    formula.contains("://").then(|| {
        let label = Fragment::Label(Text::derived(table, span));
        RawItem::new(
            "table",
            span,
            vec![label, Fragment::expression(None, Code::new(Language::Dax, formula))],
        )
    })
}
