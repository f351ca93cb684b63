//! Expressions in each language, each with the value or the refusal that the reference gives.

use super::tools;
use crate::Folder;
use evm_bitfield_core::{Abi, Declaration, FieldLayout, Kind, Layout, MemberType, Number, U256};
use std::process::Command;
use test_support::random::{self, Rng};
use test_support::vectors::Protocol;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    TypeScript,
    Python,
}

/// A field, or an element of one.
#[derive(Clone)]
enum Part {
    /// In the word of this index.
    Scalar(usize, FieldLayout),
    Array(Vec<Part>),
    /// The name of a packed struct, and its words.
    Struct(String, std::ops::Range<usize>),
}

impl Part {
    /// Takes the scalars of `ty` from those of a struct's words, which are in the same order.
    fn of(ty: &MemberType, scalars: &mut dyn Iterator<Item = (usize, FieldLayout)>) -> Self {
        if let Some((element, len)) = ty.as_array() {
            return Self::Array((0..len).map(|_| Self::of(element, scalars)).collect());
        }
        let (word, scalar) = scalars.next().unwrap();
        let Some(inner) = ty.as_packed() else { return Self::Scalar(word, scalar) };
        scalars.take(inner.leaves().len() - 1).for_each(drop);
        Self::Struct(inner.name().into(), word..word + inner.word_count() as usize)
    }

    /// Each part that is no array, with its indices.
    fn elements(&self) -> Vec<(Vec<String>, &Self)> {
        let Self::Array(parts) = self else { return vec![(Vec::new(), self)] };
        let inside = parts.iter().enumerate().flat_map(|(at, part)| {
            let elements = part.elements().into_iter();
            elements.map(move |(indices, it)| ([vec![at.to_string()], indices].concat(), it))
        });
        inside.collect()
    }
}

pub struct Cases {
    language: Language,
    lines: Vec<String>,
    rng: Rng,
    // Of the declaration that was added last.
    file: String,
    name: String,
    is_struct: bool,
}

impl Cases {
    pub fn new(language: Language) -> Self {
        let (file, name) = (String::new(), String::new());
        Self { language, lines: Vec::new(), rng: Rng::with_seed(7), file, name, is_struct: false }
    }

    pub fn run(&self, folder: &Folder) {
        folder.write("cases.tsv", self.lines.join("\n"));
        let (program, script, text) = self.pick(
            ("node", "run.mjs", include_str!("run.mjs")),
            ("python3", "run.py", include_str!("run.py")),
        );
        folder.write(script, text);
        let printed = tools::run(folder, Command::new(program).arg(script));
        let start: Vec<_> = printed.lines().take(30).collect();
        assert!(printed == format!("{} passed\n", self.lines.len()), "{}", start.join("\n"));
        let refusals = self.lines.iter().filter(|line| line.contains("\trefused ")).count();
        assert!(refusals > 5_000 && self.lines.len() - refusals > 5_000);
        println!("{} cases, of which {refusals} are refusals", self.lines.len());
    }

    fn pick<T>(&self, typescript: T, python: T) -> T {
        if self.language == Language::TypeScript { typescript } else { python }
    }

    fn spell(&self, snake: &str) -> String {
        let capital = |word: &str| word[..1].to_uppercase() + &word[1..];
        let words = snake.split('_').enumerate();
        let camel = words.map(|(at, word)| if at == 0 { word.into() } else { capital(word) });
        self.pick(camel.collect(), snake.into())
    }

    fn big(&self, number: impl std::fmt::Display) -> String {
        format!("{number}{}", self.pick("n", ""))
    }

    fn list(&self, items: impl IntoIterator<Item = String>) -> String {
        let items: String = items.into_iter().map(|item| item + ",").collect();
        self.pick(format!("[{items}]"), format!("({items})"))
    }

    /// A word, or the words of a struct, as a value of the type `name`.
    fn record(&self, name: &str, words: &[U256], is_struct: bool) -> String {
        let bits = self.bits(words, is_struct);
        self.pick(bits.clone(), format!("m.{name}({bits})"))
    }

    fn bits(&self, words: &[U256], is_struct: bool) -> String {
        let mut words = words.iter().map(|word| self.big(format!("{word:#x}")));
        if is_struct { self.list(words) } else { words.next().unwrap() }
    }

    fn call(&self, words: &[U256], method: &str, arguments: &[String]) -> String {
        let (this, method) = (self.record(&self.name, words, self.is_struct), self.spell(method));
        let arguments = arguments.join(", ");
        self.pick(
            format!("m.{}.{method}({this}, {arguments})", self.name),
            format!("{this}.{method}({arguments})"),
        )
    }

    fn get(&self, words: &[U256], getter: &str, indices: &[String]) -> String {
        let call = self.call(words, getter, indices);
        self.pick(&*call, call.trim_end_matches("()")).into()
    }

    /// `None` expects a refusal that names `field`.
    fn expect(&mut self, expression: String, expected: Option<String>, field: &str) {
        let refusal =
            || format!("refused {}", if field.is_empty() { "".into() } else { self.spell(field) });
        self.lines.push(format!(
            "{}\t{expression}\t{}",
            self.file,
            expected.unwrap_or_else(refusal)
        ));
    }

    /// Expects a new word or struct, which is compared as plain integers.
    fn expect_words(&mut self, expression: String, words: Option<Vec<U256>>, field: &str) {
        let plain = if self.is_struct {
            format!("({expression}).words")
        } else {
            format!("int({expression})")
        };
        let expected = words.map(|words| self.bits(&words, self.is_struct));
        self.expect(self.pick(expression, plain), expected, field);
    }

    /// `value` as a getter gives it.
    fn value(&self, field: &FieldLayout, value: U256) -> String {
        let digits = field.width() as usize / 4;
        let number = if field.kind() == Kind::Int { Number::signed(value) } else { value.into() };
        let integer = |bits: u32| if bits <= 48 { number.to_string() } else { self.big(number) };
        match field.kind() {
            Kind::Bool => {
                self.pick(["false", "true"], ["False", "True"])[value.to::<usize>()].into()
            }
            Kind::Address => format!("'0x{value:040x}'"),
            Kind::Bytes => {
                let hex = &format!("{value:064x}")[..digits];
                self.pick(format!("'0x{hex}'"), format!("bytes.fromhex('{hex}')"))
            }
            Kind::Enum(layout) => format!("m.{}.V{value}", layout.name()),
            Kind::Nested(inner) => self.record(inner.name(), &[value], false),
            _ => match field.ty().value_type() {
                Some(ty) => integer(ty.inner().bits()),
                None => integer(field.meaning().value_bits()),
            },
        }
    }

    fn read(&self, part: &Part, words: &[U256]) -> Option<String> {
        Some(match part {
            Part::Scalar(at, field) => self.value(field, field.get(words[*at]).ok()?),
            Part::Array(parts) => {
                self.list(parts.iter().map(|it| self.read(it, words)).collect::<Option<Vec<_>>>()?)
            }
            Part::Struct(name, range) => self.record(name, &words[range.clone()], true),
        })
    }

    pub fn add_vectors(&mut self, protocol: &Protocol) {
        let field = |name| protocol.layout.field(name).unwrap();
        for read in &protocol.reads {
            let value = self.value(field(&read.field), read.value);
            self.expect(self.get(&[read.word], &read.field, &[]), Some(value), "");
        }
        for write in &protocol.writes {
            let value = self.value(field(&write.field), write.value);
            let call = self.call(&[write.word], &format!("with_{}", write.field), &[value]);
            self.expect_words(call, Some(vec![write.result]), "");
        }
    }

    pub fn add(&mut self, file: &str, declaration: &Declaration) {
        (self.file, self.name) = (file.into(), declaration.name().into());
        self.is_struct = matches!(declaration, Declaration::Packed(_));
        let (layouts, fields) = parts(declaration);
        let noise: Vec<_> = layouts.iter().map(|_| random::word(&mut self.rng)).collect();
        let mut valid = vec![U256::ZERO; layouts.len()];
        for (word, layout) in valid.iter_mut().zip(&layouts) {
            for (_, leaf) in layout.iter().flat_map(Layout::leaves) {
                *word = leaf.set(*word, random::value(&mut self.rng, &leaf)).unwrap_or(*word);
            }
        }
        let mut samples = vec![vec![U256::ZERO; valid.len()], vec![U256::MAX; valid.len()]];
        samples.extend([noise.clone(), valid.clone()]);
        for words in &samples {
            self.add_reads(&layouts, &fields, words);
        }
        for (name, part) in &fields {
            self.add_writes(name, part, &noise);
        }
        // Each scalar in turn takes other bits, so that no other can hide its fault.
        for (at, layout) in layouts.iter().enumerate() {
            let leaves = layout.iter().flat_map(Layout::leaves).map(|(_, leaf)| leaf);
            for leaf in leaves.take(48).collect::<Vec<_>>() {
                let edges = [leaf.min(), leaf.max()]
                    .map(|it| leaf.get_bits(leaf.set_truncated(U256::ZERO, it)));
                let near = edges.into_iter().flat_map(|it| [it - U256::ONE, it + U256::ONE]);
                for bits in near.chain([U256::ZERO, noise[at]]) {
                    let mut words = valid.clone();
                    words[at] = leaf.set_bits(words[at], bits);
                    self.add_validity(&layouts, &words);
                }
            }
        }
        if let Declaration::Layout(layout) = declaration {
            self.add_word(layout, &samples.concat());
        }
    }

    fn add_validity(&mut self, layouts: &[Option<Layout>], words: &[U256]) {
        let is_valid = layouts.iter().zip(words).all(|(layout, &word)| {
            layout.as_ref().map_or(word.is_zero(), |layout| layout.is_valid(word))
        });
        let expected = self.pick(["false", "true"], ["False", "True"])[usize::from(is_valid)];
        self.expect(self.call(words, "is_valid", &[]), Some(expected.into()), "");
    }

    fn add_reads(&mut self, layouts: &[Option<Layout>], fields: &[(String, Part)], words: &[U256]) {
        let clean = |(layout, &word): (&Option<Layout>, _)| {
            layout.as_ref().map_or(U256::ZERO, |it| it.sanitize(word))
        };
        let sanitized = layouts.iter().zip(words).map(clean).collect();
        self.expect_words(self.call(words, "sanitize", &[]), Some(sanitized), "");
        self.add_validity(layouts, words);

        let (mut entries, mut packed) = (Some(String::new()), Some(vec![U256::ZERO; words.len()]));
        for (name, part) in fields {
            let value = self.read(part, words);
            self.expect(self.get(words, name, &[]), value.clone(), name);
            entries =
                entries.zip(value).map(|(all, it)| format!("{all}'{}': {it}, ", self.spell(name)));
            for (indices, element) in part.elements() {
                if !indices.is_empty() && self.rng.usize(..8) < 2 {
                    let call = self.get(words, &format!("{name}_at"), &indices);
                    self.expect(call, self.read(element, words), name);
                }
                packed = packed.and_then(|mut packed| {
                    match element {
                        Part::Scalar(at, it) => {
                            packed[*at] = it.set(packed[*at], it.get(words[*at]).ok()?).ok()?
                        }
                        Part::Struct(_, range) => {
                            packed[range.clone()].copy_from_slice(&words[range.clone()])
                        }
                        Part::Array(_) => unreachable!(),
                    }
                    Some(packed)
                });
            }
        }
        let unpack = self.call(words, "unpack", &[]);
        self.expect(unpack.clone(), entries.map(|entries| format!("{{{entries}}}")), "");
        self.expect_words(
            format!("m.{}.pack({}{unpack})", self.name, self.pick("", "**")),
            packed,
            "",
        );
    }

    fn add_writes(&mut self, name: &str, part: &Part, words: &[U256]) {
        let elements = part.elements();
        let (indices, element) = &elements[self.rng.usize(..elements.len())];
        let stem = format!("{name}{}", if indices.is_empty() { "" } else { "_at" });
        if let Part::Array(parts) = part {
            for index in [parts.len().to_string(), "-1".into(), "0.5".into()] {
                let indices = [&[index], &indices[1..]].concat();
                self.expect(self.get(words, &stem, &indices), None, name);
            }
            self.expect(self.call(words, &format!("with_{name}"), &["[]".into()]), None, name);
        }
        let Part::Scalar(at, field) = element else { return };
        let write = |this: &mut Self, method: &str, value: String, word: Option<U256>| {
            let call = this.call(words, method, &[&indices[..], &[value]].concat());
            let new = word.map(|word| [&words[..*at], &[word], &words[at + 1..]].concat());
            this.expect_words(
                call,
                new,
                if matches!(field.kind(), Kind::Nested(_)) { "" } else { name },
            );
        };
        let (word, with) = (words[*at], format!("with_{stem}"));
        let is_signed = field.kind() == Kind::Int;
        let number =
            |value| if is_signed { Number::signed(value) } else { Number::unsigned(value) };
        let value = random::value(&mut self.rng, field);
        write(self, &with, self.value(field, value), field.set(word, value).ok());
        let mut wrong = self.pick(
            vec!["0.5", "'1'", "null", "undefined", "2 ** 53", "'0x'"],
            vec!["1.0", "'1'", "None", "b''"],
        );
        wrong.push(if field.kind() == Kind::Bool { "1" } else { self.pick("true", "True") });
        for value in wrong.into_iter().map(String::from).chain([self.big(format!("0x1{:064x}", 0))])
        {
            write(self, &with, value, None);
        }
        if !matches!(field.kind(), Kind::Uint | Kind::Int | Kind::Enum(_) | Kind::Nested(_)) {
            return;
        }
        if matches!(field.kind(), Kind::Uint | Kind::Enum(_)) {
            write(self, &with, self.big(-1), None);
        }
        for value in random::candidates(&mut self.rng, field) {
            let (text, ops) = (self.big(number(value)), field.encoding().ops);
            write(self, &with, text.clone(), field.set(word, value).ok());
            if ops.add {
                write(
                    self,
                    &format!("add_{name}"),
                    text.clone(),
                    field.checked_add(word, value).ok(),
                );
            }
            if ops.sub {
                write(self, &format!("sub_{name}"), text, field.checked_sub(word, value).ok());
            }
        }
        if field.encoding().has_raw() {
            let raw = field.raw();
            for bits in [U256::ZERO, raw.mask(), raw.mask().saturating_add(U256::ONE)] {
                write(self, &format!("{with}_raw"), self.big(bits), raw.set(word, bits).ok());
            }
            let bits = self.value(&raw, field.get_bits(word));
            self.expect(self.get(words, &format!("{stem}_raw"), indices), Some(bits), "");
        }
    }

    /// What only a single word has: conversions, and arithmetic with another.
    fn add_word(&mut self, layout: &Layout, samples: &[U256]) {
        let name = self.name.clone();
        for &word in samples {
            let hex = format!("{word:064x}");
            let (call, text) = (self.call(&[word], "to_hex", &[]), format!("'0x{hex}'"));
            let python = format!("'0x' + bytes(m.{name}(bytes(m.{name}({text})))).hex()");
            self.expect(
                self.pick(call.replace(&self.bits(&[word], false), &text), python),
                Some(text.clone()),
                "",
            );
            let abi = match layout.abi() {
                Abi::Bytes32 => self.pick(text, format!("bytes.fromhex('{hex}')")),
                Abi::Int256 => self.big(Number::signed(word)),
                _ if layout.base() <= 48 => word.to_string(),
                _ => self.big(word),
            };
            let fits = word <= layout.base_mask();
            self.expect(self.call(&[word], "to_abi", &[]), fits.then(|| abi.clone()), "");
            if fits {
                let back = self.pick(
                    format!("m.{name}.sanitize({abi})"),
                    format!("m.{name}({abi}).sanitize()"),
                );
                self.expect_words(back, Some(vec![layout.sanitize(word)]), "");
            }
            let ops = layout.ops();
            let small =
                layout.fields().iter().fold(U256::ZERO, |it, field| field.set_bits(it, U256::ONE));
            for other in samples.iter().copied().chain([small]) {
                let results = [
                    ops.add.then(|| ("add", "+", layout.checked_add(word, other))),
                    ops.sub.then(|| ("sub", "-", layout.checked_sub(word, other))),
                ];
                for (method, operator, result) in results.into_iter().flatten() {
                    let [left, right] = [word, other].map(|it| self.record(&name, &[it], false));
                    let python = format!("{left} {operator} {right}");
                    let call = self.pick(self.call(&[word], method, &[right]), python);
                    self.expect_words(call, result.ok().map(|it| vec![it]), "");
                }
            }
        }
        let below = self.big(format!("-0x8{:063x}", 1));
        let over = [self.big(format!("0x1{:064x}", 0)), format!("'0x1{:064x}'", 0), below];
        let odd = [
            "1.5",
            "'12'",
            "'0x'",
            "'0x1\\n'",
            self.pick("true", "True"),
            self.pick("2 ** 53", "bytes(33)"),
        ];
        for word in over.into_iter().chain(odd.map(String::from)) {
            self.expect(
                self.pick(format!("m.{name}.unpack({word})"), format!("m.{name}({word})")),
                None,
                "",
            );
        }
    }
}

/// Each word, unless it is all padding, and each field with its name.
fn parts(declaration: &Declaration) -> (Vec<Option<Layout>>, Vec<(String, Part)>) {
    match declaration {
        Declaration::Layout(layout) => {
            let part = |field: &FieldLayout| match field.kind() {
                Kind::Array { .. } => {
                    Part::Array(field.elements().map(|it| Part::Scalar(0, it)).collect())
                }
                _ => Part::Scalar(0, field.clone()),
            };
            let fields = layout.fields().iter().map(|field| (field.name().into(), part(field)));
            (vec![Some(Layout::clone(layout))], fields.collect())
        }
        Declaration::Packed(layout) => {
            let mut scalars = layout.words().flat_map(|(at, word)| {
                let scalars = word.fields().iter().flat_map(FieldLayout::elements);
                scalars.map(|scalar| (at as usize, scalar)).collect::<Vec<_>>()
            });
            let members = layout.members().iter().filter(|member| !member.is_padding());
            let fields =
                members.map(|it| (it.name().into(), Part::of(it.ty(), &mut scalars))).collect();
            ((0..layout.word_count()).map(|at| layout.word(at)).collect(), fields)
        }
        Declaration::Enum(_) => unreachable!("an enum has no file"),
    }
}
