//! A VBA module: one of a project, or an exported .bas, .cls or .frm file.

use connlint_containers::vba;
use connlint_model::{Code, Format, Language, Module, known_name};
use connlint_source::{Layer, Slice, Span, Text};

use crate::head::Head;
use crate::reader::{Child, Input, Kind, Output, Reader, Services};

const KIND: Kind = Kind("VBA module");
/// What the editor keeps in a module and does not show.
const HIDDEN_LINE: &str = "Attribute ";
/// Every exported module has this line: at its top, or after the layout of its class or form.
const NAME_LINE: &str = "Attribute VB_Name = ";
const LAYOUT_LINE: &str = "VERSION ";
/// Tools for version control leave the hidden lines out, but no other language starts with these.
const OPENINGS: [&str; 3] = ["Option Explicit", "Option Compare ", "Attribute VB_"];
const EXTENSIONS: &[&str] = &["bas", "cls", "frm", "vba"];

pub(crate) struct VbaModule;

/// It is a part of its own and without its hidden lines, so that a finding has the line that the
/// editor shows.
pub(crate) fn child(module: vba::Module, origin: Span) -> Child {
    let shown = module.source.split_inclusive('\n').filter(|line| !line.starts_with(HIDDEN_LINE));
    let bytes = shown.collect::<String>().into_bytes();
    Child { title: Some(module.name), ..Child::new(KIND, bytes, Some(Layer::VbaProject), origin) }
}

impl Reader for VbaModule {
    fn kind(&self) -> Option<Kind> {
        Some(KIND)
    }

    fn recognises(&self, head: &Head<'_>, _: Services<'_>) -> bool {
        let text = head.text();
        let is_exported = text.starts_with(NAME_LINE)
            || (text.starts_with(LAYOUT_LINE) && text.contains(NAME_LINE));
        is_exported || (head.is_named(EXTENSIONS) && reads_as_module(text))
    }

    /// A form's layout may be long.
    fn needs_long_head(&self, head: &Head<'_>) -> bool {
        head.text().starts_with(LAYOUT_LINE) && head.is_named(EXTENSIONS)
    }

    fn read(&self, input: &mut Input<'_, '_>) -> Output {
        let is_exported = input.origin.is_none();
        let text = match is_exported {
            true => input.text(),
            false => Text::of_part(String::from_utf8_lossy(input.bytes()), input.id),
        };
        let mut output = input.text_output(Format::Vba, &text);
        let text = output.within_allowance(text);
        let name = match is_exported {
            true => declared_name(text.as_slice()).or_else(|| known_name(input.stem().as_slice())),
            false => Some(input.name.to_owned()),
        };
        let code = Code::new(Language::VisualBasic, text);
        output.content.modules.push(Module { noun: "module", name, code });
        output
    }
}

/// LaTeX's classes, Apex and MySQL's table definitions have the same extensions.
fn reads_as_module(text: &str) -> bool {
    let is_basic = |line: &str| {
        OPENINGS.iter().any(|opening| line.starts_with(opening))
            || matches!(line, "End Sub" | "End Function")
    };
    text.starts_with("VERSION 5.00") || text.split(['\r', '\n']).map(str::trim_end).any(is_basic)
}

fn declared_name(text: Slice<'_>) -> Option<String> {
    let (_, rest) = text.split_once(NAME_LINE)?;
    known_name(rest.before(['\r', '\n']).trim().trim_matches('"'))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::reader::ChildBytes;
    use crate::testing::{read, recognises};

    #[test]
    fn a_module_is_known_by_its_lines_and_a_latex_class_is_none() {
        let class = "VERSION 1.0 CLASS\r\nBEGIN\r\nEND\r\nAttribute VB_Name = \"Ledger\"\r\n";
        assert!(recognises(&VbaModule, "a.dat", class));
        assert!(recognises(&VbaModule, "a.bas", "Sub Go()\nEnd Sub"));
        assert!(!recognises(&VbaModule, "a.vb", "Sub Go()\nEnd Sub"));
        assert!(!recognises(&VbaModule, "a.cls", "\\ProvidesClass{a}\n\\def\\password{x}"));
        assert_eq!(
            read(&VbaModule, "a.cls", class).content.modules[0].name.as_deref(),
            Some("Ledger")
        );
    }

    #[test]
    fn a_module_of_a_project_loses_the_lines_that_the_editor_hides() {
        let source =
            "Attribute VB_Name = \"M\"\r\nSub A()\r\nAttribute A.VB_Description = \"\"\r\nEnd Sub"
                .into();
        let child = child(vba::Module { name: "M".into(), source }, Span::default());
        assert!(
            matches!(child.bytes, ChildBytes::Decoded(bytes) if bytes == b"Sub A()\r\nEnd Sub")
        );
    }
}
