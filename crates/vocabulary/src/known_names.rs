//! Remembers what names mean. A few dozen, such as `Data Source`, make up most of any scan.

use std::hash::BuildHasher;
use std::sync::OnceLock;

use connlint_model::Meaning;
use foldhash::quality::FixedState;

const PLACES: usize = 1024;
/// A longer name rarely comes again.
const LONGEST_KEY: usize = 48;

/// The first name that comes to a place keeps it. So the memory is bounded, and threads that ask
/// for a known name write nothing and never wait.
pub(crate) struct KnownNames(Vec<OnceLock<Box<Known>>>);

struct Known {
    key: String,
    keyword: String,
    meaning: Option<Meaning>,
}

impl Default for KnownNames {
    fn default() -> Self {
        Self((0..PLACES).map(|_| OnceLock::new()).collect())
    }
}

impl KnownNames {
    /// What `work_out` gives, which must depend on nothing but the key and the keyword.
    pub fn meaning(
        &self,
        key: &str,
        keyword: &str,
        work_out: impl Fn() -> Option<Meaning>,
    ) -> Option<Meaning> {
        if key.len() > LONGEST_KEY {
            return work_out();
        }
        let hash = FixedState::default().hash_one(key);
        let known = self.0[hash as usize % PLACES].get_or_init(|| {
            Box::new(Known { key: key.into(), keyword: keyword.into(), meaning: work_out() })
        });
        let is_same = known.key == key && known.keyword == keyword;
        if is_same { known.meaning } else { work_out() }
    }
}

#[test]
fn a_name_is_worked_out_once_and_never_gets_the_meaning_of_another_in_its_place() {
    let known = KnownNames::default();
    let password = Some(Meaning::Password);
    assert_eq!(known.meaning("PWD", "pwd", || password), password);
    assert_eq!(known.meaning("PWD", "pwd", || None), password);
    assert_eq!(known.meaning("PWD", "other", || None), None);
    for number in 0..4 * PLACES {
        let meaning = password.filter(|_| number % 2 == 0);
        assert_eq!(known.meaning(&number.to_string(), "", || meaning), meaning);
    }
}
