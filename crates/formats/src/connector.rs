//! The resource files of a custom connector (.mez), which its M loads by name. Microsoft's samples
//! keep the client secret in one.

use std::collections::HashSet;

use connlint_containers::Budget;
use connlint_containers::zip::Archive;
use connlint_model::{Format, Fragment, Origin, RawItem};
use connlint_source::charset;

use crate::head::{Head, has_extension};
use crate::reader::{Input, Output, Reader};
use crate::registry::Claim;

const LOADING_FUNCTION: &str = "Extension.Contents";
const CODE_EXTENSIONS: &[&str] = &["pq", "pqm", "m"];
/// A connector has its code at the root, in a few files. An archive with more is a collection.
const MOST_CODE_FILES: usize = 16;

/// The names, in lower case, that the archive's M passes to `Extension.Contents`.
pub fn connector_resources(archive: &Archive, budget: &Budget) -> HashSet<String> {
    let is_code = |name: &str| !name.contains('/') && has_extension(name, CODE_EXTENSIONS);
    let code: Vec<_> = archive.entries.iter().filter(|entry| is_code(&entry.name)).collect();
    let mut names = HashSet::new();
    for entry in code.iter().filter(|_| code.len() <= MOST_CODE_FILES) {
        let budget = &budget.for_member();
        let (bytes, _) = archive.read_member(entry, budget);
        let text = charset::decode_roughly(&bytes);
        let calls = text.split(LOADING_FUNCTION).skip(1);
        names.extend(calls.filter_map(first_argument).map(str::to_lowercase));
    }
    names
}

fn first_argument(call: &str) -> Option<&str> {
    let literal = call.trim_start().strip_prefix('(')?.trim_start().strip_prefix('"')?;
    Some(literal.split_once('"')?.0)
}

/// The claim on a resource that no other reader knows, if it is text.
pub fn claim_resource(name: &str, start: &[u8]) -> Option<Claim> {
    (!Head::new(name, start).text().is_empty()).then_some(Claim(&Resource))
}

struct Resource;

impl Reader for Resource {
    fn read(&self, input: &mut Input<'_, '_>) -> Output {
        let text = input.text();
        let mut output = input.text_output(Format::PowerQuery, &text);
        let text = output.within_allowance(text).trimmed();
        let mut fragments = vec![Fragment::Label(input.stem())];
        if !text.contains(['\r', '\n']) {
            fragments.push(Fragment::value(input.stem(), text.clone(), Origin::Variable));
        }
        fragments.push(Fragment::Literal(text));
        output.add(RawItem::new("resource", input.start(), fragments));
        output
    }
}

#[test]
fn a_resource_of_one_line_is_the_value_of_its_name() {
    let found = crate::testing::read(&Resource, "client_secret.txt", "a\r\n").described();
    assert_eq!(found, ["Label(client_secret)", "Value(client_secret=a)", "Literal(a)"]);
    assert_eq!(first_argument(" ( \"a b\"))"), Some("a b"));
}
