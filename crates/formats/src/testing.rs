//! Runs one reader by itself, for the tests in its file.

use connlint_containers::{Budget, Opened};
use connlint_model::{Fact, Fragment};
use connlint_source::{Pair, PartId};

use crate::head::Head;
use crate::master_keys::MasterKeys;
use crate::reader::{Input, Output, Reader, Services, Siblings};

pub fn with_services<T>(test: impl FnOnce(Services<'_>) -> T) -> T {
    let is_connection_string = |text: &str| text.contains("DSN=") || text.contains("Provider=");
    test(Services {
        budget: &Budget::default(),
        keys: &MasterKeys::default(),
        is_connection_string: &is_connection_string,
    })
}

pub fn recognises(reader: &dyn Reader, name: &str, bytes: impl AsRef<[u8]>) -> bool {
    with_services(|services| reader.recognises(&Head::new(name, bytes.as_ref()), services))
}

pub fn read(reader: &dyn Reader, name: &str, bytes: impl AsRef<[u8]>) -> Output {
    read_beside(reader, name, bytes, &|_| None)
}

pub fn read_beside(
    reader: &dyn Reader,
    name: &str,
    bytes: impl AsRef<[u8]>,
    siblings: Siblings<'_>,
) -> Output {
    let file = &mut Opened::from(bytes.as_ref().to_vec());
    with_services(|services| {
        let id = PartId(0);
        reader.read(&mut Input {
            id,
            name,
            is_file: true,
            origin: None,
            is_cut_off: false,
            services,
            siblings,
            file,
        })
    })
}

impl Output {
    /// Each fragment of each item, then each formula, in a few words. Breaches of a specification
    /// are left to [`Self::violations`].
    pub fn described(&self) -> Vec<String> {
        let fragments = self.content.items.iter().flat_map(|item| &item.fragments);
        let formulas = self.content.queries.iter().flat_map(|queries| &queries.formulas);
        let formulas =
            formulas.map(|formula| format!("query {}: {}", formula.name, formula.text.trim()));
        fragments
            .filter(|fragment| constraint(fragment).is_none())
            .map(describe)
            .chain(formulas)
            .collect()
    }

    pub fn violations(&self) -> Vec<&'static str> {
        self.content.items.iter().flat_map(|item| &item.fragments).filter_map(constraint).collect()
    }

    pub fn reason(&self) -> String {
        self.damage.as_ref().map(ToString::to_string).unwrap_or_default()
    }
}

fn constraint(fragment: &Fragment) -> Option<&'static str> {
    let Fragment::Fact(stated) = fragment else { return None };
    let Fact::Violation { constraint, .. } = stated.fact else { return None };
    Some(constraint)
}

fn describe(fragment: &Fragment) -> String {
    let pair = |pair: &Pair| format!("{}={}", pair.key.as_str(), pair.value.as_str());
    let debug = format!("{fragment:?}");
    let variant = debug.split('(').next().unwrap();
    let detail = match fragment {
        Fragment::Name(text)
        | Fragment::Label(text)
        | Fragment::Provider(text)
        | Fragment::Server(text)
        | Fragment::Database(text)
        | Fragment::User(text)
        | Fragment::Account(text)
        | Fragment::Link(text)
        | Fragment::ConnectionString(text, _)
        | Fragment::Address(text, _)
        | Fragment::File(text)
        | Fragment::CommandLine(text)
        | Fragment::Body(text)
        | Fragment::Sql(text)
        | Fragment::JobSql(text)
        | Fragment::Password(text)
        | Fragment::Note(text)
        | Fragment::Markup(text)
        | Fragment::Literal(text)
        | Fragment::Detail(_, text)
        | Fragment::Directive(text, _) => text.trim().to_owned(),
        Fragment::Value(value, _) | Fragment::Scalar(value) => pair(value),
        Fragment::ConnectionPairs(pairs, _) => pairs.iter().map(pair).collect::<Vec<_>>().join(";"),
        Fragment::Expression(named) => named.1.text.to_string(),
        Fragment::Unused(inner) | Fragment::Late(inner) | Fragment::Commented(inner) => {
            inner.iter().map(describe).collect::<Vec<_>>().join(", ")
        }
        Fragment::Fact(stated) => return format!("{:?}", stated.fact),
        _ => return debug,
    };
    format!("{variant}({detail})")
}
