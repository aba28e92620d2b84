//! The elements and attributes of an XML text, with their places.

use std::ops::Range;

use murec_runtime::machine::place::{FileId, Span};
use roxmltree::{Document, Node, ParsingOptions};

use crate::front::notations::Read;
use crate::front::source::Diagnostic;
use crate::front::source::limits::{MAX_ARITY, MAX_NESTING, MAX_TOKENS};
use crate::front::syntax::form::Word;

#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub text: &'a str,
    pub file: FileId,
}

impl<'a> Source<'a> {
    fn span(self, range: Range<usize>) -> Span {
        Span { file: self.file, start: range.start as u32, end: range.end as u32 }
    }

    pub fn parse(self) -> Read<Document<'a>> {
        self.check_limits()?;
        let options =
            ParsingOptions { allow_dtd: true, nodes_limit: MAX_TOKENS as u32, ..ParsingOptions::default() };
        Document::parse_with_options(self.text, options).map_err(|error| {
            let place = error.pos();
            let line: usize =
                self.text.split_inclusive('\n').take(place.row as usize - 1).map(str::len).sum();
            let column: usize =
                self.text[line..].chars().take(place.col as usize - 1).map(char::len_utf8).sum();
            let offset = match error {
                roxmltree::Error::UnexpectedEndOfStream | roxmltree::Error::UnclosedRootNode => {
                    self.text.trim_end().len()
                }
                _ => line + column,
            };
            let cause = error.to_string().replace(&format!(" at {place}"), "");
            let report =
                Diagnostic::error(self.span(offset..offset), format!("this is no well-formed XML: {cause}"));
            Box::new(if matches!(error, roxmltree::Error::NodesLimitReached) {
                report.at_limit()
            } else {
                report
            })
        })
    }

    /// Refuses what the XML parser would recurse on too deeply, take quadratic time for, or expand.
    fn check_limits(self) -> Read<()> {
        let (mut offset, mut depth) = (0, 0usize);
        while let Some(start) = self.text[offset..].find('<').map(|found| offset + found) {
            let (rest, here) = (&self.text[start..], self.span(start..start + 1));
            let past = |end: &str| {
                start + rest[2.min(rest.len())..].find(end).map_or(rest.len(), |at| 2 + at + end.len())
            };
            let unparsed = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
            if rest.starts_with("<!ENTITY") {
                let error = Diagnostic::error(here, "entities are not read");
                return Err(error.help("write the entity's text where it is used").into());
            } else if let Some((_, end)) = unparsed.into_iter().find(|(opening, _)| rest.starts_with(opening))
            {
                offset = past(end);
                continue;
            }
            let (length, values) = tag(rest);
            if rest.starts_with("</") {
                depth = depth.saturating_sub(1);
            } else if !rest.starts_with("<!") && !rest[..length].ends_with("/>") {
                depth += 1;
            }
            if depth > MAX_NESTING || values > MAX_ARITY {
                let message =
                    format!("elements may nest {MAX_NESTING} levels deep, and have {MAX_ARITY} attributes");
                return Err(Diagnostic::error(here, message).at_limit().into());
            }
            offset = start + length;
        }
        Ok(())
    }

    pub fn start_tag(self, node: Node) -> Span {
        let start = node.range().start;
        self.span(start..start + tag(&self.text[start..]).0)
    }

    pub fn root<'d>(self, document: &'d Document<'a>, name: &'static str) -> Read<Node<'d, 'a>> {
        let root = document.root_element();
        self.position(root, &[name]).map(|_| root)
    }

    /// Which of `names` an element has.
    fn position(self, node: Node, names: &[&'static str]) -> Read<usize> {
        let own = node.tag_name().name();
        names.iter().position(|name| name.eq_ignore_ascii_case(own)).ok_or_else(|| {
            let expected = names.iter().map(|name| format!("<{name}>")).collect::<Vec<_>>().join(" or ");
            Diagnostic::error(self.start_tag(node), format!("expected {expected}, but found <{own}>")).into()
        })
    }

    /// The children of `node`, each of which must have another of `names`.
    pub fn parts<'d, 'i, const N: usize>(
        self,
        node: Node<'d, 'i>,
        names: [&'static str; N],
    ) -> Read<[Option<Node<'d, 'i>>; N]> {
        let mut parts = [None; N];
        for child in node.children().filter(Node::is_element) {
            let position = self.position(child, &names)?;
            if let Some(first) = parts[position].replace(child) {
                let error = Diagnostic::error(
                    self.start_tag(child),
                    format!("this is a second <{}>", names[position]),
                );
                return Err(error.note(self.start_tag(first), "the first is here").into());
            }
        }
        Ok(parts)
    }

    pub fn required<'d, 'i>(self, part: Option<Node<'d, 'i>>, whole: Node, name: &str) -> Read<Node<'d, 'i>> {
        let message = || format!("this <{}> has no <{name}>", whole.tag_name().name());
        part.ok_or_else(|| Diagnostic::error(self.start_tag(whole), message()).into())
    }

    /// The children of `list`, which must all have this name.
    pub fn items<'d, 'i>(self, list: Node<'d, 'i>, name: &'static str) -> Read<Vec<Node<'d, 'i>>> {
        list.children()
            .filter(Node::is_element)
            .map(|item| self.position(item, &[name]).map(|_| item))
            .collect()
    }

    pub fn attribute(self, node: Node, name: &str) -> Read<Word> {
        let found = node.attributes().find(|attribute| attribute.name().eq_ignore_ascii_case(name));
        let message = || format!("this <{}> has no attribute `{name}`", node.tag_name().name());
        let attribute = found.ok_or_else(|| Diagnostic::error(self.start_tag(node), message()))?;
        let range = attribute.range();
        let quote = self.text[range.clone()].find(['"', '\'']).map_or(0, |quote| quote + 1);
        Ok(Word {
            text: attribute.value().trim().to_owned(),
            span: self.span(range.start + quote..range.end - 1),
        })
    }

    pub fn content(self, node: Node) -> Word {
        let text: String = node.descendants().filter(Node::is_text).filter_map(|part| part.text()).collect();
        Word { text: text.trim().to_owned(), span: self.span(node.range()) }
    }
}

/// The length of the tag that `text` begins with, and how many quoted values it has.
fn tag(text: &str) -> (usize, usize) {
    let (mut quote, mut values) = (None, 0);
    for (offset, byte) in text.bytes().enumerate().skip(1) {
        match (quote, byte) {
            (None, b'>') => return (offset + 1, values),
            (None, b'<') => return (offset, values),
            (None, b'"' | b'\'') => (quote, values) = (Some(byte), values + 1),
            (Some(opening), _) if opening == byte => quote = None,
            _ => {}
        }
    }
    (text.len(), values)
}
