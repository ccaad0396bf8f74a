//! Rules most texts out of a list at once, by their last two bytes.

/// Only the low five bits of a byte count, so that letter case does not.
const CLASSES: usize = u32::BITS as usize;
/// A shorter suffix may follow any byte.
const ENDING_LENGTH: usize = 2;

/// For each class of the last byte but one, a bit for each class of the last.
#[derive(Default)]
pub(crate) struct Endings([u32; CLASSES]);

impl Endings {
    pub fn add_value(&mut self, value: &str) {
        let (row, bit) = place(value);
        self.0[row] |= bit;
    }

    pub fn add_suffix(&mut self, suffix: &str) {
        if suffix.len() < ENDING_LENGTH {
            self.0 = [u32::MAX; CLASSES];
        }
        self.add_value(suffix);
    }

    /// False if `text` is none of the values and has none of the suffixes.
    #[inline]
    pub fn may_end(&self, text: &str) -> bool {
        let (row, bit) = place(text);
        self.0[row] & bit != 0
    }
}

fn place(text: &str) -> (usize, u32) {
    let mut classes = text.bytes().rev().map(|byte| usize::from(byte) % CLASSES);
    let last = classes.next().unwrap_or_default();
    (classes.next().unwrap_or_default(), 1 << last)
}

#[test]
fn no_text_that_fits_is_ruled_out() {
    let mut endings = Endings::default();
    endings.add_value("x");
    endings.add_suffix("key");
    assert!(endings.may_end("X") && endings.may_end("ApiKEY") && !endings.may_end("server"));
    endings.add_suffix("r");
    assert!(endings.may_end("server"));
}
