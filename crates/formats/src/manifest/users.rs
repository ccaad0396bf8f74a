//! The people of an export (DeploymentUserGroupMap), whom its manifests name by a number.

use quick_xml::events::BytesStart;

use super::entries::Manifest;
use super::tags::{attribute, with_element};

/// The first of these that is filled names a user.
const NAMES: [&str; 3] = ["Name", "Login", "Email"];

/// Adds the user that the tag describes, if it is one.
pub(super) fn add(tag: &BytesStart<'_>, manifest: &mut Manifest) {
    if tag.local_name().as_ref() != "User" {
        return;
    }
    with_element(tag, |user| {
        let mut names = NAMES.iter().filter_map(|name| attribute(user, name));
        let name = names.find(|name| !name.trim().is_empty());
        manifest.users.extend(attribute(user, "Id").zip(name));
    });
}
