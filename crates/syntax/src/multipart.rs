//! The fields of a `multipart/form-data` body (RFC 7578), as people put one together by hand.

use connlint_source::{Pair, Slice};

const DISPOSITION: &str = "form-data;";
/// A part's content runs up to the next delimiter, which starts like this.
const DELIMITER: &str = "\n--";

/// Whether the text has a part of a form.
pub fn is_form(text: &str) -> bool {
    text.contains(DISPOSITION)
}

/// Each part's name and content.
pub fn fields(text: Slice<'_>) -> Vec<Pair> {
    text.split(DISPOSITION).skip(1).filter_map(field).collect()
}

/// `part` starts with the parameters of its `Content-Disposition`.
fn field(part: Slice<'_>) -> Option<Pair> {
    let mut parameters = part.before(['\r', '\n']).split(';');
    let name =
        parameters.find_map(|parameter| parameter.trim().strip_prefix_ignore_case("name="))?;
    let blank_line = part.split('\n').skip(1).find(|line| line.trim().is_empty())?;
    let content = part.following(blank_line).before(DELIMITER).trim();
    Some(Pair::new(name.trim_matches(['"', '\'']).to_text(), content.to_text()))
}

#[test]
fn a_part_is_named_by_its_disposition_with_either_line_end() {
    use crate::testing::{shown, text};
    let body = "--b\nContent-Disposition: form-data; name=\"a\"\nContent-Type: text/plain\n\n1\n\
                --b\ncontent-disposition: form-data; name=b\n\n\n--b--";
    for body in [body.to_owned(), body.replace('\n', "\r\n")] {
        assert_eq!(shown(&fields(text(&body).as_slice())), ["a→1", "b→"]);
    }
}
