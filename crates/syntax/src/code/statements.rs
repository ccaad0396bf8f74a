//! Reads statements loosely: whatever is not understood only ends an expression.

use connlint_model::Code;

use super::expressions::Operand;
use super::grammar;
use super::lexer::Kind;
use super::parser::Parser;
use super::result::{Node, Procedure};
use super::values::Values;

const APPENDS: &[&str] = &["+=", "&="];

/// Visual Basic's keywords, by what follows them.
const BEFORE_PROCEDURE: &[&str] = &["Sub", "Function", "Property"];
const BEFORE_ACCESSOR: &[&str] = &["Get", "Let", "Set"];
const BEFORE_DECLARATION: &[&str] = &["Dim", "Const", "Static", "Private", "Public", "Global"];
const BEFORE_CONDITION: &[&str] = &["If", "ElseIf", "While", "Until", "Case"];
const BEFORE_STATEMENT: &[&str] = &[
    "Then",
    "Else",
    "Set",
    "Let",
    "Call",
    "Do",
    "Loop",
    "With",
    "Using",
    "Friend",
    "Shared",
    "Protected",
];

/// All the code outside procedures comes first.
pub fn read(code: &Code) -> Vec<Procedure> {
    let grammar = grammar::of(code.language);
    let source = code.text.as_slice();
    let mut values = Values::new(grammar, code.constants.as_deref());
    let procedures = Parser::new(grammar, source, &mut values).module();
    // A procedure may use what one further down assigns.
    if procedures.len() > 1 && values.has_shared_values() {
        values.start_over();
        return Parser::new(grammar, source, &mut values).module();
    }
    procedures
}

impl<'a> Parser<'a, '_, '_> {
    pub fn module(mut self) -> Vec<Procedure> {
        while self.next.is_some() {
            self.statement();
            self.eat(self.grammar.ends);
        }
        self.procedures
    }

    fn keep(&mut self, node: Node) {
        if node.has_text() {
            self.procedures[self.current].nodes.push(node);
        }
    }

    fn statement(&mut self) {
        let mut declares = false;
        while !self.at_end_of_statement() {
            if self.eat_keyword(&["End", "Exit", "Declare"]) {
                self.leave();
            } else if self.eat_keyword(BEFORE_PROCEDURE) {
                self.procedure();
            } else if self.eat_keyword(BEFORE_DECLARATION) {
                declares = true;
            } else if self.eat_keyword(BEFORE_CONDITION) {
                self.condition();
            } else if self.eat_keyword(&["Return"]) {
                let result = self.expression().node;
                self.values.assign_result(result.value.clone());
                self.keep(result);
            } else if !self.eat_keyword(BEFORE_STATEMENT) {
                let node = self.clause(declares);
                self.keep(node);
            }
        }
    }

    /// The keyword after `End`, `Exit` or `Declare` opens no procedure.
    fn leave(&mut self) {
        self.eat_keyword(&["PtrSafe"]);
        self.eat_keyword(BEFORE_PROCEDURE);
    }

    /// It lasts until the next one, since only comments can stand between the two.
    fn procedure(&mut self) {
        self.eat_keyword(BEFORE_ACCESSOR);
        let Some(name) = self.next.filter(|token| matches!(token.kind, Kind::Word)) else { return };
        self.procedures.push(Procedure { name: Some(name.text.to_text()), ..Procedure::default() });
        self.current = self.procedures.len() - 1;
        self.values.enter(Some(&name.text));
        self.advance();
        self.eat(&["("]);
        while !self.at_end_of_statement() {
            let parameter = self.clause(true);
            self.keep(parameter);
        }
    }

    fn condition(&mut self) {
        while !self.at_end_of_statement() && !self.eat_keyword(&["Then"]) {
            let node = self.item(&[]);
            self.keep(Node { value: None, ..node });
        }
    }

    /// An assignment, a call or any other expression. It always moves on.
    fn clause(&mut self, declares: bool) -> Node {
        let target = self.expression();
        if let Some(variable) = target.variable.filter(|_| declares) {
            self.values.declare(&variable);
        }
        if self.eat_keyword(&["As"]) {
            let made = self.type_name();
            self.keep(made);
        }
        if self.sees(self.grammar.assignments) || self.sees(APPENDS) {
            return self.assignment(target);
        }
        let has_arguments =
            self.next.is_some_and(|token| matches!(token.kind, Kind::Word | Kind::String(_)));
        if self.grammar.is_basic && has_arguments && !declares && target.variable.is_some() {
            return Node {
                function: target.name(),
                children: self.items(false),
                ..Node::default()
            };
        }
        self.compared(target.node)
    }

    /// After `As`. `New` may pass arguments.
    fn type_name(&mut self) -> Node {
        self.eat_keyword(&["New"]);
        Node { value: None, ..self.operand().node }
    }

    fn assignment(&mut self, target: Operand<'a>) -> Node {
        let appends = self.sees(APPENDS);
        self.advance();
        let mut node = self.expression().node;
        node = self.compared(node);
        if appends {
            node.value =
                self.values.join([target.node.value.as_ref(), node.value.as_ref()].into_iter());
        }
        if let Some(variable) = target.variable {
            self.values.assign(&variable, node.value.clone());
        }
        Node { name: target.name(), ..node }
    }
}
