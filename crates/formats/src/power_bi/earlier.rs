//! The copy of a query, and of those that it used, which Power BI keeps from its last load.

use connlint_model::Formula;
use connlint_source::Slice;
use connlint_syntax::json::{Json, Value};

/// `name` is that of the query which the JSON belongs to.
pub(crate) fn earlier_formulas(json: Slice<'_>, name: &str) -> Vec<Formula> {
    let json = Json::parse(json);
    let Some(root) = json.root() else { return Vec::new() };
    let own = root.text("RootFormulaText").map(|text| Formula { name: name.to_owned(), text });
    let referenced = root.each("ReferencedQueriesFormulaText").filter_map(Value::pair);
    own.into_iter()
        .chain(referenced.map(|pair| Formula { name: pair.key.to_string(), text: pair.value }))
        .collect()
}
