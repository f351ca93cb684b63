//! Reads the tags of a struct and of its members, which are the attributes of `#[bitfield]`.

use super::model::Scope;
use super::value::Evaluator;
use super::words::{Mistake, Words};
use super::{DocTag, Project};
use crate::files::draft::{Field, Group, Spanned, Word};
use crate::files::report::{Problem, Span, brief, one_of};
use evm_bitfield_core::{Abi, Arithmetic, CAbi, CPacking, Number, Order, Position, Rounding};
use std::ops::Range;

/// Each tag of a member, and its arguments.
pub(super) const MEMBER_TAGS: [(&str, &str); 12] = [
    ("bits", " 14`, or `@custom:bits 4..16"),
    ("at", " 4, 12"),
    ("range", " 1..=10_000"),
    ("scale", " 1e11`, or `@custom:scale 1e11, round = down"),
    ("bias", " 500_000"),
    ("float", " exponent = 8`, or `@custom:float exponent = 8, round = down"),
    ("inverted", ""),
    ("zero-means", " 0xffff"),
    ("ops", " add, sub"),
    ("whole-bytes", ""),
    ("align", " 4"),
    ("packed", ""),
];
const OPTIONS: [&str; 6] = ["order", "ops", "group", "packing", "pack", "packed"];

/// Reads the text of one tag.
pub(super) struct TagReader<'a> {
    evaluator: &'a Evaluator<'a>,
    scope: Scope,
    tag: &'a DocTag,
    words: Words<'a>,
    /// Where the tag's text starts among the texts of the project.
    base: usize,
}

/// A mistake in a tag's own words gets an example as its help.
enum Refusal {
    Syntax(Mistake),
    Value(Problem),
}

impl From<Mistake> for Refusal {
    fn from(mistake: Mistake) -> Self {
        Self::Syntax(mistake)
    }
}

type Read<T> = Result<T, Refusal>;

/// The name of the word that a struct's tag declares, before anything else is read.
pub(super) fn word_name(project: &Project, scope: Scope, tag: &DocTag) -> Option<Spanned<String>> {
    let name = Words::new(&tag.text).name("").ok()?;
    let span = project.span(scope.file, tag.span.end + name.start..tag.span.end + name.end);
    Some(Spanned::new(&tag.text[name], span))
}

impl<'a> TagReader<'a> {
    pub(super) fn new(evaluator: &'a Evaluator<'a>, scope: Scope, tag: &'a DocTag) -> Self {
        let base = evaluator.project[scope.file].base + tag.span.end;
        Self { evaluator, scope, tag, words: Words::new(&tag.text), base }
    }

    /// `Name is uint256, order = "msb"`.
    pub(super) fn word(mut self) -> Result<Word, Problem> {
        let word = self.read_word();
        self.conclude(word, "write it as in `@custom:bitfield Delta is int256, order = \"msb\"`")
    }

    /// Applies the tag to a member.
    pub(super) fn member(mut self, field: &mut Field) -> Result<(), Problem> {
        let name = self.tag.name.as_str();
        let Some((_, example)) = MEMBER_TAGS.iter().find(|(known, _)| *known == name) else {
            let span = self.evaluator.project.span(self.scope.file, self.tag.span.clone());
            let names = MEMBER_TAGS.map(|(name, _)| name);
            let problem =
                Problem::new(span, format!("a member cannot take `@custom:{}`", brief(name)));
            let near = self.evaluator.speller.near(name, names);
            return Err(problem.help(format!("its tags are {}", one_of(names))).suggest(near));
        };
        let read =
            self.read_member(field).and_then(|()| Ok(self.words.finish("the end of the tag")?));
        self.conclude(read, &format!("write it as in `@custom:{name}{example}`"))
    }

    fn conclude<T>(&self, read: Read<T>, help: &str) -> Result<T, Problem> {
        read.map_err(|refusal| match refusal {
            Refusal::Syntax(mistake) if mistake.help.is_none() => {
                mistake.help(help).into_problem(self.base)
            }
            Refusal::Syntax(mistake) => mistake.into_problem(self.base),
            Refusal::Value(problem) => problem,
        })
    }

    fn span(&self, range: Range<usize>) -> Span {
        Span::new(self.base + range.start, self.base + range.end)
    }

    fn read_word(&mut self) -> Read<Word> {
        let name = self.words.name("the name of the word")?;
        let mut word = Word { base: Spanned::new(256u32, self.span(name)), ..Word::default() };
        if self.words.eat("is") {
            let bits = self.words.peek().strip_prefix("uint").map(str::parse::<u32>);
            (word.base.value, word.abi) = match (self.words.peek(), bits) {
                ("bytes32", _) => (256, Abi::Bytes32),
                ("int256" | "int", _) => (256, Abi::Int256),
                ("uint", _) => (256, Abi::Uint),
                (_, Some(Ok(bits))) => (bits, Abi::Uint),
                _ => return Err(self.words.expected("`uintN`, `bytes32` or `int256`").into()),
            };
            let written = self.words.take();
            word.base.span = self.span(written);
        }
        let (mut seen, mut abi, mut pack) = (Vec::<(&str, Range<usize>)>::new(), None, None);
        while self.words.eat(",") {
            let key = self.words.peek();
            if !OPTIONS.contains(&key) {
                return Err(self.words.expected(&one_of(OPTIONS)).into());
            }
            let span = self.words.take();
            if seen.iter().any(|(earlier, _)| *earlier == key) {
                return Err(Mistake::new(span, format!("`{key}` is given twice"))
                    .help("remove one")
                    .into());
            }
            seen.extend((key != "group").then_some((key, span)));
            match key {
                "order" => word.order = self.choice([("lsb", Order::Lsb), ("msb", Order::Msb)])?,
                "packing" => {
                    abi = Some(self.choice([("itanium", CAbi::Itanium), ("msvc", CAbi::Msvc)])?)
                }
                "pack" => {
                    pack = Some(
                        self.words
                            .expect("=")
                            .map_err(Refusal::from)
                            .and_then(|()| self.count())?,
                    )
                }
                "ops" => word.ops = self.bracketed(["(", ")"], Self::arithmetic)?,
                "group" => {
                    word.groups.extend(self.bracketed(["(", ")"], |this| this.list(Self::group))?)
                }
                _ => {}
            }
        }
        self.words.finish(if seen.is_empty() { "`is` or `,`" } else { "`,`" })?;
        let is_packed = seen.iter().any(|(key, _)| *key == "packed");
        match (abi, seen.iter().find(|(key, _)| matches!(*key, "pack" | "packed"))) {
            (Some(abi), _) => {
                let packing = pack.into_iter().fold(CPacking::new(abi), CPacking::pack);
                word.packing = Some(if is_packed { packing.packed() } else { packing });
            }
            (None, Some((key, span))) => {
                let mistake =
                    Mistake::new(span.clone(), format!("`{key}` applies only to a C layout"));
                return Err(mistake
                    .help(r#"add `packing = "itanium"` or `packing = "msvc"`"#)
                    .into());
            }
            (None, None) => {}
        }
        Ok(word)
    }

    fn read_member(&mut self, field: &mut Field) -> Read<()> {
        let encoding = &mut field.attributes.encoding;
        match self.tag.name.as_str() {
            "bits" => {
                let start = self.count()?;
                field.attributes.position = match self.range_operator() {
                    None => Position::Width(start),
                    Some(inclusive) => Position::Range {
                        start,
                        end: self.count()?.saturating_add(inclusive.into()),
                    },
                };
            }
            "at" => {
                let offset = self.count()?;
                self.words.expect(",")?;
                field.attributes.position = Position::At { offset, width: self.count()? };
            }
            "range" => {
                if !self.words.peek().starts_with("..") {
                    encoding.min = Some(self.number()?);
                }
                match self.range_operator().ok_or_else(|| self.words.expected("`..` or `..=`"))? {
                    false if encoding.min.is_some() && self.words.peek().is_empty() => {}
                    false => *encoding = encoding.with_end(self.number()?),
                    true => encoding.max = Some(self.number()?),
                }
            }
            "scale" => {
                (encoding.scale, encoding.rounding) = (Some(self.number()?), self.rounding()?)
            }
            "float" => {
                self.words.expect("exponent")?;
                self.words.expect("=")?;
                (encoding.exponent, encoding.rounding) = (Some(self.count()?), self.rounding()?);
            }
            "bias" => encoding.bias = Some(self.number()?),
            "zero-means" => encoding.zero_means = Some(self.number()?),
            "inverted" => encoding.inverted = true,
            "ops" => encoding.ops = self.arithmetic()?,
            "whole-bytes" => field.attributes.modifiers.whole_bytes = true,
            "align" => field.attributes.modifiers.align = Some(self.count()?),
            _ => field.attributes.modifiers.packed = true,
        }
        Ok(())
    }

    /// Whether the range includes its end, if one follows.
    fn range_operator(&mut self) -> Option<bool> {
        self.words.eat("..=").then_some(true).or_else(|| self.words.eat("..").then_some(false))
    }

    fn number(&mut self) -> Read<Number> {
        let range = self.words.expression(&[])?;
        let text = &self.tag.text[range.clone()];
        // Most are plain numbers, which need no parser.
        if text.starts_with(|c: char| matches!(c, '1'..='9'))
            && let Ok(number) = text.parse()
        {
            return Ok(number);
        }
        let value = self.evaluator.parse(self.scope, text, self.base + range.start);
        let number = value.map_err(Refusal::Value)?.as_number();
        let message = || format!("`{}` is not an integer of at most 256 bits", brief(text));
        number.ok_or_else(|| Refusal::Value(Problem::new(self.span(range), message())))
    }

    /// A number of bits or bytes. One that saturates is refused by the validator all the same.
    fn count(&mut self) -> Read<i128> {
        let number = self.number()?;
        let magnitude: i128 = number.magnitude().saturating_to();
        Ok(if number.is_negative() { -magnitude } else { magnitude })
    }

    fn rounding(&mut self) -> Read<Option<Rounding>> {
        if !self.words.eat(",") {
            return Ok(None);
        }
        self.words.expect("round")?;
        self.words.expect("=")?;
        let found = Rounding::ALL.into_iter().find(|rounding| self.words.eat(rounding.name()));
        Ok(Some(found.ok_or_else(|| self.words.expected("`down` or `up`"))?))
    }

    fn arithmetic(&mut self) -> Read<Arithmetic> {
        let mut ops = Arithmetic::NONE;
        self.list(|this| {
            let wanted = if this.words.peek() == "add" { &mut ops.add } else { &mut ops.sub };
            if !matches!(this.words.peek(), "add" | "sub") || std::mem::replace(wanted, true) {
                return Err(this.words.expected("`add`, `sub` or both").into());
            }
            Ok(this.words.take())
        })?;
        Ok(ops)
    }

    /// `name = [field, field]`.
    fn group(&mut self) -> Read<Group> {
        let name = self.name("the name of a group")?;
        self.words.expect("=")?;
        let fields = self.bracketed(["[", "]"], |this| this.list(|this| this.name("a field")))?;
        Ok(Group { name, fields })
    }

    fn name(&mut self, what: &str) -> Read<Spanned<String>> {
        let range = self.words.name(what)?;
        Ok(Spanned::new(&self.tag.text[range.clone()], self.span(range)))
    }

    /// `= "name"`, in either kind of quotes.
    fn choice<T: Copy>(&mut self, choices: [(&str, T); 2]) -> Read<T> {
        self.words.expect("=")?;
        let mut eat =
            |name: &str| ["\"", "'"].iter().any(|it| self.words.eat(&format!("{it}{name}{it}")));
        let found = choices.into_iter().find(|(name, _)| eat(name));
        let quoted = || one_of(choices.map(|(name, _)| format!("\"{name}\"")));
        Ok(found.ok_or_else(|| self.words.expected(&quoted()))?.1)
    }

    fn list<T>(&mut self, mut read: impl FnMut(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        let mut list = vec![read(self)?];
        while self.words.eat(",") {
            list.push(read(self)?);
        }
        Ok(list)
    }

    fn bracketed<T>(
        &mut self,
        [open, close]: [&str; 2],
        read: impl FnOnce(&mut Self) -> Read<T>,
    ) -> Read<T> {
        self.words.expect(open)?;
        let inner = read(self)?;
        self.words.expect(close)?;
        Ok(inner)
    }
}
