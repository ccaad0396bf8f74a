//! The one way from a scanned file to an output.

use compact_str::{CompactString, ToCompactString, format_compact};

use crate::location::Location;
use crate::pieces::{Pieces, SHORTEST_INSIDE_NAME};
use crate::secret::{MASK, Secret};
use crate::shown::Shown;
use crate::skip::Skip;

/// A longer name is cut, in characters.
const LONGEST_NAME: usize = 160;
/// How much of a name that was cut short is searched for a secret that crosses the cut.
const SEARCHED_BEYOND_CUT: usize = 1024;
const CUT_MARK: char = '…';
/// What follows the last dot of a masked file's name is kept, unless it is longer than this.
const LONGEST_EXTENSION: usize = 5;

/// Keeps one unit's secrets out of everything that is said about it. The default gate is for a
/// file in which none was found.
#[derive(Default)]
pub struct Gate {
    whole: WholeSecrets,
    pieces: Pieces,
    /// The secrets that release 0.1.0 found, where it found others. Fingerprints rest on those.
    former: Option<WholeSecrets>,
}

/// Sorted, and none starts with another, so only one can start at a given place in a name.
#[derive(Default)]
struct WholeSecrets {
    sorted: Vec<Secret>,
    /// A bit for the first byte of each, modulo 128. It rules most places in a name out.
    initials: u128,
}

impl Gate {
    /// A gate that masks any name which holds a piece of a secret, or of a `suspect`: a name
    /// that no rule calls a secret, and that may be one all the same.
    pub fn new<'a>(
        secrets: impl Iterator<Item = &'a Secret>,
        suspects: impl Iterator<Item = &'a str>,
    ) -> Self {
        let secrets = distinct(secrets);
        let pieces = Pieces::new(secrets.iter().copied().chain(suspects));
        Self { whole: WholeSecrets::new(secrets), pieces, former: None }
    }

    /// Makes [identity names](Self::identity_name) go by these secrets instead.
    pub fn identify_by<'a>(&mut self, secrets: impl Iterator<Item = &'a Secret>) {
        self.former = Some(WholeSecrets::new(distinct(secrets)));
    }

    /// Whether it has no secret to keep out.
    pub fn is_default(&self) -> bool {
        self.whole.sorted.is_empty() && self.pieces.is_empty()
    }

    /// A name, host, account or key. It loses the places where a credential can hide in one, and
    /// is masked whole if it holds a piece of a secret.
    pub fn name(&self, name: &str) -> Shown {
        let short = self.whole.mask(name);
        Shown(if self.pieces.are_in(short.trim_end_matches(CUT_MARK)) {
            MASK.into()
        } else {
            short
        })
    }

    /// The name as a fingerprint takes it in. Users store those, so it is masked only for a whole
    /// secret as it is written, and must never be printed.
    pub fn identity_name(&self, name: &str) -> Secret {
        Secret::new(&self.former.as_ref().unwrap_or(&self.whole).mask(name))
    }

    /// Masks the names of the members and of the document that lead to the file. The path of the
    /// input is the user's own, and the only way to find it.
    pub fn mask_location(&self, location: &mut Location) {
        for member in &mut location.inside[..location.file_depth] {
            *member = self.path(member);
        }
        if let Some(document) = location.document.as_mut().map(std::sync::Arc::make_mut) {
            document.url = self.path(&document.url);
        }
    }

    /// Why something was not read.
    pub fn reason(&self, skip: &Skip) -> Shown {
        let Some((noun, name)) = skip.subject() else { return Shown(skip.to_compact_string()) };
        Shown(format_compact!("{} {skip}", Shown::labelled(noun, Some(&self.name(name)))))
    }

    /// A weak password often borrows from a site's or a folder's name, which other files show
    /// anyway. So a folder is masked only for a whole secret.
    fn path(&self, path: &str) -> String {
        let mut names: Vec<_> = path.split('/').collect();
        let file = self.file_name(names.pop().unwrap_or_default());
        let folders =
            names.into_iter().map(|folder| if self.whole.are_in(folder) { MASK } else { folder });
        folders.chain([file.as_str()]).collect::<Vec<_>>().join("/")
    }

    fn file_name(&self, name: &str) -> String {
        let split =
            name.rsplit_once('.').filter(|(_, extension)| extension.len() <= LONGEST_EXTENSION);
        let is_telling =
            self.pieces.are_in(name) || split.is_some_and(|(stem, _)| self.pieces.are_in(stem));
        match split {
            _ if !is_telling => name.to_owned(),
            Some((_, extension)) => format!("{MASK}.{extension}"),
            None => MASK.to_owned(),
        }
    }
}

fn distinct<'a>(secrets: impl Iterator<Item = &'a Secret>) -> Vec<&'a str> {
    let mut secrets: Vec<_> = secrets.map(|secret| secret.expose().trim()).collect();
    secrets.sort_unstable();
    secrets.dedup();
    secrets
}

impl WholeSecrets {
    fn new(mut sorted: Vec<&str>) -> Self {
        sorted.retain(|secret| secret.len() >= SHORTEST_INSIDE_NAME);
        sorted.dedup_by(|later, earlier| later.starts_with(*earlier));
        let initials = sorted.iter().fold(0, |initials, secret| initials | initial(secret));
        Self { sorted: sorted.into_iter().map(Secret::new).collect(), initials }
    }

    fn mask(&self, name: &str) -> CompactString {
        let short = without_credentials(name);
        let searched = if short.ends_with(CUT_MARK) { name } else { &short };
        if self.are_in(searched) { MASK.into() } else { short }
    }

    fn are_in(&self, text: &str) -> bool {
        let mut starts = text.char_indices().take(SEARCHED_BEYOND_CUT);
        !self.sorted.is_empty() && starts.any(|(at, _)| self.one_starts(&text[at..]))
    }

    fn one_starts(&self, text: &str) -> bool {
        if self.initials & initial(text) == 0 {
            return false;
        }
        let not_after = self.sorted.partition_point(|secret| secret.expose() <= text);
        self.sorted[..not_after].last().is_some_and(|secret| text.starts_with(secret.expose()))
    }
}

fn initial(text: &str) -> u128 {
    text.bytes().next().map_or(0, |byte| 1 << (u32::from(byte) % u128::BITS))
}

/// The name without a URL's account, path and query, and without whatever follows an `=`.
fn without_credentials(name: &str) -> CompactString {
    let name = name.trim();
    // Most names have no colon, and one character is much quicker to look for than three.
    let as_url = name.contains(':').then(|| name.split_once("://")).flatten();
    let mut short = match as_url {
        Some((scheme, rest)) => {
            let after_account = rest.rsplit('@').next().unwrap_or_default();
            let host = after_account.split(['/', '?', '#', ';', '\\']).next().unwrap_or_default();
            format_compact!("{scheme}://{host}")
        }
        None => name.into(),
    };
    let too_long = short.char_indices().nth(LONGEST_NAME).map(|(at, _)| at);
    if let Some(end) = short.find('=').into_iter().chain(too_long).min() {
        short.truncate(end);
        short.push(CUT_MARK);
    }
    short
}

#[cfg(test)]
mod tests {
    use super::*;

    fn gate(secrets: &[&str]) -> Gate {
        Gate::new(
            secrets.iter().copied().map(Secret::new).collect::<Vec<_>>().iter(),
            std::iter::empty(),
        )
    }

    #[test]
    fn a_name_loses_the_places_where_credentials_hide() {
        let shown = |name| Gate::default().name(name).to_string();
        assert_eq!(shown("https://u:p/w@host/hook/abc?key=1"), "https://host");
        assert_eq!(shown("db7 Password=x"), "db7 Password…");
        assert_eq!(shown(" Ledger 2024 "), "Ledger 2024");
    }

    #[test]
    fn a_name_that_holds_a_secret_is_masked_whole() {
        let gate = gate(&["Tq7vB2x", "Tq7vB2xLong", "QUJDREVG==", "sa"]);
        assert_eq!(&*gate.name("old Tq7vB2x!"), MASK);
        assert_eq!(&*gate.name("key QUJDREVG=="), MASK);
        assert_eq!(&*gate.name("sales on Tq7v"), "sales on Tq7v");
    }

    #[test]
    fn the_name_in_a_reason_is_masked_like_any_other() {
        let skip = Skip::unreadable("is too deep").about("query", "Tq7vB2x");
        assert_eq!(&*gate(&["Tq7vB2x"]).reason(&skip), "query \"********\" is too deep");
        assert_eq!(skip.to_string(), "is too deep");
    }

    #[test]
    fn a_piece_masks_what_is_shown_and_not_what_identifies() {
        let gate = gate(&["Tq7vB2xk9Lm4"]);
        assert_eq!(&*gate.name("key_TQ7VB2XK9"), MASK);
        assert_eq!(gate.identity_name("key_TQ7VB2XK9").expose(), "key_TQ7VB2XK9");
    }

    #[test]
    fn a_member_keeps_its_extension_and_the_folders_that_hold_no_whole_secret() {
        let mut location =
            Location::new("Marketing1.zip".into()).member("marketing/Marketing1/MARKETING.udl");
        gate(&["Marketing1"]).mask_location(&mut location);
        assert_eq!(location.route(), "Marketing1.zip > marketing/********/********.udl");
    }
}
