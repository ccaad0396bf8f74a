use connlint_model::{Code, Language};

use super::*;
use crate::testing::text;

fn shown(text: &connlint_source::Text) -> String {
    let pieces = text.as_slice().split_at_gaps();
    pieces.iter().map(|piece| piece.as_str()).collect::<Vec<_>>().join("?")
}

fn describe(node: &Node, found: &mut Vec<String>) {
    if let (Some(name), Some(value)) = (&node.name, node.text()) {
        found.push(format!("{}={}", name.as_str(), shown(value)));
    }
    if let Some(function) = node.function.as_ref().filter(|_| !node.children.is_empty()) {
        let arguments = node.children.iter().map(|child| child.text().map_or("?".into(), shown));
        found.push(format!("{}({})", function.as_str(), arguments.collect::<Vec<_>>().join(",")));
    }
    node.children.iter().for_each(|child| describe(child, found));
}

/// Each named value and each call, with `?` for a gap.
fn found(language: Language, source: &str) -> Vec<String> {
    let mut found = Vec::new();
    for procedure in read(&Code::new(language, text(source))) {
        procedure.nodes.iter().for_each(|node| describe(node, &mut found));
    }
    found
}

fn basic(source: &str) -> Vec<String> {
    found(Language::VisualBasic, source)
}

#[test]
fn constants_are_joined_across_a_continuation_and_the_rest_is_a_gap() {
    let source = "Private Const A As String = \"x\"\"\" ' \"no\"\r\nb$ = a & _\r\n  Chr(59) + InputBox(q): B = b & \"z\"";
    assert_eq!(basic(source), ["A=x\"", "b$=x\";?", "B=x\";?z"]);
}

#[test]
fn a_call_needs_no_brackets_and_its_arguments_keep_their_places() {
    assert_eq!(basic("With c: .Open x, , \"p\", Mode:=\"m\""), ["Open(?,?,p,m)", "Mode=m"]);
    assert_eq!(basic("Dim c As New Link(\"a\")"), ["Link(a)"]);
    assert_eq!(basic("c.Properties(\"Password\") = \"p\""), ["Password=p"]);
}

#[test]
fn a_comparison_assigns_nothing() {
    assert_eq!(basic("If a = \"x\" And b = \"y\" Then c = \"1\" Else d = (e = \"z\")"), ["c=1"]);
    assert!(found(Language::Python, "if a == 'x': f(b != 'y')").is_empty());
}

#[test]
fn a_procedure_has_its_own_names_and_sees_those_of_the_module() {
    let source = "Dim m\nSub A(p)\n x = m & p & F() & l\nEnd Sub\nFunction F\n F = \"f\": m = \"m\": l = \"l\": p = \"p\"\nEnd Function";
    assert_eq!(basic(source)[0], "x=m?f?");
    let procedures = read(&Code::new(Language::VisualBasic, text(source)));
    let names: Vec<_> = procedures.iter().map(|procedure| procedure.name.as_deref()).collect();
    assert_eq!(names, [None, Some("A"), Some("F")]);
}

#[test]
fn python_has_templates_dictionaries_and_strings_side_by_side() {
    let source = "a = r'\\n' # 'no'\nb = f\"{a}{{{c}}}\"\nf(('x'\n 'y'), h={'k': a.strip()})\nh['j'] = '''1\n'''";
    assert_eq!(found(Language::Python, source), ["a=\\n", "b=\\n{?}", "f(xy,?)", "k=\\n", "j=1\n"]);
}

#[test]
fn r_pastes_and_c_sharp_appends() {
    assert_eq!(found(Language::R, "a <- 'x'\nb = paste(a, c, sep = ';')")[..2], ["a=x", "b=x;?"]);
    let source = "class P { void M() { /* \"no\" */ string a = @\"x\\\"; a += $\"{a}y\"; } }";
    assert_eq!(found(Language::CSharp, source), ["a=x\\", "a=x\\x\\y"]);
}

#[test]
fn an_expression_is_one_node_with_the_files_constants() {
    let constants = [("@[user::a]".to_owned(), text("1"))].into();
    let source = text(r#""x\"" + @[User::A] + (DT_WSTR, 4) @[User::B] + "y""#);
    let code = Code {
        constants: Some(std::sync::Arc::new(constants)),
        ..Code::new(Language::PackageExpression, source)
    };
    assert_eq!(shown(read(&code)[0].nodes[0].text().unwrap()), "x\"1?y");
    assert_eq!(found(Language::Dax, "VAR a = \"x\" & 'T \"'[c] -- \"no\"\nRETURN a"), ["a=x?"]);
}

#[test]
fn every_branch_of_a_reports_expression_is_taken_in() {
    let source = text(r#""a=""x""" & ";b=" + IIf(c, "1", "2") & ";c""#);
    let joined = literals_with_gaps(Language::VisualBasic, source.as_slice());
    assert_eq!(shown(&joined), "a=\"x\";b=?1?2?;c");
}

#[test]
fn no_depth_or_stray_bracket_hides_a_literal() {
    let deep = format!("{}f(p = 'x')", "([".repeat(100_000));
    assert!(!read(&Code::new(Language::Python, text(&deep)))[0].nodes.is_empty());
    assert_eq!(basic("f(a\n) ) b = \"x\""), ["b=x"]);
}
