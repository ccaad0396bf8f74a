//! OLE DB data links (.udl): a header, a comment and one connection string.

use connlint_model::{Flag, Format, Fragment, RawItem};

use super::layout::{self, CommentScope, Header, Layout};
use crate::head::Head;
use crate::reader::{Input, Output, Reader, Services};

pub(crate) struct Udl;

impl Reader for Udl {
    fn extensions(&self) -> &'static [&'static str] {
        &["udl"]
    }

    fn recognises(&self, head: &Head<'_>, services: Services<'_>) -> bool {
        layout::is_of_kind(head, Header::Udl, "udl", services)
    }

    fn read(&self, input: &mut Input<'_, '_>) -> Output {
        let text = input.text();
        let mut output = input.text_output(Format::Udl, &text);
        let text = output.within_allowance(text);
        let layout = Layout::new(&text);
        let mut fragments = vec![
            Fragment::Name(input.stem()),
            Fragment::ConnectionString(layout.joined(), None),
            Fragment::Flag(Flag::SavesPasswordIfPersisted),
        ];
        fragments.extend(layout.comments(CommentScope::WholeFile));
        output.add(RawItem::connection(input.start(), fragments));
        output
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{read, recognises};

    #[test]
    fn the_string_and_the_comment_are_kept_apart() {
        let found = read(&Udl, "Shifts.udl", "[oledb]\r\n; old\r\nProvider=p;A=1\r\n").described();
        assert_eq!(
            found,
            [
                "Name(Shifts)",
                "ConnectionString(Provider=p;A=1)",
                "Flag(SavesPasswordIfPersisted)",
                "Commented(Note(old))"
            ]
        );
    }

    #[test]
    fn without_its_header_it_needs_its_extension() {
        assert!(
            recognises(&Udl, "a.udl", "Provider=p") && !recognises(&Udl, "a.txt", "Provider=p")
        );
    }
}
