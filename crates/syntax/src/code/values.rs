//! What names stand for, and what joining and a few functions make of texts.

use std::rc::Rc;

use compact_str::CompactString;
use connlint_model::Constants;
use connlint_source::{Slice, Text, contains_ignore_case, lower_case};
use foldhash::{HashMap, HashSet};

use super::grammar::Grammar;
use super::result::{Node, Value};

/// No connection string or request is longer. The pieces of a longer text are checked by
/// themselves, as are all once a module has built so many bytes.
const LONGEST_TEXT: usize = 1 << 16;
const FUEL: usize = 16 << 20;
/// What a stretch of a text's source map, or a gap, costs beside the bytes.
const STRETCH_COST: usize = 32;

/// What these change does not alter whether a text is a secret.
const PASS_THROUGH: [&str; 13] = [
    "Trim",
    "Trim$",
    "CStr",
    "str",
    "strip",
    "encode",
    "decode",
    "ToString",
    "GetBytes",
    "charToRaw",
    "URLEncode",
    "EncodeURL",
    "quote_plus",
];
/// Every program has a function of its own for base64, and says so in its name.
const BASE64_NAMES: [&str; 3] = ["base64", "b64enc", "btoa"];
const CHARACTER_FUNCTIONS: [&str; 3] = ["Chr", "Chr$", "ChrW"];
const LINE_ENDS: [(&str, &str); 4] =
    [("vbCrLf", "\r\n"), ("vbNewLine", "\r\n"), ("vbLf", "\n"), ("vbCr", "\r")];
/// The argument with which R's `paste` is told what to put between the others.
const SEPARATOR_ARGUMENT: &str = "sep";

pub(super) struct Values<'a> {
    grammar: &'static Grammar,
    constants: Option<&'a Constants>,
    /// `None` for a name whose value is not known.
    shared: HashMap<CompactString, Option<Rc<Value>>>,
    own: HashMap<CompactString, Option<Rc<Value>>>,
    /// The names that were declared outside any procedure.
    module_names: HashSet<CompactString>,
    /// The key of the current procedure's name.
    procedure: Option<CompactString>,
    fuel: usize,
}

impl<'a> Values<'a> {
    pub fn new(grammar: &'static Grammar, constants: Option<&'a Constants>) -> Self {
        Self {
            grammar,
            constants,
            shared: HashMap::default(),
            own: HashMap::default(),
            module_names: HashSet::default(),
            procedure: None,
            fuel: FUEL,
        }
    }

    /// For a second reading, which then knows what is only assigned further down.
    pub fn start_over(&mut self) {
        self.enter(None);
        self.fuel = FUEL;
    }

    /// Whether a procedure has assigned anything that another can see.
    pub fn has_shared_values(&self) -> bool {
        self.shared.values().any(Option::is_some)
    }

    pub fn enter(&mut self, procedure: Option<&str>) {
        self.procedure = procedure.map(|name| self.key(name));
        self.own = HashMap::default();
    }

    /// A parameter or a `Dim` hides what the module has under that name.
    pub fn declare(&mut self, name: &str) {
        let key = self.key(name);
        match self.procedure {
            Some(_) => _ = self.own.insert(key, None),
            None => _ = self.module_names.insert(key),
        }
    }

    /// A function's result is assigned to its name.
    pub fn assign(&mut self, name: &str, value: Option<Rc<Value>>) {
        let key = self.key(name);
        let is_shared = match &self.procedure {
            Some(procedure) => *procedure == key || self.module_names.contains(&key),
            None => true,
        };
        let scope = if is_shared && !self.own.contains_key(&key) {
            &mut self.shared
        } else {
            &mut self.own
        };
        scope.insert(key, value);
    }

    pub fn assign_result(&mut self, value: Option<Rc<Value>>) {
        if let Some(procedure) = self.procedure.clone() {
            self.assign(&procedure, value);
        }
    }

    pub fn get(&mut self, name: &str) -> Option<Rc<Value>> {
        let key = self.key(name);
        if let Some(value) = self.own.get(&key).or_else(|| self.shared.get(&key)) {
            return value.clone();
        }
        if let Some((_, line_end)) =
            LINE_ENDS.iter().find(|(other, _)| other.eq_ignore_ascii_case(name))
        {
            return Some(glue(line_end));
        }
        let constant = self.constants?.get(&name.to_lowercase())?;
        self.spend(cost(constant)).then(|| Value::new(constant.clone()))
    }

    fn key(&self, name: &str) -> CompactString {
        if self.grammar.is_basic { lower_case(name.trim_end_matches('$')) } else { name.into() }
    }

    fn spend(&mut self, size: usize) -> bool {
        let is_affordable = size <= self.fuel;
        self.fuel = self.fuel.saturating_sub(size);
        is_affordable
    }

    /// `None` where nothing of the result is known.
    pub fn join<'v>(
        &mut self,
        operands: impl Iterator<Item = Option<&'v Rc<Value>>>,
    ) -> Option<Rc<Value>> {
        let mut text = Text::default();
        let mut is_known = false;
        for operand in operands {
            let fits = |value: &&Rc<Value>| text.len() + value.text.len() <= LONGEST_TEXT;
            match operand.filter(fits).filter(|value| self.spend(cost(&value.text))) {
                Some(value) => {
                    value.is_joined.set(true);
                    text.push(value.text.as_slice());
                    is_known = true;
                }
                None => text.push_gap(),
            }
        }
        is_known.then(|| Value::new(text))
    }

    /// `target` is what a method is called on, and `written` the text between the brackets.
    pub fn call(
        &mut self,
        function: &str,
        target: Option<&Rc<Value>>,
        arguments: &[Node],
        written: Slice<'_>,
    ) -> Option<Rc<Value>> {
        let is = |name: &&str| name.eq_ignore_ascii_case(function);
        let subject = target.or_else(|| arguments.first()?.value.as_ref());
        if let Some((_, separator)) =
            self.grammar.joining_functions.iter().find(|(name, _)| is(name))
        {
            self.join_arguments(arguments, separator)
        } else if PASS_THROUGH.iter().any(is) {
            subject.cloned()
        } else if CHARACTER_FUNCTIONS.iter().any(is) {
            Some(glue(&char::from(written.trim().parse::<u8>().ok()?).to_string()))
        } else if is_base64_encoder(function) {
            let plain = subject.filter(|plain| self.spend(cost(&plain.text)))?;
            plain.is_joined.set(true);
            Some(Value::new(plain.text.as_slice().mark_as_base64()))
        } else {
            None
        }
    }

    fn join_arguments(&mut self, arguments: &[Node], usual_separator: &str) -> Option<Rc<Value>> {
        let is_separator =
            |node: &&Node| node.name.as_deref().map(Text::as_str) == Some(SEPARATOR_ARGUMENT);
        let given = arguments.iter().find(is_separator).map(|node| node.value.clone());
        let separator = given.unwrap_or_else(|| Some(glue(usual_separator)));
        let pieces = arguments.iter().filter(|node| node.name.is_none());
        let operands = pieces.flat_map(|node| [separator.as_ref(), node.value.as_ref()]);
        self.join(operands.skip(1))
    }
}

fn is_base64_encoder(function: &str) -> bool {
    let decodes = ["decode", "from"].iter().any(|word| contains_ignore_case(function, word));
    !decodes && BASE64_NAMES.iter().any(|name| contains_ignore_case(function, name))
}

fn cost(text: &Text) -> usize {
    text.len() + text.stretches() * STRETCH_COST
}

/// Text that is not written as such.
fn glue(characters: &str) -> Rc<Value> {
    let mut text = Text::default();
    text.push_glue(characters);
    Value::new(text)
}
