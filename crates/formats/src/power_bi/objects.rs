//! The objects of a tabular model in JSON (TMSL), wherever they stand.

use connlint_model::{Formula, RawItem, Scope};
use connlint_source::Text;
use connlint_syntax::json::Value;

use super::data_source::{data_source, partition};
use super::dax;
use crate::reader::Output;

/// The formulas of incremental refresh.
const POLICY_FORMULAS: [&str; 2] = ["sourceExpression", "pollingExpression"];

/// The members of a data source that say nothing about its connection.
const NOT_PROPERTIES: [&str; 3] = ["name", "annotations", "originalObject"];

/// What some objects hold. Their formulas can refer to each other.
#[derive(Default)]
pub(super) struct Objects {
    pub items: Vec<RawItem>,
    pub formulas: Vec<Formula>,
}

pub(super) fn name(object: Value<'_>) -> String {
    object.text("name").unwrap_or_default().to_string()
}

/// The member `key` of `object`, as a formula of that name.
pub(super) fn formula(name: &str, object: Value<'_>, key: &str) -> Option<Formula> {
    object.text(key).map(|text| Formula { name: name.to_owned(), text })
}

impl Objects {
    pub fn add_model(&mut self, model: Value<'_>) {
        model.each("dataSources").for_each(|source| self.add_source(source, ""));
        model.each("expressions").for_each(|expression| self.add_expression(expression));
        model.each("tables").for_each(|table| self.add_table(table));
    }

    pub fn add_source(&mut self, object: Value<'_>, default_name: &str) {
        let name =
            object.text("name").unwrap_or_else(|| Text::derived(default_name, object.span()));
        let members = object
            .children()
            .filter(|member| !NOT_PROPERTIES.iter().any(|key| member.has_key(key)));
        let leaves = members.flat_map(|member| member.descendants().chain([member]));
        self.items.push(data_source(object.span(), name, leaves.filter_map(Value::pair).collect()));
    }

    pub fn add_expression(&mut self, expression: Value<'_>) {
        self.formulas.extend(formula(&name(expression), expression, "expression"));
    }

    pub fn add_table(&mut self, table: Value<'_>) {
        let name = name(table);
        table.each("partitions").for_each(|partition| self.add_partition(partition, &name));
        let calculated = ["measures", "columns"].into_iter().flat_map(|key| table.each(key));
        let formulas = calculated.filter_map(|object| object.text("expression"));
        self.items.extend(formulas.filter_map(|formula| dax::addresses(&name, formula)));
        if let Some(policy) = table.get("refreshPolicy") {
            self.formulas
                .extend(POLICY_FORMULAS.into_iter().filter_map(|key| formula(&name, policy, key)));
        }
    }

    /// Users know a partition by its table.
    pub fn add_partition(&mut self, object: Value<'_>, table: &str) {
        let Some(source) = object.get("source") else { return };
        if source.text("type").is_some_and(|kind| kind.eq_ignore_ascii_case("m")) {
            self.formulas.extend(formula(table, source, "expression"));
        } else if let Some(sql) = source.text("query") {
            self.items.push(partition(table, sql));
        } else {
            self.items.extend(
                source.text("expression").and_then(|formula| dax::addresses(table, formula)),
            );
        }
    }

    pub fn write(self, scope: Scope, output: &mut Output) {
        self.items.into_iter().for_each(|item| output.add(item));
        output.add_queries(scope, self.formulas);
    }
}
