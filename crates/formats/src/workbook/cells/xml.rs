//! The names, tables, cells and shared strings of an .xlsx file (ECMA-376 part 1, 18.2 to 18.5).

use std::collections::HashMap;

use connlint_source::{Escape, PartId, Slice, Text};
use connlint_syntax::xml::{self, Element, Xml};

use super::area::{Area, Content, Found, Outline, parse_cell};

/// A row or a string that takes more is no setting, and is not parsed.
const LONGEST_ELEMENT: usize = 1 << 20;

pub(super) fn outline(bytes: &[u8]) -> Outline {
    let text = Text::decode_part(bytes, PartId::default());
    let workbook = Xml::parse(text.as_slice());
    let attribute =
        |element: Element<'_>, name| element.attribute(name).unwrap_or_default().to_string();
    let sheets: Vec<_> = workbook
        .all("sheet")
        .map(|sheet| (attribute(sheet, "name"), attribute(sheet, "id")))
        .collect();
    let indexes: HashMap<_, _> =
        sheets.iter().enumerate().map(|(index, (name, _))| (name.as_str(), index)).collect();
    let mut names = Vec::new();
    for defined in workbook.all("definedName") {
        let formula = defined.text();
        let Some((sheet, reference)) = formula.rsplit_once('!') else { continue };
        let sheet = sheet.trim_matches('\'').replace("''", "'");
        if let (Some(&index), Some(area)) = (indexes.get(sheet.as_str()), Area::parse(reference)) {
            names.push((attribute(defined, "name"), index, area));
        }
    }
    Outline { sheets, names }
}

/// Its name, its area, and whether that has a header.
pub(super) fn table(bytes: &[u8]) -> Option<(String, Area, bool)> {
    let text = Text::decode_part(bytes, PartId::default());
    let document = Xml::parse(text.as_slice());
    let table = document.root()?;
    let name = table.attribute("displayName").or_else(|| table.attribute("name"))?;
    Some((
        name.to_string(),
        Area::parse(&table.attribute("ref")?)?,
        !table.attribute_is("headerRowCount", "0"),
    ))
}

/// A row or a cell without a number follows the one before it.
pub(super) fn cells(bytes: &[u8], area: &Area) -> Vec<Found> {
    let text = Text::decode_part(bytes, PartId::default());
    let mut found = Vec::new();
    let mut next_row = 0;
    for source in elements(text.as_slice(), "row") {
        let tag = Xml::parse(source.take(source.find('>').map_or(0, |end| end + 1)));
        let number =
            tag.root().and_then(|row| row.attribute("r")?.parse::<u32>().ok()?.checked_sub(1));
        let row = number.unwrap_or(next_row);
        next_row = row.saturating_add(1);
        if row > *area.rows.end() || found.len() >= area.size() {
            break;
        } else if area.rows.contains(&row) {
            found.extend(
                cells_of_row(&Xml::parse(source), row)
                    .filter(|cell| area.contains(row, cell.column)),
            );
        }
    }
    found
}

fn cells_of_row(xml: &Xml<'_>, row: u32) -> impl Iterator<Item = Found> {
    let mut next_column = 0;
    xml.all("c").filter_map(move |cell| {
        let column = cell
            .attribute("r")
            .and_then(|name| parse_cell(&name))
            .map_or(next_column, |(_, column)| column);
        next_column = column.saturating_add(1);
        let content = match cell.child_text("v") {
            Some(index) if cell.attribute_is("t", "s") => Content::Shared(index.parse().ok()?),
            Some(value) => Content::Inline(value.to_string()),
            None => Content::Inline(rich_text(cell.child("is")?)),
        };
        Some(Found { row, column, content, place: cell.source().span().range() })
    })
}

/// `indexes` says which are wanted.
pub(super) fn shared_strings(bytes: &[u8], indexes: &[usize]) -> HashMap<usize, String> {
    let text = Text::decode_part(bytes, PartId::default());
    let mut strings: HashMap<_, _> = indexes.iter().map(|&index| (index, String::new())).collect();
    for (index, source) in elements(text.as_slice(), "si").enumerate() {
        if let Some(string) = strings.get_mut(&index) {
            *string = Xml::parse(source).root().map(rich_text).unwrap_or_default();
        }
    }
    strings
}

/// Its runs joined, without the phonetic ones.
fn rich_text(string: Element<'_>) -> String {
    let runs = string.descendants().filter(|run| run.is("t") && !run.is_child_of("rPh"));
    runs.map(|run| run.text().as_slice().decode(Escape::XString).to_string()).collect()
}

/// Each element of this name up to the next one, so that no tree of the whole part is built.
fn elements<'a>(document: Slice<'a>, name: &str) -> impl Iterator<Item = Slice<'a>> {
    let root = xml::root_tag(&document)
        .map(|root| root.tag.trim_start_matches('<').split([' ', '>']).next());
    let prefix = root
        .flatten()
        .and_then(|root| root.split_inclusive(':').next().filter(|prefix| prefix.ends_with(':')));
    let opening = format!("<{}{name}", prefix.unwrap_or_default());
    let next_start = move |text: Slice<'a>| {
        let is_whole_name =
            |&at: &usize| !text[at + opening.len()..].starts_with(char::is_alphanumeric);
        text.match_indices(&opening).map(|(at, _)| at).find(is_whole_name).map(|at| text.skip(at))
    };
    let mut rest = next_start(document);
    std::iter::from_fn(move || {
        let current = rest?;
        rest = next_start(current.skip(1));
        Some(rest.map_or(current, |next| current.preceding(next)).take_at_most(LONGEST_ELEMENT))
    })
}

#[test]
fn cells_are_found_with_or_without_numbers_and_prefixes() {
    let sheet = br#"<x:worksheet><x:row r="2"><x:c r="B2" t="s"><x:v>7</x:v></x:c><x:c><x:v>1</x:v></x:c></x:row>
        <x:row><x:c r="B3"><x:is><x:r><x:t>a</x:t></x:r><x:t>&amp;</x:t></x:is></x:c></x:row><x:rowBreaks/></x:worksheet>"#;
    let found = cells(sheet, &Area::parse("B2:B9").unwrap());
    assert!(matches!(&found[..], [first, Found { row: 2, content: Content::Inline(text), .. }]
        if first.shared_index() == Some(7) && text == "a&"));
}
