//! The binary stream: a version and four sized fields (MS-QDEFF 2.2). Power BI stores it without
//! the root element, and leaves a few bytes after the fields.

use connlint_model::Format;

use super::fields::{Field, has_wrong_version, violations};
use super::{binding, metadata, package, permissions};
use crate::head::Head;
use crate::reader::{Child, Input, Kind, Output, Reader, Services};

pub(super) const KIND: Kind = Kind("mashup stream");

/// In the order of the fields.
const CUT_OFF: [&str; 4] = [
    "the DataMashup is cut off in its package parts",
    "the DataMashup is cut off in its permissions",
    "the DataMashup is cut off in its metadata",
    "the DataMashup is cut off in its permission bindings",
];

pub(crate) struct Stream;

impl Reader for Stream {
    fn recognises(&self, head: &Head<'_>, _: Services<'_>) -> bool {
        let [package] = Field::after_version(head.bytes);
        let opens_like_one =
            !has_wrong_version(head.bytes) && package.bytes.starts_with(b"PK\x03\x04");
        head.name == "datamashup" || opens_like_one
    }

    fn kind(&self) -> Option<Kind> {
        Some(KIND)
    }

    fn read(&self, input: &mut Input<'_, '_>) -> Output {
        let stream = input.bytes();
        let mut output = input.binary_output(Format::PowerQuery);
        let fields = Field::after_version(stream);
        output.damaged(fields.iter().position(|field| !field.is_whole).map(|index| CUT_OFF[index]));
        let [package, permissions, metadata, binding] = fields;

        let mut wrong_versions = Vec::new();
        if has_wrong_version(stream) {
            wrong_versions.push("The top-level stream");
        }
        if metadata.is_whole && has_wrong_version(metadata.bytes) {
            wrong_versions.push("The metadata stream");
        }
        output.add(violations(input.start(), "qdeff.version", wrong_versions));

        let child = |kind, name: Option<&str>, field: Field<'_>| Child {
            name: name.map(String::from),
            is_cut_off: !field.is_whole,
            ..Child::new(kind, field.bytes.to_vec(), Some(field.layer()), field.span(input.id))
        };
        let queries = child(package::ORIGINAL, None, package);
        output.children.push(Child { layer: Some(package.sealed_layer()), ..queries });
        if package.is_whole {
            output.children.push(child(permissions::KIND, Some("Permissions"), permissions));
        }
        if permissions.is_whole {
            output.children.push(child(metadata::KIND, Some("Metadata"), metadata));
        }
        if binding.is_whole || !binding.bytes.is_empty() {
            // The binding can only be judged beside what it covers, so its reader gets it all.
            let whole_stream =
                Child::new(binding::KIND, stream.to_vec(), None, binding.span(input.id));
            output.children.push(Child { name: Some("PermissionBindings".into()), ..whole_stream });
        }
        output
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::read;

    #[test]
    fn each_field_that_has_begun_is_a_child_part() {
        let output = read(&Stream, "DataMashup", b"\x01\0\0\0\x01\0\0\0a\x09\0\0\0bc");
        let children: Vec<_> =
            output.children.iter().map(|child| (child.kind.unwrap(), child.is_cut_off)).collect();
        assert_eq!(children, [(package::ORIGINAL, false), (permissions::KIND, true)]);
        assert_eq!(output.reason(), "the DataMashup is cut off in its permissions");
        assert_eq!(output.violations(), ["qdeff.version"]);
    }
}
