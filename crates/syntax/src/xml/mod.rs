//! A tree over XML that need not be well formed.
//!
//! Real files hold unquoted attributes, a bare `&`, a raw `<` in SQL, and HTML around the XML,
//! so whatever is not clearly markup stays text. Names match by local name in any letter case.
//! No entity is ever defined or fetched.

mod content;
mod markup;
mod parser;
mod tag;
mod tree;

pub use markup::{RootTag, root_tag};
pub use tree::{Element, Xml};

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::text;

    fn text_of(source: &str, name: &str) -> String {
        Xml::parse(text(source).as_slice()).first(name).unwrap().text().to_string()
    }

    #[test]
    fn what_is_not_markup_stays_text() {
        let sql = "a < 5 & b<c AND d='<region>' &nope; x<y z='1";
        assert_eq!(text_of(&format!("<r><x:Q>{sql}</x:Q><n a='1'/></r>"), "q"), sql);
    }

    #[test]
    fn entities_cdata_comments_and_nul_are_resolved() {
        assert_eq!(
            text_of("<a>&lt;&#x41;&#66;<![CDATA[&amp;<b>]]><!-- c -->\0d</a>", "a"),
            "<AB&amp;<b>d"
        );
    }

    #[test]
    fn attributes_need_neither_quotes_nor_spaces() {
        let source = text("<m a=1 p:b=\"x>&quot;\"c='3' d/>");
        let xml = Xml::parse(source.as_slice());
        let values =
            ["A", "b", "c"].map(|name| xml.root().unwrap().attribute(name).unwrap().to_string());
        assert_eq!((values, xml.damage()), (["1", "x>\"", "3"].map(String::from), None));
    }

    #[test]
    fn a_cut_off_document_keeps_its_last_text_and_attribute() {
        assert_eq!(text_of("<r><a>PWD=x", "a"), "PWD=x");
        let source = text("<r><a b=\"PWD=x");
        let xml = Xml::parse(source.as_slice());
        assert_eq!(xml.first("a").unwrap().attribute("b").unwrap().as_str(), "PWD=x");
        assert_eq!(xml.damage(), Some("the XML is cut off"));
    }

    #[test]
    fn defined_entities_are_reported_and_not_expanded() {
        let source = text("<!DOCTYPE a [<!ENTITY e \"<b>x\">]><a>&e;</a>");
        let xml = Xml::parse(source.as_slice());
        assert_eq!(xml.root().unwrap().text().as_str(), "&e;");
        assert!(xml.damage().unwrap().contains("entities"));
    }
}
