//! The XML files in which Power Pivot, and any model without SQLite, keeps its objects.

use std::ops::Range;

use connlint_model::{Flag, Fragment, RawItem};
use connlint_source::{Offset, Pair, PartId, Span, Text, charset};
use connlint_syntax::xml::{Element, Xml};

use super::sealed::Key;
use crate::power_bi::{data_source, partition};
use crate::reader::Output;

/// A data source's elements, each with the name that a tabular model has for it.
const SOURCE_ELEMENTS: [(&str, &str); 4] = [
    ("ManagedProvider", "Provider"),
    ("ConnectionString", "ConnectionString"),
    ("Account", "Account"),
    ("Password", "Password"),
];

#[derive(Clone, Copy)]
pub(super) enum ObjectKind {
    DataSource,
    Database,
    Partition,
}

impl ObjectKind {
    /// From a name in lower case, such as `id.1.ds.xml`.
    pub fn of(file_name: &str) -> Option<Self> {
        match file_name.strip_suffix(".xml")?.rsplit_once('.')? {
            (_, "ds") => Some(Self::DataSource),
            (_, "db") => Some(Self::Database),
            (_, "prt") => Some(Self::Partition),
            _ => None,
        }
    }
}

/// Where a file is stored. A span counts only to 4 GiB, and stops there.
pub(super) fn span(part: PartId, stored: &Range<u64>) -> Span {
    let [start, end] =
        [stored.start, stored.end].map(|offset| offset.min(Offset::MAX.into()) as usize);
    Span::derived(part, start..end)
}

pub(super) fn read(kind: ObjectKind, bytes: &[u8], span: Span, key: &Key, output: &mut Output) {
    let text = Text::derived(charset::decode(bytes), span);
    let xml = Xml::parse(text.as_slice());
    output.damaged(xml.damage());
    let Some(object) =
        xml.first("ObjectDefinition").and_then(|definition| definition.children().next())
    else {
        return;
    };
    let name = object.child_text("Name").unwrap_or_default();
    match kind {
        ObjectKind::DataSource => {
            let mut source = data_source(span, name, properties(object, key, output));
            source.fragments.push(Fragment::Flag(Flag::MayRestate));
            output.add(source);
        }
        ObjectKind::Database => {
            let account = object.child("DataSourceImpersonationInfo");
            let properties =
                account.map(|account| properties(account, key, output)).unwrap_or_default();
            let RawItem { fragments, .. } = data_source(span, name, properties);
            output.add(RawItem::new("database", span, fragments));
        }
        ObjectKind::Partition => {
            for query in xml.all("QueryDefinition") {
                output.add(partition(&name, query.text()));
            }
        }
    }
}

fn properties(object: Element<'_>, key: &Key, output: &mut Output) -> Vec<Pair> {
    let mut pairs = Vec::new();
    for (element, property) in SOURCE_ELEMENTS {
        let Some(found) = object.descendants().find(|found| found.is(element)) else { continue };
        match key.property(property, &found.text(), found.span()) {
            Ok(pair) => pairs.extend(pair),
            Err(skip) => output.skip(skip),
        }
    }
    pairs
}

#[test]
fn a_source_is_unsealed_with_the_password_of_its_account() {
    use connlint_fixtures::data_model::Model;
    let model = Model {
        sources: vec![("S", "Server=h", "p")],
        native_queries: vec![("T", "SELECT 1")],
        ..Model::default()
    };
    assert_eq!(
        crate::testing::read(&super::ModelBackup, "item.data", model.power_pivot()).described(),
        [
            "Name(S)",
            "ConnectionString(Server=h)",
            r"Detail(CORP\cube)",
            r"Unused(Account(CORP\cube), Value(Password=p))",
            "Flag(MayRestate)",
            "Label(T)",
            "Sql(SELECT 1)"
        ]
    );
}
