//! Reads the text of `Layout::smt` back into terms, so that the laws are about what is published.

use super::{Bit, Operator, Terms, Word};
use evm_bitfield_core::U256;
use std::collections::HashMap;

/// An S-expression.
#[derive(Debug)]
enum Tree {
    Atom(String),
    List(Vec<Tree>),
}

impl Tree {
    fn atom(&self) -> Option<&str> {
        if let Self::Atom(text) = self { Some(text) } else { None }
    }

    fn list(&self) -> Option<&[Self]> {
        if let Self::List(items) = self { Some(items) } else { None }
    }
}

/// The value of an SMT term.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Value {
    Bool(Bit),
    /// A bit vector of this many bits, padded with zeros.
    Vector(Word, u32),
}

impl Value {
    pub(crate) const fn bit(self) -> Option<Bit> {
        if let Self::Bool(bit) = self { Some(bit) } else { None }
    }

    pub(crate) const fn vector(self) -> Option<(Word, u32)> {
        if let Self::Vector(word, bits) = self { Some((word, bits)) } else { None }
    }
}

type Scope<'a> = Vec<(&'a str, Value)>;

/// The `define-fun` commands of a script. Each method gives `None` for what core does not write.
#[derive(Debug)]
pub(crate) struct Definitions(HashMap<String, Vec<Tree>>);

impl Definitions {
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let code = text.lines().filter_map(|line| line.split(';').next());
        let code = code.collect::<Vec<_>>().join(" ").replace('(', " ( ").replace(')', " ) ");
        let (mut open, mut functions) = (Vec::<Vec<Tree>>::new(), HashMap::new());
        for token in code.split_whitespace() {
            match token {
                "(" => open.push(Vec::new()),
                ")" => match (open.pop()?, open.last_mut()) {
                    (items, Some(outer)) => outer.push(Tree::List(items)),
                    (items, None) => {
                        drop(functions.insert(items.get(1)?.atom()?.to_owned(), items))
                    }
                },
                _ => open.last_mut()?.push(Tree::Atom(token.into())),
            }
        }
        Some(Self(functions))
    }

    pub(crate) fn call(&self, terms: &mut Terms, name: &str, arguments: &[Value]) -> Option<Value> {
        let [_, _, parameters, _, body] = &self.0.get(name)?[..] else { return None };
        let names = parameters.list()?.iter().map(|parameter| parameter.list()?.first()?.atom());
        let scope = names.zip(arguments).map(|(name, &value)| Some((name?, value)));
        self.evaluate(terms, body, &scope.collect::<Option<_>>()?)
    }

    fn evaluate<'a>(&self, terms: &mut Terms, tree: &'a Tree, scope: &Scope<'a>) -> Option<Value> {
        let (head, rest) = match tree {
            Tree::Atom(text) => return atom(terms, text, scope),
            Tree::List(items) => items.split_first()?,
        };
        match (head.atom(), rest) {
            (Some("_"), [value, bits]) => {
                let value = terms.known(value.atom()?.strip_prefix("bv")?.parse().ok()?);
                return Some(Value::Vector(value, bits.atom()?.parse().ok()?));
            }
            (Some("let"), [bindings, body]) => {
                let mut inner = scope.clone();
                for binding in bindings.list()? {
                    let [name, value] = binding.list()? else { return None };
                    inner.push((name.atom()?, self.evaluate(terms, value, scope)?));
                }
                return self.evaluate(terms, body, &inner);
            }
            _ => {}
        }
        let operands = rest.iter().map(|operand| self.evaluate(terms, operand, scope));
        let operands: Vec<_> = operands.collect::<Option<_>>()?;
        match head {
            Tree::List(indexed) => resize(terms, indexed, operands.first()?.vector()?),
            Tree::Atom(name) if self.0.contains_key(name) => self.call(terms, name, &operands),
            Tree::Atom(name) => operate(terms, name, &operands),
        }
    }
}

fn atom(terms: &mut Terms, text: &str, scope: &Scope<'_>) -> Option<Value> {
    let (digits, digit_bits) = match text.split_at_checked(2) {
        Some(("#x", digits)) => (digits, 4),
        Some(("#b", digits)) => (digits, 1),
        _ => {
            let named = scope.iter().rfind(|(name, _)| *name == text).map(|&(_, value)| value);
            return named.or_else(|| Some(Value::Bool(text.parse::<bool>().ok()?.into())));
        }
    };
    let value = terms.known(U256::from_str_radix(digits, 1 << digit_bits).ok()?);
    Some(Value::Vector(value, digits.len() as u32 * digit_bits))
}

fn resize(terms: &mut Terms, head: &[Tree], (word, bits): (Word, u32)) -> Option<Value> {
    let index = |at: usize| head.get(at)?.atom()?.parse::<u32>().ok();
    let (word, offset, width) = match head.get(1)?.atom()? {
        "extract" => (word, index(3)?, index(2)? + 1 - index(3)?),
        "zero_extend" => (word, 0, bits + index(2)?),
        "sign_extend" => (terms.extract(word, 0, bits, true), 0, bits + index(2)?),
        _ => return None,
    };
    (offset + width <= 256).then(|| Value::Vector(terms.extract(word, offset, width, false), width))
}

fn operate(terms: &mut Terms, name: &str, operands: &[Value]) -> Option<Value> {
    use Value::{Bool, Vector};
    let bits = || operands.iter().map(|operand| operand.bit()).collect::<Option<Vec<_>>>();
    Some(match (name, operands) {
        ("and", _) => Bool(terms.all(bits()?)),
        ("or", _) => Bool(terms.any(bits()?)),
        ("not", &[Bool(a)]) => Bool(!a),
        ("=>", &[Bool(a), Bool(b)]) => Bool(terms.either(!a, b)),
        ("ite", &[Bool(test), Bool(a), Bool(b)]) => Bool(terms.choose(test, a, b)),
        ("ite", &[Bool(test), Vector(a, bits), Vector(b, _)]) => {
            Vector(terms.select(test, a, b), bits)
        }
        ("concat", &[Vector(high, more), Vector(low, bits)]) if bits + more <= 256 => {
            Vector(terms.insert(low, bits, more, high), bits + more)
        }
        ("bvnot", &[Vector(a, bits)]) => {
            let inverse = terms.not(a);
            Vector(terms.extract(inverse, 0, bits, false), bits)
        }
        ("bvneg", &[Vector(a, bits)]) => {
            Vector(compute(terms, "bvsub", Word::ZERO, a, bits)?, bits)
        }
        (_, &[Vector(a, bits), Vector(b, _)]) => match compare(terms, name, a, b, bits) {
            Some(holds) => Bool(holds),
            None => Vector(compute(terms, name, a, b, bits)?, bits),
        },
        _ => return None,
    })
}

fn compare(terms: &mut Terms, name: &str, a: Word, b: Word, bits: u32) -> Option<Bit> {
    if let "=" | "distinct" = name {
        return Some(terms.equal(a, b).negated_if(name != "="));
    }
    let (sign, relation) = name.strip_prefix("bv")?.split_at_checked(1)?;
    let (a, b, negated) = match relation {
        "lt" => (a, b, false),
        "gt" => (b, a, false),
        "le" => (b, a, true),
        "ge" => (a, b, true),
        _ => return None,
    };
    let [a, b] = [a, b].map(|word| terms.extract(word, 0, bits, sign == "s"));
    Some(if sign == "s" { terms.signed_less(a, b) } else { terms.less(a, b) }.negated_if(negated))
}

fn compute(terms: &mut Terms, name: &str, a: Word, b: Word, bits: u32) -> Option<Word> {
    let mut divide = |operator, signed| {
        // SMT-LIB and the EVM differ on division by zero.
        terms.value(b).filter(|divisor| !divisor.is_zero())?;
        let [a, b] = [a, b].map(|word| terms.extract(word, 0, bits, signed));
        Some(terms.apply(operator, [a, b, Word::ZERO]))
    };
    let result = match name {
        "bvudiv" => divide(Operator::Div, false)?,
        "bvurem" => divide(Operator::Mod, false)?,
        "bvsdiv" => divide(Operator::Sdiv, true)?,
        "bvsrem" => divide(Operator::Smod, true)?,
        "bvand" => terms.and(a, b),
        "bvor" => terms.or(a, b),
        "bvxor" => terms.xor(a, b),
        "bvadd" => terms.add(a, b),
        "bvsub" => terms.sub(a, b),
        "bvmul" => terms.mul(a, b),
        "bvshl" => terms.shl(b, a),
        "bvlshr" => terms.shr(b, a),
        _ => return None,
    };
    Some(terms.extract(result, 0, bits, false))
}
