//! Who last saved an Office document, as its own properties say.

use connlint_containers::zip::Archive;
use connlint_containers::{Budget, Cursor, code_page};
use connlint_model::known_name;
use connlint_source::{PartId, Text};
use connlint_syntax::xml::Xml;

/// A package's core properties (ECMA-376 part 2).
const CORE_PROPERTIES: &str = "docProps/core.xml";
/// A compound file's (MS-OLEPS 2.25.1).
pub(crate) const SUMMARY_INFORMATION: &str = "\u{5}SummaryInformation";
/// Real properties take a few hundred bytes, and a thumbnail follows those that are read.
pub(crate) const LONGEST_PROPERTIES: usize = 1 << 14;

/// `PropertySetStream.Offset0` (MS-OLEPS 2.21).
const FIRST_SET_OFFSET: usize = 44;
const PID_CODEPAGE: u32 = 1;
const PIDSI_AUTHOR: u32 = 4;
const PIDSI_LASTAUTHOR: u32 = 8;
const VT_I2: u32 = 0x02;
const VT_LPSTR: u32 = 0x1E;

/// The last editor, or else the author. Damage in the properties hides no finding, so it only
/// costs the name.
pub fn editor_of_package(archive: &Archive, budget: &Budget) -> Option<String> {
    let member = archive.open_member(archive.find(CORE_PROPERTIES)?, budget).ok()?;
    editor_in(member.open_with_head(LONGEST_PROPERTIES).head())
}

fn editor_in(core_properties: &[u8]) -> Option<String> {
    let text = Text::decode_part(core_properties, PartId::default());
    let xml = Xml::parse(text.as_slice());
    let name = |element| known_name(xml.first(element)?.text().as_slice());
    name("lastModifiedBy").or_else(|| name("creator"))
}

/// The last editor, or else the author.
pub(crate) fn editor_of_compound_file(summary_information: &[u8]) -> Option<String> {
    let offset = Cursor::at(summary_information, FIRST_SET_OFFSET).u32()?;
    let set = summary_information.get(offset as usize..)?;
    let page = property(set, PID_CODEPAGE, VT_I2)?.u16()?;
    let name = |id| {
        let name = code_page::decode(property(set, id, VT_LPSTR)?.sized()?, page);
        known_name(Text::of_part(name, PartId::default()).as_slice().before('\0'))
    };
    name(PIDSI_LASTAUTHOR).or_else(|| name(PIDSI_AUTHOR))
}

/// The value of a property in a `PropertySet` (MS-OLEPS 2.20), if it has the expected type.
fn property(set: &[u8], id: u32, value_type: u32) -> Option<Cursor<'_>> {
    let mut fields = Cursor::new(set);
    let _size = fields.u32()?;
    let count = fields.u32()?;
    let mut entries = (0..count).map_while(|_| fields.u32().zip(fields.u32()));
    let (_, offset) = entries.find(|(other, _)| *other == id)?;
    let mut value = Cursor::at(set, offset as usize);
    (value.u32()? == value_type).then_some(value)
}

#[cfg(test)]
mod tests {
    use connlint_fixtures::office;

    use super::*;

    #[test]
    fn a_blank_last_editor_gives_way_to_the_author() {
        let core = b"<cp:p><dc:creator>a &amp; b</dc:creator><cp:lastModifiedBy/></cp:p>";
        assert_eq!(editor_in(core).unwrap(), "a & b");
    }

    #[test]
    fn a_compound_file_spells_the_name_in_its_own_code_page() {
        let stream = office::summary_information(1251, b"\xEE\xF2\xE4\xE5\xEB");
        assert_eq!(editor_of_compound_file(&stream).unwrap(), "отдел");
        assert!((0..stream.len()).all(|end| editor_of_compound_file(&stream[..end]).is_none()));
    }
}
