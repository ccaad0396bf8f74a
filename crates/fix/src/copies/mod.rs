//! Looks for secrets in everything that a file can be decoded to, also where no reader looks:
//! in cells, in a document's text and in what it embeds.

mod needles;

use std::collections::HashSet;
use std::io::Read;

use connlint_containers::compound::{self, Piece};
use connlint_containers::zip::Archive;
use connlint_containers::{Budget, Container, Content, tarball};
use connlint_model::{Limits, Skip};
use connlint_source::{SizedField, base64, charset};
use flate2::read::DeflateDecoder;

use needles::Needles;
pub(crate) use needles::SHORTEST_IN_A_WORD;

/// How base64 starts that spells a ZIP archive, a DataMashup, a compound file or gzip.
const PAYLOAD_STARTS: [&str; 4] = ["UEsDB", "AAAAA", "0M8R4", "H4sI"];
/// M with this has tables that are deflated, which leaves no sign at their start.
const DEFLATE_SIGN: &str = "Compression.Deflate";
/// No container is shorter in base64, nor a deflated table with a secret.
const SHORTEST_PAYLOAD: usize = 16;
/// A DataMashup and its metadata open with a version of 0, and go on with sized fields.
const MASHUP_VERSION: [u8; 4] = [0; 4];
const MASHUP_FIELDS: usize = 3;

/// The indexes of the secrets that are in the file. It fails if any of the file cannot be decoded.
pub(crate) fn find(file: &[u8], secrets: &[&str], limits: Limits) -> Result<HashSet<usize>, Skip> {
    let mut search = Search {
        needles: Needles::new(secrets)?,
        budget: &Budget::alone(limits),
        found: HashSet::new(),
    };
    search.look_into(file, 0)?;
    Ok(search.found)
}

struct Search<'a> {
    needles: Needles,
    budget: &'a Budget,
    found: HashSet<usize>,
}

impl Search<'_> {
    fn look_into(&mut self, bytes: &[u8], depth: u64) -> Result<(), Skip> {
        self.budget.limits.check_depth(depth)?;
        let inner = depth + 1;
        // A container's own bytes have its members' names, and the free space between them.
        self.found.extend(self.needles.in_bytes(bytes));
        match Container::detect(bytes) {
            Some(Container::Zip) => self.zip(bytes, inner),
            Some(Container::Compound) => self.compound_file(bytes, inner),
            Some(Container::Gzip) => {
                self.content(Content::stream(tarball::gunzip(bytes, self.budget), 0), inner)
            }
            _ => self.mashup_fields(bytes, inner).and_then(|()| self.text(bytes, inner)),
        }
    }

    fn content(&mut self, content: Content<'_>, depth: u64) -> Result<(), Skip> {
        let mut opened = content.open();
        opened.load(self.budget);
        opened.failure().map_or_else(|| self.look_into(opened.head(), depth), Err)
    }

    fn zip(&mut self, bytes: &[u8], depth: u64) -> Result<(), Skip> {
        let archive = Archive::open(bytes.to_vec().into(), self.budget);
        for entry in &archive.entries {
            self.content(archive.open_member(entry, self.budget)?, depth)?;
        }
        archive.damage.map_or(Ok(()), Err)
    }

    fn compound_file(&mut self, bytes: &[u8], depth: u64) -> Result<(), Skip> {
        let mut result = Ok(());
        compound::read(bytes.to_vec().into(), self.budget, |piece| {
            let searched = match piece {
                Piece::Stream(stream) => self.content(stream.content, depth),
                Piece::Module(module) => self.look_into(module.source.as_bytes(), depth),
            };
            result = result.clone().and(searched);
        })?;
        result
    }

    /// Only a field that is a container, or has fields again, hides anything from a plain search.
    fn mashup_fields(&mut self, bytes: &[u8], depth: u64) -> Result<(), Skip> {
        if !bytes.starts_with(&MASHUP_VERSION) {
            return Ok(());
        }
        let mut field = SizedField { offset: MASHUP_VERSION.len() };
        for _ in 0..MASHUP_FIELDS {
            let Ok(content) = field.decode(bytes) else { break };
            self.look_into(content, depth)?;
            field = field.next(content);
        }
        Ok(())
    }

    fn text(&mut self, bytes: &[u8], depth: u64) -> Result<(), Skip> {
        let text = charset::decode(bytes);
        self.found.extend(self.needles.in_text(&text));
        let has_tables = text.contains(DEFLATE_SIGN);
        let is_digit = |c: char| c.is_ascii_alphanumeric() || matches!(c, '+' | '/');
        for run in text.split(|c| !is_digit(c)).filter(|run| run.len() >= SHORTEST_PAYLOAD) {
            // A run may only look like a payload, so its damage is none of the file's.
            if PAYLOAD_STARTS.iter().any(|start| run.starts_with(start)) {
                _ = self.look_into(&base64::decode(run).bytes, depth);
            } else if has_tables {
                let deflated = base64::decode(run).bytes;
                let mut table = Vec::new();
                let limit = self.budget.limits.part_size;
                _ = DeflateDecoder::new(&deflated[..]).take(limit).read_to_end(&mut table);
                self.found.extend(self.needles.in_text(&String::from_utf8_lossy(&table)));
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use connlint_fixtures::archive::{compound, gzip, zip};
    use connlint_fixtures::office::Mashup;
    use connlint_fixtures::text::entered_data;
    use connlint_fixtures::{file, utf16, vba};

    use super::*;

    const SECRET: &str = "Tq7vB2xk";

    #[test]
    fn a_secret_is_found_in_whatever_can_be_decoded() {
        let hidden: [fn(&str) -> Vec<u8>; 8] = [
            |text| format!("<a>{}</a>", text.replace('v', "&#118;")).into(),
            |text| gzip(text.as_bytes()),
            |text| compound(&[file("Contents", utf16(text))]),
            |text| vba::project(&[("M", &format!("' Tq7v Tq7v {text}"))]),
            |text| Mashup::new(text).item(),
            |text| Mashup::new(text).in_connection_string("Q").into(),
            |text| entered_data(&format!("[[\"{text}\"]]")).into(),
            |text| format!("Basic {}", base64::encode(format!("u:{text}").as_bytes())).into(),
        ];
        for (index, hide) in hidden.iter().enumerate() {
            let has = |text| {
                let package = zip(&[file("a", zip(&[file("b", hide(text))]))]);
                !find(&package, &[SECRET], Limits::default()).unwrap().is_empty()
            };
            assert_eq!([has(SECRET), has("Tq7vB2xz")], [true, false], "{index}");
        }
    }

    #[test]
    fn a_member_that_cannot_be_read_is_an_error() {
        let limits = Limits { part_size: 4, ..Limits::default() };
        assert!(find(&zip(&[file("a", "longer")]), &[SECRET], limits).is_err());
    }
}
