//! Deleted queries and data sources, which linger in the free space of a model's database.

use connlint_containers::sqlite::FreeSpace;
use connlint_model::{Format, Formula, Scope};
use connlint_source::{Layer, Slice, Span, Text};

use super::sealed::{Key, OPENING};
use crate::reader::{Child, Input, Kind, Output, Reader};

const KIND: Kind = Kind("model leftovers");
/// It stands between the pieces, none of which has one.
const SEPARATOR: char = '\0';
/// A piece may be cut anywhere, and half a value is neither the secret nor the placeholder that it
/// was. So a piece is only kept up to the last of these.
const VALUE_ENDS: [char; 3] = ['"', ';', '\n'];
const PARAMETER_MARK: &str = "IsParameterQuery";

pub(crate) struct Leftovers;

/// The pieces of `free_space` that may hold a setting, if there are any.
pub(super) fn child(free_space: &str, key: &Key, origin: Span) -> Option<Child> {
    let mut pieces = Vec::new();
    for run in free_space.split(is_binary).filter(|run| run.len() >= FreeSpace::SHORTEST_TEXT) {
        pieces.extend(
            unsealed(run, key).map(|string| format!("\"{}\"", string.replace('"', "\"\""))),
        );
        let whole_values = run.rfind(VALUE_ENDS).map_or("", |end| &run[..=end]);
        if whole_values.contains(['=', '@']) || whole_values.contains("Bearer ") {
            pieces.push(whole_values.to_owned());
        }
    }
    pieces.sort_unstable();
    pieces.dedup();
    let bytes = pieces.join(&SEPARATOR.to_string()).into_bytes();
    (!pieces.is_empty()).then(|| Child::new(KIND, bytes, Some(Layer::ModelBackup), origin))
}

fn is_binary(c: char) -> bool {
    c == char::REPLACEMENT_CHARACTER || (c.is_control() && !c.is_ascii_whitespace())
}

/// The string that a run has sealed, if it is still whole. The next column may follow it at once.
fn unsealed(run: &str, key: &Key) -> Option<String> {
    let sealed = &run[run.find(OPENING)?..];
    let end = sealed
        .find(|c: char| !c.is_ascii_alphanumeric() && !"+/\r\n".contains(c))
        .unwrap_or(sealed.len());
    key.unseal(&sealed[..end]).ok()
}

impl Reader for Leftovers {
    fn kind(&self) -> Option<Kind> {
        Some(KIND)
    }

    fn read(&self, input: &mut Input<'_, '_>) -> Output {
        let text = Text::of_part(String::from_utf8_lossy(input.bytes()), input.id);
        let mut output = input.binary_output(Format::PowerBi);
        output.add_queries(Scope::Leftover, text.as_slice().split(SEPARATOR).map(formula));
        output
    }
}

/// In a row, a parameter's name stands right before its value.
fn formula(piece: Slice<'_>) -> Formula {
    let lead = piece.before('"');
    if piece.contains(PARAMETER_MARK) && !lead.contains(['=', '(']) {
        return Formula { name: lead.to_string(), text: piece.following(lead).to_text() };
    }
    Formula { name: String::new(), text: piece.to_text() }
}

#[cfg(test)]
mod tests {
    use connlint_fixtures::data_model::{key_file, seal};

    use super::*;
    use crate::reader::ChildBytes;

    fn found(free_space: &str) -> Vec<String> {
        let Some(Child { bytes: ChildBytes::Decoded(bytes), .. }) =
            child(free_space, &Key::new(Ok(key_file())), Span::default())
        else {
            return Vec::new();
        };
        crate::testing::read(&Leftovers, "", bytes).described()
    }

    #[test]
    fn a_value_that_is_cut_is_dropped_and_a_parameter_keeps_its_name() {
        assert_eq!(found("\0plain words\0F(\"a=1;PWD=cu\0"), ["query : F(\"a=1;"]);
        assert_eq!(
            found("\x01ApiKey\"k\" meta [IsParameterQuery=true, T=\"\"]\x02"),
            ["query ApiKey: \"k\" meta [IsParameterQuery=true, T=\"\""]
        );
    }

    #[test]
    fn a_deleted_source_is_unsealed_whatever_follows_it() {
        for string in ["a=1", "a=12345", "a=123456789"] {
            assert_eq!(
                found(&format!("\0Name{}System.Data\0", seal(string))),
                [format!("query : \"{string}\"")]
            );
        }
    }
}
