//! InfoPath's Universal Data Connection files (MS-UDCX).

mod authentication;
mod conformance;
mod kind;

use connlint_model::{DetailKind, Format, Fragment, Origin, RawItem, Role};
use connlint_source::{Text, contains_ignore_case};
use connlint_syntax::url;
use connlint_syntax::xml::{Element, Xml};

use crate::head::Head;
use crate::markup::{self, is_one_of};
use crate::reader::{Input, Output, Reader, Services};
use kind::ConnectionType;

const NAMESPACE: &str = "infopath/2006/udc";

pub(crate) struct Udcx;

impl Reader for Udcx {
    fn recognises(&self, head: &Head<'_>, _: Services<'_>) -> bool {
        let root = head.root_tag("DataSource");
        if head.is_named(&["udcx", "udc"]) {
            return root.is_some() || head.mentions(NAMESPACE);
        }
        root.is_some_and(|tag| contains_ignore_case(tag, NAMESPACE))
    }

    fn exclusive_extensions(&self) -> &'static [&'static str] {
        &["udcx"]
    }

    fn read(&self, input: &mut Input<'_, '_>) -> Output {
        let text = input.text();
        let xml = Xml::parse(text.as_slice());
        let mut output = input.text_output(Format::Udcx, &text);
        output.damaged(xml.damage());
        let Some(root) = xml.first("DataSource") else { return output };
        let kind = ConnectionType::of(root);

        let mut fragments =
            vec![Fragment::Name(root.child_text("Name").unwrap_or_else(|| input.stem()))];
        fragments.extend(elements(&xml, kind));
        fragments.extend(kind.map(|kind| Fragment::DefaultProvider(kind.name)));
        fragments
            .extend(root.child_text("Description").and_then(|description| author(&description)));
        fragments.extend(authentication::in_use(&xml));
        fragments.extend(markup::comments(&xml, authentication::switched_off));
        if xml.damage().is_none() {
            fragments.extend(conformance::check(&xml, root, kind));
        }
        output.add(RawItem::connection(root.span(), fragments));
        output
    }
}

/// Those that the type uses, then the others. Where the type is unknown, any may be in use.
fn elements(xml: &Xml<'_>, kind: Option<&ConnectionType>) -> Vec<Fragment> {
    let may_be_database = kind.is_none_or(ConnectionType::is_database);
    let mut used = Vec::new();
    let mut unused = Vec::new();
    for element in xml.elements() {
        let fragments =
            alternative_source(element).into_iter().chain(content(element, may_be_database));
        if kind.is_none_or(|kind| is_one_of(element.name(), kind.elements)) {
            used.extend(fragments);
        } else {
            unused.extend(fragments.map(|fragment| Fragment::Unused(vec![fragment])));
        }
    }
    used.append(&mut unused);
    used
}

/// Another .udcx file, which a server uses instead of this one.
fn alternative_source(element: Element<'_>) -> Option<Fragment> {
    let address = element.is("ConnectionInfo").then(|| element.attribute("AltDataSource"))??;
    Some(Fragment::Address(address, Role::Definition))
}

fn content(element: Element<'_>, may_be_database: bool) -> Option<Fragment> {
    let text = Some(element.text()).filter(|text| !text.is_empty())?;
    Some(match element.name().to_ascii_lowercase().as_str() {
        "connectionstring" => Fragment::ConnectionString(text, None),
        "query" if is_relative_url(&text) => Fragment::Address(text, Role::Data),
        "query" if may_be_database && !url::is_absolute(text.as_slice()) => Fragment::Sql(text),
        "query" if text.contains(' ') && !text.contains("://") => Fragment::JobSql(text),
        "query" | "weburl" | "wsdlurl" | "serviceurl" | "submit" | "foldername" => {
            Fragment::Address(text, Role::Data)
        }
        // An action is an identifier, however much it looks like an address.
        "soapaction" => Fragment::Address(text, Role::Mention),
        "description" => Fragment::Note(text),
        // These two are read where they mean something.
        "name" => return None,
        "password" if element.is_child_of("UseExplicit") => return None,
        _ => Fragment::value(element.key(), text, Origin::Element),
    })
}

/// SharePoint's paths have spaces, so what tells one from SQL is how it starts or its parameters.
fn is_relative_url(query: &str) -> bool {
    let is_path = query.starts_with(['/', '.']) && !query.starts_with("/*");
    let has_parameters = query.split_once('?').is_some_and(|(path, parameters)| {
        !path.contains(['=', '\'']) && parameters.starts_with(char::is_alphabetic)
    });
    is_path || has_parameters
}

/// InfoPath ends its description with `by DOMAIN\user.`
fn author(description: &Text) -> Option<Fragment> {
    let (_, account) = description.as_slice().rsplit_once(" by ")?;
    let account = account.trim_end_matches('.');
    let is_account = account.contains('\\') && !account.contains(' ');
    is_account.then(|| Fragment::Detail(DetailKind::Author, account.to_text()))
}

#[test]
fn what_the_type_ignores_is_read_as_unused() {
    let source = r"<DataSource><Description>Made by D\u.</Description><Type Type='rest'/>
        <ConnectionString>A=1</ConnectionString><Query>https://h/</Query></DataSource>";
    assert_eq!(
        crate::testing::read(&Udcx, "Staff.udcx", source).described(),
        [
            "Name(Staff)",
            "Address(https://h/)",
            r"Unused(Note(Made by D\u.))",
            "Unused(ConnectionString(A=1))",
            "DefaultProvider(\"Rest\")",
            r"Detail(D\u)"
        ]
    );
}

#[test]
fn a_relative_address_may_have_spaces_and_sql_may_have_parameters() {
    assert!(
        ["/sites/a b/c.xml", "../a b.xml", "Shared Documents/a.xml?key=1"]
            .into_iter()
            .all(is_relative_url)
    );
    assert!(
        !["/* a */ select 1", "select a from t where b = ?", "exec p ?, 'a?b'"]
            .into_iter()
            .any(is_relative_url)
    );
}
