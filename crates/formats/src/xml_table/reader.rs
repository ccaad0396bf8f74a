//! Reads a file as its entry in the table describes it.

use std::sync::Arc;

use connlint_model::{Code, Fragment, Language, Module, RawItem, known_name};
use connlint_source::{Text, contains_ignore_case};
use connlint_syntax::xml::{Element, Xml};

use super::description::{ItemLayout, Piece, XmlFormat};
use super::path::{Found, select};
use super::pieces::{Context, Pieces};
use super::template;
use crate::head::Head;
use crate::markup::{self, is_one_of, is_true};
use crate::reader::{Input, Output, Reader, Services};

/// How a DPAPI blob starts in base64.
const DPAPI_BLOB: &str = "AQAAANCMnd8B";

impl Reader for XmlFormat {
    fn recognises(&self, head: &Head<'_>, _: Services<'_>) -> bool {
        let has_mark = || self.marks.iter().any(|mark| head.mentions(mark));
        if self.code_blocks.is_some_and(|[open, _]| head.text().starts_with(open)) {
            return head.is_named(self.extensions) || has_mark();
        }
        let Some(root) = head.root() else { return false };
        let is_named = head.is_named(self.extensions);
        // Tools wrap what they export in a root of their own.
        if is_one_of(root.name, self.roots) {
            is_named || has_mark()
        } else {
            is_named && has_mark()
        }
    }

    fn extensions(&self) -> &'static [&'static str] {
        self.extensions
    }

    fn exclusive_extensions(&self) -> &'static [&'static str] {
        self.exclusive_extensions
    }

    fn read(&self, input: &mut Input<'_, '_>) -> Output {
        let text = input.text();
        if !self.needs.is_empty()
            && !self.needs.iter().any(|word| contains_ignore_case(&text, word))
        {
            return input.no_output();
        }
        let mut output = input.text_output(self.format, &text);
        let has_blocks = self.code_blocks.filter(|[open, _]| text.contains(open));
        let markup = match has_blocks {
            Some(delimiters) => {
                without_code(output.within_allowance(text), delimiters, input, &mut output)
            }
            None => text,
        };
        let xml = if self.is_html {
            Xml::parse_html(markup.as_slice())
        } else {
            Xml::parse(markup.as_slice())
        };
        output.damaged(xml.damage().filter(|_| has_blocks.is_none() && !self.is_html));
        let context = Context {
            has_basic_expressions: self.has_basic_expressions,
            constants: Arc::new((self.constants)(&xml)),
            is_connection_string: input.services.is_connection_string,
        };
        for element in xml.elements() {
            let layout = self.items.iter().find(|layout| layout.fits(element));
            if let Some(layout) = layout.filter(|_| !(self.is_wrapper)(element)) {
                add_item(layout, element, Pieces::new(&context), input, &mut output);
            }
        }
        output.add(markup::comment_item(&xml));
        output
    }
}

/// Adds the blocks of code as a module, and returns the markup around them.
fn without_code(
    text: Text,
    delimiters: [&str; 2],
    input: &Input<'_, '_>,
    output: &mut Output,
) -> Text {
    let (markup, code) = template::split(&text, delimiters);
    let name = known_name(input.stem().as_slice());
    output.content.modules.push(Module {
        noun: "code",
        name,
        code: Code::new(Language::CSharp, code),
    });
    markup
}

fn add_item(
    layout: &ItemLayout,
    element: Element<'_>,
    mut found: Pieces<'_>,
    input: &Input<'_, '_>,
    output: &mut Output,
) {
    let mut has_more_than_name = false;
    for &(path, piece) in layout.pieces {
        for target in select(element, path) {
            has_more_than_name |= !matches!(piece, Piece::Name | Piece::Label);
            match target {
                Found::Attribute(text) => found.add_text(piece, text),
                Found::Element(element) if is_encrypted(element) => {}
                Found::Element(element) => found.add_element(piece, element),
            }
        }
    }
    let name = known_name(found.name.as_slice());
    for mut code in found.scripts {
        code.text = output.within_allowance(code.text);
        output.content.modules.push(Module { noun: layout.noun, name: name.clone(), code });
    }
    let is_connection = (layout.is_connection && has_more_than_name) || found.has_string;
    if layout.is_connection && is_connection && name.is_none() {
        found.fragments.push(Fragment::Label(input.stem()));
    }
    output.add(RawItem {
        is_connection,
        ..RawItem::new(layout.noun, element.span(), found.fragments)
    });
}

/// Integration Services encrypts a sensitive value with a password, or for the user with DPAPI.
fn is_encrypted(element: Element<'_>) -> bool {
    let has_parameters = element.attribute("Salt").is_some() || element.attribute("IV").is_some();
    let is_flagged = element.attribute("Encrypted").is_some_and(|flag| is_true(&flag));
    let has_cipher_child = element.children().any(|child| child.name().starts_with("Encrypted"));
    let is_sealed =
        element.attribute("Sensitive").is_some() && element.text().starts_with(DPAPI_BLOB);
    [has_parameters, is_flagged, has_cipher_child, is_sealed].contains(&true)
}

#[cfg(test)]
mod tests {
    use crate::testing::{read, recognises};
    use crate::xml_table::{BDCM, INTEGRATION_SERVICES, REPORTING_SERVICES, TABLEAU};

    #[test]
    fn a_common_root_needs_a_mark_or_an_extension() {
        assert!(recognises(&REPORTING_SERVICES, "a.rdl", "<Report>"));
        assert!(recognises(&REPORTING_SERVICES, "a.dat", "<Report xmlns='http://h/reporting/1'>"));
        assert!(!recognises(&REPORTING_SERVICES, "a.xml", "<Report>"));
        assert!(recognises(&REPORTING_SERVICES, "a.rds", "<Any><DataSourceDefinition>"));
        assert!(recognises(&REPORTING_SERVICES, "a.dat", "<DataSources><DataSourceDefinition>"));
        assert!(!recognises(&REPORTING_SERVICES, "a.rds", "<Any><Other>"));
    }

    #[test]
    fn a_manager_is_one_item_and_its_encrypted_password_is_left_out() {
        let manager = "<ConnectionManager ObjectName='N' CreationName='FTP'><ObjectData>\
            <ConnectionManager ConnectionString='h:21'><Password Salt='s'>x</Password></ConnectionManager>\
            </ObjectData></ConnectionManager>";
        let found = read(&INTEGRATION_SERVICES, "a.conmgr", manager).described();
        assert_eq!(found, ["Name(N)", "Provider(FTP)", "Address(ftp://h:21)"]);
    }

    #[test]
    fn attributes_and_properties_make_up_a_connection_string() {
        let tableau = "<datasource><connection class='federated'><connection server='h'/></connection></datasource>";
        assert_eq!(
            read(&TABLEAU, "T.tds", tableau).described(),
            ["ConnectionPairs(server=h)", "Label(T)"]
        );
        let model = "<LobSystemInstance><Properties><Property Name='RdbConnection A'>1</Property></Properties></LobSystemInstance>";
        assert_eq!(read(&BDCM, "a.bdcm", model).described()[0], "ConnectionPairs(A=1)");
    }
}
