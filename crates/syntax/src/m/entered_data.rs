//! JSON that a query spells out. Power Query's Enter Data keeps a typed table so: as rows of JSON,
//! deflated and in base64.

use std::io::Read;
use std::rc::Rc;

use connlint_source::{Text, base64};
use flate2::read::DeflateDecoder;
use foldhash::HashMap;

use super::evaluate::{Evaluator, LONGEST_TEXT};
use super::value::{SlotId, Value};
use crate::json::{self, Json};

/// So many bytes of JSON count as one cell.
const BYTES_PER_CELL: usize = 32;
/// Deeper values are unknown.
const DEEPEST: usize = 8;
const TOO_MUCH_DATA: &str =
    "has more entered data than is read (1 MiB a table, 400,000 cells a file)";

/// Where a JSON text comes from.
enum Source<'a> {
    /// A literal, which is checked as a whole.
    Written,
    /// Enter Data, which is checked string by string. All its strings have the same place, so those
    /// that are alike share one slot.
    Inflated(HashMap<&'a str, SlotId>),
}

impl Evaluator<'_> {
    /// `Binary.Decompress`. No byte of the result has a place of its own, so all of it stands for
    /// the whole literal.
    pub fn inflate(&mut self, encoded: &Rc<Text>) -> Option<Value> {
        self.pay_for_data(encoded.len() / BYTES_PER_CELL)?;
        let deflated = base64::decode(encoded).bytes;
        let limit = LONGEST_TEXT.min((self.row_fuel + 1) * BYTES_PER_CELL);
        let mut plain = Vec::new();
        let read = DeflateDecoder::new(&deflated[..]).take(limit as u64).read_to_end(&mut plain);
        self.pay_for_data(plain.len() / BYTES_PER_CELL)?;
        // Connectors keep images and other files in the same way.
        let plain = String::from_utf8(plain).ok().filter(|_| read.is_ok())?;
        if plain.len() == limit {
            self.stop(TOO_MUCH_DATA);
        }
        Some(Value::Inflated(Rc::new(Text::derived(plain, encoded.span()))))
    }

    /// `Json.Document`.
    pub fn parse_json(&mut self, argument: &Value) -> Option<Value> {
        let (text, mut source) = match argument {
            Value::Inflated(text) => (text, Source::Inflated(HashMap::default())),
            written => (written.text().filter(|_| !written.is_fetched())?, Source::Written),
        };
        let is_inflated = matches!(source, Source::Inflated(_));
        let pay = if is_inflated { Self::pay_for_data } else { Self::pay_for_cells };
        pay(self, text.len() / BYTES_PER_CELL)?;
        let json = Json::parse(text.as_slice());
        pay(self, json.values().count())?;
        let document = self.json_value(json.root()?, &mut source, 0);
        Some(self.as_cells(&document))
    }

    /// Nothing else sees what is compressed, so it is never left out without a word.
    fn pay_for_data(&mut self, cells: usize) -> Option<()> {
        let paid = self.pay_for_cells(cells);
        if paid.is_none() {
            self.stop(TOO_MUCH_DATA);
        }
        paid
    }

    fn json_scalar(&mut self, value: json::Value<'_>, source: &Source<'_>) -> Option<Value> {
        let text = Rc::new(value.scalar()?);
        Some(match source {
            Source::Written => Value::Scalar(text),
            Source::Inflated(_) => self.text(text, false),
        })
    }

    fn json_slot<'a>(
        &mut self,
        value: json::Value<'a>,
        source: &mut Source<'a>,
        depth: usize,
    ) -> SlotId {
        let string = value.written_string();
        if let (Source::Inflated(slots), Some(string)) = (&*source, string)
            && let Some(&slot) = slots.get(string)
        {
            return slot;
        }
        let inner = self.json_value(value, source, depth);
        let slot = self.known_slot(inner);
        if let (Source::Inflated(slots), Some(string)) = (source, string) {
            slots.insert(string, slot);
        }
        slot
    }

    fn json_value<'a>(
        &mut self,
        value: json::Value<'a>,
        source: &mut Source<'a>,
        depth: usize,
    ) -> Value {
        if let Some(scalar) = self.json_scalar(value, source) {
            return scalar;
        }
        let Some(first) = value.children().next().filter(|_| depth < DEEPEST) else {
            return Value::Unknown;
        };
        let mut slot_of = |child| self.json_slot(child, source, depth + 1);
        if first.has_key("") {
            return Value::List(Rc::new(value.children().map(slot_of).collect()));
        }
        let fields = value.children().map(|child| (Rc::new(child.key()), slot_of(child)));
        Value::Record(Rc::new(fields.collect()))
    }
}
