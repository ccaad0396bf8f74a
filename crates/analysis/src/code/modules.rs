//! The items of a module: one for each connection that it opens, and one for whatever else each
//! procedure holds.

use connlint_model::{Code, Origin};
use connlint_source::Span;
use connlint_syntax::code::{self, Comment, Procedure};
use connlint_syntax::prose::Genre;

use super::nodes::{Opened, Walk};
use crate::conclusion::{Concluded, conclude};
use crate::draft::Draft;
use crate::{free_text, ignores};

const PROCEDURE: &str = "procedure";

/// What a module's findings are named after.
pub(crate) struct Owner<'a> {
    pub noun: &'static str,
    /// It has the module's name, and says where the module stands.
    pub draft: Draft<'a>,
}

/// Hands over the items one at a time, so that the caller's limits bound what is kept.
pub(crate) fn items(mut owner: Owner<'_>, code: &Code, mut add: impl FnMut(Concluded)) {
    owner.draft.nesting.is_late = true;
    let procedures = code::read(code);
    let mut walk = Walk::default();
    let mut drafts = Vec::new();
    for procedure in &procedures {
        let mut draft = draft_for(&owner, procedure);
        let mut opened = Vec::new();
        procedure.nodes.iter().for_each(|node| walk.read_calls(&mut draft, node, &mut opened));
        opened.into_iter().for_each(|opened| add(connection(noun(&owner, procedure), opened)));
        drafts.push(draft);
    }
    // Each procedure is freed at once, while it is still in the cache.
    for (procedure, mut draft) in procedures.into_iter().zip(drafts) {
        let noun = noun(&owner, &procedure);
        for node in &procedure.nodes {
            let mut opened = Vec::new();
            walk.read_texts(&mut draft, node, Origin::Variable, &mut opened);
            opened.into_iter().for_each(|opened| add(connection(noun, opened)));
        }
        procedure.comments.iter().for_each(|comment| read_comment(&mut draft, code, comment));
        add(conclude(draft, noun, start(code, &procedure)));
    }
}

fn noun(owner: &Owner<'_>, procedure: &Procedure) -> &'static str {
    if procedure.name.is_some() { PROCEDURE } else { owner.noun }
}

/// A procedure is called `Module.Name`, as in the editor's list of macros.
fn draft_for<'a>(owner: &Owner<'a>, procedure: &Procedure) -> Draft<'a> {
    let mut draft = owner.draft.sibling();
    if let Some(own) = &procedure.name {
        let module = draft.connection.name.take().map(|module| module + ".").unwrap_or_default();
        draft.connection.name = Some(module + own);
    }
    draft
}

fn start(code: &Code, procedure: &Procedure) -> Span {
    procedure.name.as_ref().unwrap_or(&code.text).span().at_start()
}

fn connection(noun: &'static str, (span, draft): Opened<'_>) -> Concluded {
    let is_live = !draft.nesting.is_commented;
    let mut concluded = conclude(draft, noun, span);
    let found = &concluded.item.connection;
    let names = [&found.provider, &found.server, &found.database];
    concluded.item.is_connection = is_live && names.iter().any(|name| name.is_some());
    concluded.item.is_late = true;
    concluded
}

/// It may be code that was switched off.
fn read_comment(draft: &mut Draft<'_>, code: &Code, comment: &Comment) {
    if let Some(covers) = comment.covers {
        draft.for_unit.ignores.extend(ignores::in_comment(comment.text.as_slice(), covers));
    }
    draft.read_commented(|commented| {
        if comment.text.contains(['"', '\'']) {
            read_switched_off(commented, &Code::new(code.language, comment.text.clone()));
        }
        for outside_quotes in comment.text.as_slice().split('"').step_by(2) {
            free_text::read_prose(commented, outside_quotes, Genre::Code);
        }
    });
}

fn read_switched_off(draft: &mut Draft<'_>, code: &Code) {
    let nodes: Vec<_> =
        code::read(code).into_iter().flat_map(|procedure| procedure.nodes).collect();
    let mut walk = Walk::default();
    let mut opened = Vec::new();
    nodes.iter().for_each(|node| walk.read_calls(draft, node, &mut opened));
    nodes.iter().for_each(|node| walk.read_texts(draft, node, Origin::Variable, &mut opened));
    opened.into_iter().for_each(|(_, inner)| draft.absorb_unused(inner));
}

#[cfg(test)]
mod tests {
    use connlint_model::{Fact, Language};

    use super::*;
    use crate::draft::Nesting;
    use crate::testing::{text, vocabulary};

    /// Each connection as `name: server`, and each password with its user.
    fn found(language: Language, source: &str) -> Vec<String> {
        let mut draft = Draft::new(vocabulary(), Nesting::default());
        draft.connection.name = Some("M".into());
        let mut found = Vec::new();
        items(Owner { noun: "module", draft }, &Code::new(language, text(source)), |concluded| {
            let connection = concluded.item.connection;
            if concluded.item.is_connection {
                found.push(format!("{}: {}", connection.name.unwrap(), connection.server.unwrap()));
            }
            for stated in concluded.item.facts {
                if let Fact::Setting(setting) = stated.fact
                    && ["password", "pwd"].contains(&setting.keyword.as_str())
                {
                    let user = setting.user.or(connection.user.clone()).unwrap_or_default();
                    found.push(format!("{user}/{}", setting.value.expose()));
                }
            }
        });
        found
    }

    #[test]
    fn a_string_is_listed_once_where_it_is_opened_with_the_login_beside_it() {
        let source =
            "Const S = \"Provider=p;Server=db7\"\nSub Go\n c.Open S, \"u\", \"p\"\nEnd Sub";
        assert_eq!(found(Language::VisualBasic, source), ["M.Go: db7", "u/p"]);
    }

    #[test]
    fn a_request_is_a_connection_and_a_link_is_none() {
        let source = "h.Open \"GET\", \"https://a/\", False, \"u\", \"p\"\nMsgBox \"https://b/\"";
        assert_eq!(found(Language::VisualBasic, source), ["M: a", "u/p"]);
    }

    #[test]
    fn the_password_of_a_sheet_is_left_out() {
        let source =
            "Const PWD = \"p\"\nSub A\n s.Unprotect PWD\n s.Protect Password:=\"q\"\nEnd Sub";
        assert!(found(Language::VisualBasic, source).is_empty());
    }

    #[test]
    fn code_in_a_comment_keeps_its_password_and_opens_nothing() {
        assert_eq!(found(Language::Python, "# connect('Server=db7;UID=u;PWD=p')")[0], "u/p");
    }
}
