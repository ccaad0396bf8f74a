use connlint_model::Formula;

use super::*;
use crate::testing;

fn analysed(text: &str) -> Folded {
    let formulas = [Formula { name: "Q".into(), text: testing::text(text) }];
    fold(&formulas, |name| name == "Sink.Call", Cells::Unknown, &|_| {})
}

/// The first argument of each `Sink.Call`, with `?` for a gap and bars around base64.
fn received(text: &str) -> Vec<String> {
    fn shown(argument: &Argument) -> String {
        match argument {
            Argument::Text(text) if text.as_slice().has_base64() => format!("|{}|", text.as_str()),
            Argument::Text(text) => {
                let pieces = text.as_slice().split_at_gaps();
                pieces.iter().map(|piece| piece.as_str()).collect::<Vec<_>>().join("?")
            }
            Argument::Either(all) => all.iter().map(shown).collect::<Vec<_>>().join(" or "),
            _ => "?".into(),
        }
    }
    analysed(text).calls.iter().map(|call| shown(&call.arguments[0])).collect()
}

fn problems(text: &str) -> Vec<(String, &'static str)> {
    analysed(text)
        .queries
        .into_iter()
        .filter_map(|query| Some((query.name, query.problem?)))
        .collect()
}

#[test]
fn the_whole_grammar_parses_without_recovery() {
    let text = r##"[Version="1"] section S; [Description="d"] shared #"a b" = let
        t = type table [A = nullable text, optional B = {number}], f = type function (x as any) as text,
        g = (x as nullable text, optional y) as list => {1..3, -.5e+3, 0xFF}, r = [1st name = 1, if = 2][[if]]?,
        h = each try [Sales Amount]? ?? _{0}? otherwise error "x", i = try 1 catch (e) => ...,
        j = if not (1 is number) and 2 <> 3 then #date(1, 2, 3) else if true then @j else S!c as text
    in #!"raw" meta [A = 1]; c = #table({}, {}); // end"##;
    assert_eq!(problems(text), []);
}

#[test]
fn escapes_are_decoded() {
    assert_eq!(received(r##"Sink.Call("a""#(cr,lf)#(0041)#(#)(x)\")"##), ["a\"\r\nA#(x)\\"]);
}

#[test]
fn values_fold_through_steps_fields_queries_and_functions() {
    let text = r#"section S; shared A = "a" meta [IsParameterQuery=true]; shared R = [x = y & "c", y = "b"];
        shared F = (p) => p & "e"; shared Q = let s = Sink.Call(A & R[x] & F(d) & Cell()), d = {"d"}{0} in s;"#;
    assert_eq!(received(text), ["abcde?"]);
}

#[test]
fn the_innermost_name_wins_and_a_step_does_not_see_itself() {
    let text = r#"section S; shared P = "outer"; shared A = let P = P & "+" in Sink.Call(P);
        shared B = (P) => Sink.Call(P); shared C = Sink.Call([P = P][P]);"#;
    assert_eq!(received(text), ["outer+", "?", "outer"]);
}

#[test]
fn library_functions_fold() {
    for (expr, expected) in [
        (r#"Text.Combine({"a", null, X, "b"}, ";")"#, "a;?;b"),
        (r#"Binary.ToText(Text.ToBinary("u:" & "p"), BinaryEncoding.Base64)"#, "|u:p|"),
        (r#"Uri.BuildQueryString([a = "x&y", b = X])"#, "a=x%26y&b=?"),
        (r#"Json.FromValue([a = "x""y"])"#, r#"{"a":"x\"y",},"#),
        (r##"Text.Format("#{0}-#{1}", {"a", X})"##, "a-?"),
        (r#"Text.Replace("p=$", "$", "v")"#, "p=v"),
        (r#""p=" & (if X then "a" else "b")"#, "p=a or p=b"),
    ] {
        assert_eq!(received(&format!("Sink.Call({expr})")), [expected]);
    }
}

#[test]
fn a_broken_query_hides_no_other() {
    for broken in ["let a = (1, in", "\"never closed", "/* never closed", "1 ] 2"] {
        let text = format!("section S;\nshared Bad = {broken};\nshared Good = Sink.Call(\"x\");\n");
        assert_eq!(received(&text), ["x"], "{broken}");
        assert_eq!(problems(&text), [("Bad".to_owned(), "has a syntax error")], "{broken}");
    }
}

#[test]
fn cycles_end_quietly_and_runaway_text_ends_with_a_reason() {
    assert_eq!(received(r#"section S; A = B & "a"; B = A; C = Sink.Call(A);"#), ["?a"]);
    let steps: String = (0..80).map(|n| format!(", s{} = s{n} & s{n}", n + 1)).collect();
    let text = format!(r#"section S; A = let s0 = "ab"{steps} in s80; B = Sink.Call("p" & "q");"#);
    assert!(problems(&text)[0].1.contains("1 MiB"));
    assert_eq!(received(&text), ["pq"]);
}

#[test]
fn commented_out_code_is_folded_too() {
    let analysis = analysed("let a = 1\n// , s = Sink.Call(\"x\" &\n//   \"y\")\nin a");
    assert!(matches!(&analysis.calls[..], [call] if call.context.commented));
}

/// One or more for each production of the specification's consolidated grammar.
const VALID: &[&str] = &[
    "type function (a as text, optional b as nullable number) as text meta [A = 1]",
    "type function () as nullable table meta [A = 1]",
    "type function (a as (type text meta [B = {1}])) as Table.Type meta [A = 1]",
    "type function () as (type table meta [A = 1])",
    "type function () as table [a = text] meta [A = 1]",
    "type function () as function (a as any) as {text} meta R",
    "type nullable function () as any meta R",
    "{type function, type table, type type, type null, type anynonnull meta R}",
    "{type [], type [...], type [a, optional b c = text, ...], type {{nullable text}}}",
    "{type table [], type table Row, type table (Row), type table @Row, type table Type.Of(R)}",
    "{type nullable Types[a]?, type nullable S!T, type nullable nullable text, type (T)}",
    "if T = type table then type text else type table meta R",
    "try type table catch (e) => type text",
    "[in = 1, in stock = 2, let = 3, each one = 4, type = 5, a.b c.1 = 6, 1st = 7, 2e = 8, #\"]\" = 9]",
    "{R[in], R[in stock]?, R[[a], [b c]]?, [a], [a]?, [[a]], L{0}?, F()(){0}[a], []}",
    "if 1=1and 2=2then 1else 0XFF+1E-3-.5",
    "{#infinity, #nan, #sections, #shared, #binary({}), #duration(0, 0, 0, 1), #!\"a\"\"b\"}",
    "a or b and not c is nullable null",
    "a as nullable type as any is function",
    "- + - a * b / c & d <= e <> f ?? g",
    "{() => ..., (a, optional b as nullable text) as type => a, each each _, (#\"a b\") => @#\"a b\"}",
    "{error [Reason = \"r\"], try error \"e\" otherwise 1, try 1 catch () => 2, (try 1)[Value]}",
    "let optional = 1, nullable = 2, table = 3, catch = 4, größe = 5 in {optional..table}",
];

#[test]
fn each_production_of_the_grammar_parses_alone_and_in_a_section() {
    for expr in VALID {
        assert_eq!(problems(expr), [], "{expr}");
        assert_eq!(
            problems(&format!("section S; A = {expr}; [B = 1] shared C = {expr};")),
            [],
            "{expr}"
        );
    }
}

#[test]
fn a_broken_type_is_an_error_and_a_literal_in_a_type_is_kept() {
    for broken in ["type", "type function (a as text", "type function () as", "type [a = text"] {
        assert_eq!(problems(broken).len(), 1, "{broken}");
    }
    let folded = analysed(r#"type function (a as (type text meta [Sample = "kept"])) as any"#);
    assert_eq!(folded.loose[0].1.as_str(), "kept");
}

#[test]
fn every_value_of_a_format_and_every_suggestion_is_read() {
    let values = format!("{{{}\"last\"}}", "X, ".repeat(99));
    assert_eq!(received(&format!("Sink.Call(Text.Format(\"p=#{{99}}\", {values}))")), ["p=last"]);
    let folded = analysed(&format!("let P = null meta [List = {values}] in P"));
    assert!(folded.variables.iter().any(|variable| variable.value.as_str() == "last"));
}
