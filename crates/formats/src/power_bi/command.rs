//! The commands of a TMSL script on single objects. One on a whole database has a model.

use connlint_model::{Fragment, RawItem};
use connlint_syntax::json::Value;

use super::objects::{Objects, name};

/// Each is the only key of its object.
pub(super) const COMMANDS: [&str; 10] = [
    "createOrReplace",
    "create",
    "alter",
    "refresh",
    "sequence",
    "backup",
    "restore",
    "attach",
    "detach",
    "synchronize",
];
/// They say which object is meant.
const PATHS: [&str; 3] = ["object", "parentObject", "originalObject"];

/// The objects of the root's command, or of those in its sequence.
pub(super) fn read(root: Value<'_>) -> Objects {
    let mut objects = Objects::default();
    let operations =
        root.get("sequence").into_iter().flat_map(|sequence| sequence.each("operations"));
    for command in operations.chain([root]).flat_map(Value::children) {
        if COMMANDS.iter().any(|key| command.has_key(key)) {
            read_command(command, &mut objects);
        }
    }
    objects
}

fn read_command(command: Value<'_>, objects: &mut Objects) {
    // Where one of these is a string, it only names an object.
    let defined = |key| command.get(key).filter(|object| object.children().next().is_some());
    if let Some(source) = defined("dataSource") {
        objects.add_source(source, &path_name(command, "dataSource").unwrap_or_default());
    }
    if let Some(expression) = defined("expression").or(defined("namedExpression")) {
        objects.add_expression(expression);
    }
    if let Some(table) = defined("table") {
        objects.add_table(table);
    }
    if let Some(partition) = defined("partition") {
        objects.add_partition(
            partition,
            &path_name(command, "table").unwrap_or_else(|| name(partition)),
        );
    }
    command.each("overrides").for_each(|overrides| read_overrides(overrides, objects));
    // The password of a backup file, and the server to synchronise from.
    if let Some(password) = command.text("password") {
        objects.items.push(RawItem::new(
            "command",
            password.span(),
            vec![Fragment::Password(password)],
        ));
    }
    if let Some(source) = command.text("source") {
        objects.items.push(RawItem::connection(
            source.span(),
            vec![Fragment::ConnectionString(source, None)],
        ));
    }
}

/// What a refresh uses in the place of the model's own objects.
fn read_overrides(overrides: Value<'_>, objects: &mut Objects) {
    for source in overrides.each("dataSources") {
        objects.add_source(source, &path_name(source, "dataSource").unwrap_or_default());
    }
    overrides.each("expressions").for_each(|expression| objects.add_expression(expression));
    for partition in overrides.each("partitions") {
        objects.add_partition(partition, &path_name(partition, "table").unwrap_or_default());
    }
}

fn path_name(holder: Value<'_>, kind: &str) -> Option<String> {
    PATHS.iter().find_map(|key| holder.get(key)?.text(kind)).map(|name| name.to_string())
}
