//! InfoPath's Universal Data Connection files (MS-UDCX).

mod conformance;

use connlint_model::{
    Authentication, DetailKind, Explicit, Fact, Format, Origin, Role, Secret, SignOn,
};
use connlint_syntax::xml::{Document, Element};
use connlint_syntax::{Text, contains_ignore_case};

use crate::facts::{ItemBuilder, known};
use crate::markup::{self, is_one_of};
use crate::{Head, Input, Reading};

/// Each connection type, and the elements that it uses (section 2.4).
const TYPES: [(&str, &[&str]); 7] = [
    ("SharePointList", &["ListId", "WebUrl"]),
    ("SharePointLibrary", &["FolderName"]),
    ("Database", &["ConnectionString", "Query"]),
    ("XmlQuery", &["Query"]),
    ("WebService", &["WsdlUrl", "ServiceUrl", "SoapAction"]),
    ("XmlSubmit", &["Submit"]),
    ("Rest", &["Query"]),
];

pub(crate) fn detect(head: &Head<'_>) -> bool {
    let named = head.is_named(&["udcx", "udc"]);
    head.root_tag("DataSource")
        .is_some_and(|tag| named || contains_ignore_case(tag, "infopath/2006/udc"))
        || (named && contains_ignore_case(head.text(), "infopath/2006/udc"))
}

pub(crate) fn read(reading: &mut Reading<'_>, input: &Input<'_>) {
    let text = input.text();
    let document = Document::parse(&text);
    reading.damaged(input.inside, document.damage());
    let part = reading.part(input.inside, Format::Udcx, Some(&text));
    let Some(root) = document.all("DataSource").next() else { return };
    let mut builder = ItemBuilder::connection(root.at());
    builder.name(&root.child_text("Name").unwrap_or_else(|| Text::new(input.stem(), 0)));
    let declared =
        root.child("Type").and_then(|element| element.attribute("Type")).unwrap_or_default();
    let kind = TYPES.iter().find(|(name, _)| is_one_of(&declared, &[name]));
    let is_database = kind.is_none_or(|(name, _)| *name == "Database");

    // Where the type is unknown, any element may be the one in use.
    let is_used =
        |element: &Element<'_>| kind.is_none_or(|(_, used)| is_one_of(element.name(), used));
    let (used, ignored): (Vec<_>, Vec<_>) = document.elements().partition(is_used);
    used.into_iter().for_each(|element| content(&mut builder, element, is_database));
    for element in ignored {
        builder.aside(|aside| content(aside, element, is_database));
    }
    if builder.about().provider.is_none() {
        builder.about().provider = kind.map(|(name, _)| (*name).to_owned());
    }
    if let Some(description) = root.child_text("Description") {
        author(&mut builder, &description);
    }
    let has_explicit = document.all("UseExplicit").next().is_some();
    document.all("SSO").for_each(|sso| sign_on(&mut builder, sso, has_explicit));
    let has_sso = document.all("SSO").next().is_some();
    for element in document.all("UseExplicit") {
        explicit(&mut builder, element, has_sso);
    }
    markup::comments(&mut builder, &document, |aside, inner| {
        inner.all("SSO").for_each(|sso| sign_on(aside, sso, false))
    });
    if document.damage().is_none() {
        conformance::check(&mut builder, &document, root, kind);
    }
    reading.add(part, builder);
}

fn content(builder: &mut ItemBuilder, element: Element<'_>, is_database: bool) {
    if let Some(alternative) =
        element.is("ConnectionInfo").then(|| element.attribute("AltDataSource")).flatten()
    {
        builder.url(&alternative, Role::Definition);
    }
    let text = element.text();
    if text.is_empty() {
        return;
    }
    match element.name().to_ascii_lowercase().as_str() {
        "connectionstring" => builder.connection_string(&text, None),
        "query" if is_database && connlint_syntax::url::parse(&text).is_none() => {
            builder.sql(&text)
        }
        "query" if text.contains(' ') && !text.contains("://") => builder.sql_credentials(&text),
        "query" | "weburl" | "wsdlurl" | "serviceurl" | "submit" | "foldername" => {
            builder.url(&text, Role::Data)
        }
        // An action is an identifier, however much it looks like an address.
        "soapaction" => builder.url(&text, Role::Mention),
        "name" => {}
        "description" => builder.note(&text),
        "password" if element.parent().is_some_and(|parent| parent.is("UseExplicit")) => {}
        _ => builder.setting(&Text::new(element.name(), element.at()), &text, Origin::Element),
    }
}

/// InfoPath ends its description with `by DOMAIN\user.`
fn author(builder: &mut ItemBuilder, description: &Text) {
    let account = description.rsplit_once(" by ").map(|(_, account)| account.trim_end_matches('.'));
    if let Some(account) =
        account.filter(|account| account.contains('\\') && !account.contains(' '))
    {
        builder.detail(description.piece(account).start(), DetailKind::Author, account);
    }
}

fn has_type(element: Element<'_>) -> bool {
    element.attribute("CredentialType").is_some_and(|kind| !kind.trim().is_empty())
}

fn sign_on(builder: &mut ItemBuilder, sso: Element<'_>, beside_explicit: bool) {
    let app_id = sso.attribute("AppId").and_then(|id| known(&id));
    let commented = builder.commented;
    // InfoPath leaves an empty template in a comment.
    if app_id.is_none() && commented {
        return;
    }
    builder.about().sends_credentials |= sso.attribute_is("CredentialType", "Basic");
    builder.sign_on(
        sso.at(),
        SignOn {
            app_id,
            stored: true,
            empty_credential_type: !has_type(sso),
            beside_explicit,
            commented,
        },
    );
}

fn explicit(builder: &mut ItemBuilder, element: Element<'_>, has_sso: bool) {
    let user = element.child_text("UserId").and_then(|user| known(&user));
    let is_basic = element.attribute_is("CredentialType", "Basic");
    if has_type(element) && !has_sso && user.is_some() {
        let about = builder.about();
        about.user.clone_from(&user);
        about.sends_credentials |= is_basic;
        about.authentication = Some(match element.attribute_is("CredentialType", "Sql") {
            true => Authentication::Login,
            false if is_basic => Authentication::Basic,
            false => Authentication::Integrated,
        });
    }
    // Of the credential types only Basic sends the password itself, which is noted above.
    builder.aside(|aside| {
        aside.about().user.clone_from(&user);
        for password in element.children().filter(|child| child.is("Password")) {
            aside.setting(&Text::new("Password", password.at()), &password.text(), Origin::Element);
        }
    });
    let password = element.child_text("Password").map(|password| Secret::new(&password));
    builder.fact(
        element.at(),
        Fact::Explicit(Explicit { user, password, empty_credential_type: !has_type(element) }),
    );
}
