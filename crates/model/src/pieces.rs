//! Finds a piece of a secret in a name, in any letter case and with any punctuation.

use compact_str::CompactString;
use connlint_source::{alphanumerics, lower_case};
use foldhash::HashSet;

/// A name that shares so many bytes in a row with a secret gives too much of it away.
const PIECE: usize = size_of::<u64>();
/// A shorter secret turns up inside names by chance, and masking them would point at it. It counts
/// only as a whole name.
pub(crate) const SHORTEST_INSIDE_NAME: usize = 6;
/// Reports say this word anyway, and keys consist of it.
const COMMON_WORD: &str = "password";
/// With more pieces than this in one file, every name is taken to hold one. Their table takes 38 MB.
const MOST_PIECES: usize = 3_500_000;

#[derive(Default)]
pub(crate) struct Pieces {
    /// Each stretch of [`PIECE`] bytes, and each shorter secret as a whole.
    packed: HashSet<u64>,
    is_overfull: bool,
}

impl Pieces {
    pub fn new<'a>(secrets: impl Iterator<Item = &'a str>) -> Self {
        let mut packed = HashSet::default();
        for form in secrets.flat_map(forms).filter(|form| !form.is_empty()) {
            if packed.len() + form.len() > MOST_PIECES {
                return Self { packed: HashSet::default(), is_overfull: true };
            }
            let pieces = form.as_bytes().windows(PIECE.min(form.len()));
            packed.extend(pieces.filter(|piece| *piece != COMMON_WORD.as_bytes()).map(pack));
        }
        Self { packed, is_overfull: false }
    }

    pub fn is_empty(&self) -> bool {
        self.packed.is_empty() && !self.is_overfull
    }

    pub fn are_in(&self, name: &str) -> bool {
        if self.packed.is_empty() {
            return self.is_overfull;
        }
        let [lower, plain] = forms(name);
        self.are_in_form(lower.as_bytes()) || (plain != lower && self.are_in_form(plain.as_bytes()))
    }

    fn are_in_form(&self, form: &[u8]) -> bool {
        let whole = Some(form).filter(|form| form.len() < SHORTEST_INSIDE_NAME);
        let inside = (SHORTEST_INSIDE_NAME..=PIECE).flat_map(|length| form.windows(length));
        inside.chain(whole).any(|piece| self.packed.contains(&pack(piece)))
    }
}

/// In lower case: as it is, and with only its letters and digits.
fn forms(text: &str) -> [CompactString; 2] {
    let lower = lower_case(text.trim());
    let plain = alphanumerics(&lower);
    [lower, plain]
}

fn pack(piece: &[u8]) -> u64 {
    let mut bytes = [0; PIECE];
    bytes[..piece.len()].copy_from_slice(piece);
    u64::from_le_bytes(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cut_recased_or_repunctuated_piece_is_found() {
        let pieces = Pieces::new(["Tq7v-B2xk9_Lm4", "a!b@c#d$e"].into_iter());
        for name in ["key_Tq7vB2xk", "OLD B2XK9 LM4 V", "x vB2.xk9.Lm", "B@C#D$E a!b@c#d$"] {
            assert!(pieces.are_in(name), "{name}");
        }
        assert!(!pieces.are_in("Tq7vB2x and more"));
    }

    #[test]
    fn a_short_secret_counts_only_as_a_whole_name() {
        let pieces = Pieces::new(["vq7kz", "Password1"].into_iter());
        assert!(pieces.are_in("VQ7KZ") && pieces.are_in("password1"));
        assert!(!pieces.are_in("vq7kz.example") && !pieces.are_in("Password"));
    }

    #[test]
    fn too_much_secret_text_fails_safe() {
        assert!(Pieces::new(["a".repeat(MOST_PIECES + 1).as_str()].into_iter()).are_in("b"));
    }
}
