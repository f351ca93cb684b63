//! JSON values that know their place in the text.
//!
//! serde_json checks the whole text without recursing, and each level is split only when it is
//! read. So ignored values may nest to any depth, and no tree is built.

use crate::files::draft::Spanned;
use crate::files::report::{Problem, Report, Span, Speller, brief, one_of};
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;
use std::fmt;

/// A valid JSON value.
#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    raw: &'a str,
    pub(super) span: Span,
}

impl<'a> Node<'a> {
    pub(super) fn root(text: &'a str) -> Result<Self, Problem> {
        let whole = Self { raw: text, span: Span::new(0, text.len()) };
        serde_json::from_str(text)
            .map(|raw| whole.part(raw))
            .map_err(|error| malformed(text, &error))
    }

    fn part(self, part: &'a RawValue) -> Self {
        let raw = part.get();
        let start = self.span.start as usize + (raw.as_ptr().addr() - self.raw.as_ptr().addr());
        Self { raw, span: Span::new(start, start + raw.len()) }
    }

    pub(super) fn is_array(self) -> bool {
        self.raw.starts_with('[')
    }

    pub(super) fn is_string(self) -> bool {
        self.raw.starts_with('"')
    }

    pub(super) fn expected(self, what: &str) -> Problem {
        let found = match self.raw.as_bytes()[0] {
            b'{' => "an object".into(),
            b'[' => "an array".into(),
            _ => format!("`{}`", brief(self.raw)),
        };
        Problem::new(self.span, format!("expected {what}, found {found}"))
    }

    pub(super) fn string(self) -> Result<String, Problem> {
        serde_json::from_str(self.raw).map_err(|_| self.expected("a string of Unicode text"))
    }

    pub(super) fn name(self) -> Result<Spanned<String>, Problem> {
        Ok(Spanned::new(self.string()?, self.span))
    }

    pub(super) fn bool(self) -> Result<bool, Problem> {
        self.raw.parse().map_err(|_| self.expected("`true` or `false`"))
    }

    pub(super) fn integer<T: TryFrom<i128>>(self) -> Result<T, Problem> {
        // Tools that hold numbers as floats write `8.0`.
        let whole = self.raw.strip_suffix(".0").unwrap_or(self.raw);
        let (negative, digits) = whole.strip_prefix('-').map_or((false, whole), |it| (true, it));
        if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            let help = "write it in digits, without quotes, a fraction or an exponent";
            return Err(self.expected("an integer").help(help));
        }
        let value = whole.parse::<i128>().ok().and_then(|value| value.try_into().ok());
        let fault = if negative { "negative" } else { "too large" };
        value.ok_or_else(|| Problem::new(self.span, format!("{} is {fault}", brief(self.raw))))
    }

    /// An integer that JavaScript holds exactly.
    pub(super) fn exact_integer(self) -> Result<i128, Problem> {
        let value: i128 = self.integer()?;
        if value.unsigned_abs() > super::MAX_SAFE_INTEGER.into() {
            let limit = if value < 0 { "below -(2^53 - 1)" } else { "above 2^53 - 1" };
            let message = format!("{value} is {limit}, so a JavaScript tool may have rounded it");
            return Err(Problem::new(self.span, message).help("check it, and write it as a string"));
        }
        Ok(value)
    }

    /// The value that stands beside this string in `choices`.
    pub(super) fn choice<T: Copy>(
        self,
        what: &str,
        choices: &[(&str, T)],
        speller: &Speller,
    ) -> Result<T, Problem> {
        let text = self.string()?;
        let found = choices.iter().find(|(name, _)| *name == text).map(|&(_, value)| value);
        found.ok_or_else(|| {
            let names: Vec<&str> = choices.iter().map(|&(name, _)| name).collect();
            unknown(what, &text, self.span, &names, speller)
        })
    }

    pub(super) fn array(self) -> Result<impl Iterator<Item = Self>, Problem> {
        let items: Vec<&RawValue> =
            serde_json::from_str(self.raw).map_err(|_| self.expected("an array"))?;
        Ok(items.into_iter().map(move |item| self.part(item)))
    }

    pub(super) fn object(self) -> Result<Object<'a>, Problem> {
        let pairs = serde_json::Deserializer::from_str(self.raw).deserialize_map(Pairs);
        let pairs = pairs.map_err(|_| self.expected("an object"))?.into_iter();
        let entries = pairs.map(|(key, value)| Ok((self.part(key).name()?, self.part(value))));
        Ok(Object { span: self.span, entries: entries.collect::<Result<_, _>>()? })
    }
}

/// An object's keys and values, in order.
pub(super) struct Object<'a> {
    pub(super) span: Span,
    entries: Vec<(Spanned<String>, Node<'a>)>,
}

impl<'a> Object<'a> {
    pub(super) fn get(&self, key: &str) -> Option<Node<'a>> {
        self.entries.iter().find(|(name, _)| name.value == key).map(|&(_, value)| value)
    }

    pub(super) fn require(&self, key: &str) -> Result<Node<'a>, Problem> {
        self.get(key)
            .ok_or_else(|| Problem::new(self.span, format!("this object lacks the key `{key}`")))
    }

    /// The value of an optional key, or the type's default.
    pub(super) fn optional<T: Default>(
        &self,
        key: &str,
        read: fn(Node<'a>) -> Result<T, Problem>,
        report: &mut Report,
    ) -> T {
        self.get(key).and_then(|node| report.check(read(node))).unwrap_or_default()
    }

    /// Reports unknown and repeated keys. A mistyped key then stands in for its near name, so that
    /// one mistake gives one error.
    pub(super) fn check_keys(&mut self, known: &[&str], speller: &Speller, report: &mut Report) {
        let absent: Vec<&str> =
            known.iter().copied().filter(|key| self.get(key).is_none()).collect();
        let mut first = vec![None; known.len()];
        for (key, _) in &mut self.entries {
            let Some(index) = known.iter().position(|known| *known == key.value) else {
                report.add(unknown("key", &key.value, key.span, known, speller));
                key.value = speller.near(&key.value, absent.iter().copied()).unwrap_or("").into();
                continue;
            };
            let first = *first[index].get_or_insert(key.span);
            if first != key.span {
                let problem =
                    Problem::new(key.span, format!("the key `{}` is given twice", key.value));
                report.add(problem.related(first, "first given here").help("remove one"));
            }
        }
    }
}

fn unknown(what: &str, text: &str, span: Span, known: &[&str], speller: &Speller) -> Problem {
    Problem::new(span, format!("unknown {what} `{}`", brief(text)))
        .help(format!("use {}", one_of(known)))
        .suggest(speller.near(text, known.iter().copied()))
}

fn malformed(text: &str, error: &serde_json::Error) -> Problem {
    let line_start: usize =
        text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    let at = text.floor_char_boundary(line_start + error.column().saturating_sub(1));
    let at = if error.is_eof() { text.trim_end().len() } else { at };
    let message = error.to_string();
    let reason = message.rsplit_once(" at line ").map_or(&*message, |(reason, _)| reason);
    let problem = Problem::new(Span::new(at, at), format!("this is not JSON: {reason}"));
    let rest = &text[at..];
    if text.trim().is_empty() {
        Problem::new(problem.span, "the file is empty")
    } else if rest.starts_with("```") {
        problem.help("remove the Markdown fence around it")
    } else if rest.starts_with(['/', '#']) {
        problem.help("JSON has no comments; use the key `note`")
    } else if rest.starts_with([']', '}']) && text[..at].trim_end().ends_with(',') {
        problem.help("remove the comma before it")
    } else if rest.starts_with('{') && text[..at].trim_end().ends_with('}') {
        problem.help("put several objects in one array, with commas between them")
    } else {
        problem
    }
}

/// Collects an object's pairs, repeated keys included.
struct Pairs;

impl<'de> Visitor<'de> for Pairs {
    type Value = Vec<(&'de RawValue, &'de RawValue)>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}
