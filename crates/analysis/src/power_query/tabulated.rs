//! Release 0.1.0 followed no tables, so what a call receives from one is [late](Setting::is_late).

use connlint_model::{Fact, Item, Setting};
use connlint_source::SpanSet;
use connlint_syntax::m::{Argument, Call};

/// `item` is what `call` gives, and `tabulated` the literals that were read from cells.
pub(super) fn mark(item: &mut Item, call: &Call, tabulated: &SpanSet) {
    if tabulated.is_empty() {
        return;
    }
    for stated in &mut item.facts {
        if let Fact::Setting(setting) = &mut stated.fact {
            setting.is_late |= holds(setting, tabulated);
        }
    }
    if let (Some(server), Some(address)) = (&item.connection.server, call.arguments.first()) {
        item.is_late = names_server(address, &server.to_ascii_lowercase(), tabulated);
    }
}

/// Whether some of the setting's value is such a literal.
pub(super) fn holds(setting: &Setting, tabulated: &SpanSet) -> bool {
    setting.sources.iter().any(|&source| tabulated.overlaps(source))
}

fn names_server(address: &Argument, server: &str, tabulated: &SpanSet) -> bool {
    match address {
        Argument::Text(text) => {
            let start = text.to_ascii_lowercase().find(server);
            start.is_some_and(|start| {
                tabulated.overlaps(text.slice(start..start + server.len()).span())
            })
        }
        Argument::Either(all) => all.iter().any(|one| names_server(one, server, tabulated)),
        Argument::Record(fields) => {
            fields.iter().any(|(_, one)| names_server(one, server, tabulated))
        }
        _ => false,
    }
}
