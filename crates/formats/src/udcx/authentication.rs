//! The `SSO` and `UseExplicit` elements of a .udcx file.

use connlint_model::{
    Authentication, Explicit, Fact, Flag, Fragment, Origin, Secret, SignOn, known_name,
};
use connlint_source::Text;
use connlint_syntax::xml::{Element, Xml};

/// What the file's own elements say.
pub(super) fn in_use(xml: &Xml<'_>) -> Vec<Fragment> {
    let has_explicit = xml.first("UseExplicit").is_some();
    let has_sso = xml.first("SSO").is_some();
    // An empty type on either makes a server ignore both (MS-UDCX 2.3.24).
    let is_void = !xml.all("SSO").chain(xml.all("UseExplicit")).all(has_type);
    let mut fragments = Vec::new();
    for sso in xml.all("SSO") {
        if is_basic(sso) && !is_void {
            fragments.push(Fragment::Flag(Flag::SendsCredentials));
        }
        let sign_on = SignOn {
            beside_explicit: has_explicit,
            empty_credential_type: is_void,
            ..sign_on(sso)
        };
        fragments.push(Fragment::fact(sso.span(), Fact::SignOn(sign_on)));
    }
    for explicit in xml.all("UseExplicit") {
        if !is_void && !has_sso {
            fragments.extend(login(explicit));
        }
        fragments.extend(credentials(explicit));
    }
    fragments
}

/// The applications that markup in a comment names. InfoPath leaves an empty template in one.
pub(super) fn switched_off(markup: &Text) -> Vec<Fragment> {
    let fragment = |sso: Element<'_>| {
        let sign_on = SignOn { commented: true, ..sign_on(sso) };
        sign_on.app_id.is_some().then(|| Fragment::fact(sso.span(), Fact::SignOn(sign_on)))
    };
    Xml::parse(markup.as_slice()).all("SSO").filter_map(fragment).collect()
}

/// Without a credential type, the element is ignored.
fn has_type(element: Element<'_>) -> bool {
    element.attribute("CredentialType").is_some_and(|kind| !kind.trim().is_empty())
}

/// Of the credential types, only Basic sends the password itself.
fn is_basic(element: Element<'_>) -> bool {
    element.attribute_is("CredentialType", "Basic")
}

fn sign_on(sso: Element<'_>) -> SignOn {
    let app_id = sso.attribute("AppId").and_then(|id| known_name(id.as_slice()));
    SignOn { app_id, stored: true, empty_credential_type: !has_type(sso), ..SignOn::default() }
}

/// How the connection logs in, where these credentials are the ones that it uses.
fn login(explicit: Element<'_>) -> Vec<Fragment> {
    let Some(user) = explicit.child_text("UserId") else { return Vec::new() };
    let mut fragments = vec![Fragment::Account(user)];
    if is_basic(explicit) {
        fragments.extend([
            Fragment::Flag(Flag::SendsCredentials),
            Fragment::Authentication(Authentication::Basic),
        ]);
    } else if explicit.attribute_is("CredentialType", "Sql") {
        fragments.push(Fragment::Authentication(Authentication::Login));
    } else {
        fragments.push(Fragment::Authentication(Authentication::Integrated));
    }
    fragments
}

/// The credentials themselves, which are in the file whether or not they are used.
fn credentials(explicit: Element<'_>) -> [Fragment; 2] {
    let user = explicit.child_text("UserId");
    let fact = Fact::Explicit(Explicit {
        user: user.as_ref().and_then(|user| known_name(user.as_slice())),
        password: explicit.child_text("Password").map(|password| Secret::new(&password)),
        empty_credential_type: !has_type(explicit),
    });
    let passwords = explicit.children().filter(|child| child.is("Password"));
    let values = passwords.map(|password| {
        Fragment::value(
            Text::derived("Password", password.span()),
            password.text(),
            Origin::Element,
        )
    });
    let credentials = user.map(Fragment::Account).into_iter().chain(values);
    [Fragment::Unused(credentials.collect()), Fragment::fact(explicit.span(), fact)]
}

#[cfg(test)]
mod tests {
    use crate::testing::read;
    use crate::udcx::Udcx;

    fn found(inner: &str) -> String {
        read(&Udcx, "a.udcx", format!("<DataSource><Type Type='Rest'/>{inner}</DataSource>"))
            .described()
            .join(" ")
    }

    #[test]
    fn an_empty_credential_type_voids_the_login_and_keeps_the_password() {
        let found = found(
            "<UseExplicit CredentialType=''><UserId>u</UserId><Password>p</Password></UseExplicit>",
        );
        assert!(
            found.contains("Unused(Account(u), Value(Password=p))")
                && !found.contains("Authentication")
        );
    }

    #[test]
    fn the_commented_template_only_counts_once_it_is_filled_in() {
        let template = |id| {
            found(&format!("<!--udc:Authentication><udc:SSO AppId='{id}'/></udc:Authentication-->"))
        };
        assert!(!template("").contains("SignOn") && template("Forms").contains("commented: true"));
    }

    #[test]
    fn an_empty_credential_type_voids_the_other_element_too() {
        let beside = |kind| {
            found(&format!(
                "<SSO AppId='A' CredentialType='Basic'/><UseExplicit CredentialType='{kind}'/>"
            ))
        };
        assert!(
            beside("Sql").contains("SendsCredentials") && !beside("").contains("SendsCredentials")
        );
    }
}
