//! All that the reader needs to know of each language.

use connlint_model::Language;
use connlint_source::Escape;

/// One way to write a string.
pub(super) struct Quote {
    /// With its prefix, in any letter case.
    pub open: &'static str,
    pub close: &'static str,
    /// `None` for a raw string.
    pub escape: Option<Escape>,
    /// Whether `{name}` in it is filled in.
    pub has_holes: bool,
}

pub(super) struct Grammar {
    /// The first that fits opens a string.
    pub quotes: &'static [Quote],
    /// Whether a string may go on after the end of its line, without having three quotes.
    pub has_long_strings: bool,
    pub line_comments: &'static [&'static str],
    pub block_comment: Option<(&'static str, &'static str)>,
    /// What stands between these is one name.
    pub name_brackets: &'static [(&'static str, &'static str)],
    /// What a name may have inside, beside letters, digits and `_`.
    pub name_signs: &'static [char],
    /// The operators that join texts.
    pub joins: &'static [&'static str],
    /// The operators that give a value a name: in a statement, and between brackets.
    pub assignments: &'static [&'static str],
    pub labels: &'static [&'static str],
    /// What ends a statement. With `\n` among them, `continuation` keeps a line from doing so.
    pub ends: &'static [&'static str],
    pub continuation: Option<&'static str>,
    /// Visual Basic's names have no letter case, its `=` also compares, and its calls need no
    /// brackets.
    pub is_basic: bool,
    /// Whether a brace opens a dictionary, rather than a block of statements.
    pub has_dictionaries: bool,
    /// The functions that join their arguments, each with what it puts between them.
    pub joining_functions: &'static [(&'static str, &'static str)],
}

const fn quote(open: &'static str, close: &'static str, escape: Option<Escape>) -> Quote {
    Quote { open, close, escape, has_holes: false }
}

const fn template(open: &'static str, close: &'static str, escape: Option<Escape>) -> Quote {
    Quote { open, close, escape, has_holes: true }
}

const BACKSLASH: Option<Escape> = Some(Escape::Json);
const DOUBLED: Option<Escape> = Some(Escape::DoubledQuote);

/// What an entry leaves out.
const PLAIN: Grammar = Grammar {
    quotes: &[quote("\"", "\"", BACKSLASH)],
    has_long_strings: false,
    line_comments: &[],
    block_comment: None,
    name_brackets: &[],
    name_signs: &['.'],
    joins: &["+"],
    assignments: &["="],
    labels: &[],
    ends: &[],
    continuation: None,
    is_basic: false,
    has_dictionaries: false,
    joining_functions: &[],
};

const VISUAL_BASIC: Grammar = Grammar {
    quotes: &[template("$\"", "\"", DOUBLED), quote("\"", "\"", DOUBLED)],
    line_comments: &["'", "Rem "],
    name_brackets: &[("[", "]")],
    name_signs: &['.', '!', '$'],
    joins: &["&", "+"],
    labels: &[":="],
    ends: &["\n", ":"],
    continuation: Some("_"),
    is_basic: true,
    joining_functions: &[("Concat", "")],
    ..PLAIN
};

const C_SHARP: Grammar = Grammar {
    quotes: &[
        quote("\"\"\"", "\"\"\"", None),
        template("$@\"", "\"", DOUBLED),
        template("@$\"", "\"", DOUBLED),
        template("$\"", "\"", BACKSLASH),
        quote("@\"", "\"", DOUBLED),
        quote("\"", "\"", BACKSLASH),
        quote("'", "'", BACKSLASH),
    ],
    has_long_strings: true,
    line_comments: &["//"],
    block_comment: Some(("/*", "*/")),
    labels: &["=", ":"],
    ends: &[";"],
    joining_functions: &[("Concat", "")],
    ..PLAIN
};

const PYTHON: Grammar = Grammar {
    quotes: &[
        template("f\"\"\"", "\"\"\"", BACKSLASH),
        template("f'''", "'''", BACKSLASH),
        quote("r\"\"\"", "\"\"\"", None),
        quote("r'''", "'''", None),
        quote("\"\"\"", "\"\"\"", BACKSLASH),
        quote("'''", "'''", BACKSLASH),
        template("rf\"", "\"", None),
        template("rf'", "'", None),
        template("fr\"", "\"", None),
        template("fr'", "'", None),
        template("f\"", "\"", BACKSLASH),
        template("f'", "'", BACKSLASH),
        quote("r\"", "\"", None),
        quote("r'", "'", None),
        quote("b\"", "\"", BACKSLASH),
        quote("b'", "'", BACKSLASH),
        quote("\"", "\"", BACKSLASH),
        quote("'", "'", BACKSLASH),
    ],
    line_comments: &["#"],
    labels: &["=", ":"],
    ends: &["\n", ";"],
    continuation: Some("\\"),
    has_dictionaries: true,
    ..PLAIN
};

const R: Grammar = Grammar {
    quotes: &[quote("\"", "\"", BACKSLASH), quote("'", "'", BACKSLASH)],
    has_long_strings: true,
    line_comments: &["#"],
    name_brackets: &[("`", "`")],
    name_signs: &['.', '$', ':'],
    joins: &[],
    assignments: &["<-", "<<-", "="],
    labels: &["=", "<-"],
    ends: &["\n", ";"],
    joining_functions: &[("paste0", ""), ("str_c", ""), ("paste", " ")],
    ..PLAIN
};

const PACKAGE_EXPRESSION: Grammar =
    Grammar { has_long_strings: true, name_brackets: &[("@[", "]")], assignments: &[], ..PLAIN };

const DAX: Grammar = Grammar {
    quotes: &[quote("\"", "\"", DOUBLED)],
    has_long_strings: true,
    line_comments: &["//", "--"],
    block_comment: Some(("/*", "*/")),
    name_brackets: &[("[", "]"), ("'", "'")],
    joins: &["&"],
    joining_functions: &[("CONCATENATE", "")],
    ..PLAIN
};

pub(super) fn of(language: Language) -> &'static Grammar {
    match language {
        Language::VisualBasic => &VISUAL_BASIC,
        Language::CSharp => &C_SHARP,
        Language::Python => &PYTHON,
        Language::R => &R,
        Language::PackageExpression => &PACKAGE_EXPRESSION,
        Language::Dax => &DAX,
    }
}
