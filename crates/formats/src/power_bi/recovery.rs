//! The copy of a Power Pivot model's definition that Excel 2013 keeps in custom XML.

use connlint_model::Format;
use connlint_source::Layer;
use connlint_syntax::xml::Xml;

use crate::head::Head;
use crate::reader::{Child, ChildBytes, Input, Output, Reader, Services};

pub(crate) struct RecoveryInformation;

impl Reader for RecoveryInformation {
    fn recognises(&self, head: &Head<'_>, _: Services<'_>) -> bool {
        head.root_tag("Gemini").is_some_and(|tag| tag.contains("MetadataRecoveryInformation"))
    }

    fn read(&self, input: &mut Input<'_, '_>) -> Output {
        let text = input.text();
        let xml = Xml::parse(text.as_slice());
        let mut output = input.text_output(Format::Workbook, &text);
        output.damaged(xml.damage());
        for content in xml.all("CustomContent") {
            output.children.push(Child {
                name: Some("CustomContent".into()),
                title: None,
                kind: None,
                bytes: ChildBytes::Decoded(content.text().to_string().into_bytes()),
                layer: Some(Layer::ModelBackup),
                origin: content.span(),
                is_cut_off: false,
            });
        }
        output
    }
}

#[test]
fn the_definition_is_a_child_part() {
    let item = "<Gemini xmlns='http://gemini/MetadataRecoveryInformation'><CustomContent><![CDATA[<Create/>]]></CustomContent></Gemini>";
    assert!(crate::testing::recognises(&RecoveryInformation, "item1.xml", item));
    let output = crate::testing::read(&RecoveryInformation, "item1.xml", item);
    assert!(
        matches!(&output.children[0].bytes, ChildBytes::Decoded(bytes) if bytes == b"<Create/>")
    );
}
