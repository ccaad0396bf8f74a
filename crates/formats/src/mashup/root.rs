//! The `DataMashup` element in a workbook's custom XML, which holds the stream in base64
//! (MS-QDEFF 2.1).

use connlint_model::Format;
use connlint_source::{Layer, base64, is_guid};
use connlint_syntax::xml::{Element, Xml};

use super::fields::violations;
use super::stream;
use crate::head::Head;
use crate::reader::{Child, Input, Output, Reader, Services};

const NAMESPACE: &str = "http://schemas.microsoft.com/DataMashup";

pub(crate) struct Root;

impl Reader for Root {
    fn recognises(&self, head: &Head<'_>, _: Services<'_>) -> bool {
        head.root_tag("DataMashup").is_some()
    }

    fn read(&self, input: &mut Input<'_, '_>) -> Output {
        let text = input.text();
        let xml = Xml::parse(text.as_slice());
        // The part is one endless line, so a position in it would tell nobody anything.
        let mut output = input.binary_output(Format::PowerQuery);
        output.damaged(xml.damage());
        let Some(root) = xml.root() else { return output };
        let encoded = root.text();
        let decoded = base64::decode(&encoded);
        output.damaged((!decoded.is_whole).then_some("the DataMashup is not valid base64"));
        if !decoded.bytes.is_empty() {
            output.add(violations(root.span(), "qdeff.root", problems(root)));
            let span = encoded.span();
            output.children.push(Child::new(
                stream::KIND,
                decoded.bytes,
                Some(Layer::Base64(span)),
                span,
            ));
        }
        output
    }
}

fn problems(root: Element<'_>) -> Vec<&'static str> {
    let mut problems = Vec::new();
    if !root.source().contains(NAMESPACE) {
        problems.push("is not in the DataMashup namespace");
    }
    if root.attribute("sqmid").is_some_and(|id| !is_guid(&id)) {
        problems.push("has an sqmid that is not a GUID");
    }
    problems
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::reader::ChildBytes;
    use crate::testing::read;

    #[test]
    fn the_stream_is_a_child_part_even_where_its_base64_breaks_off() {
        let output = read(&Root, "item1.xml", "<DataMashup sqmid='x'>YWJj!</DataMashup>");
        assert!(matches!(&output.children[0].bytes, ChildBytes::Decoded(bytes) if bytes == b"abc"));
        assert_eq!(output.reason(), "the DataMashup is not valid base64");
        assert_eq!(output.violations(), ["qdeff.root"; 2]);
    }
}
