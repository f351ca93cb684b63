//! How TypeScript spells names, types and expressions.

use super::items;
use crate::emit::names::Stem;
use crate::emit::script::{
    Alias, Code, Enum, Field, Language, Module, Record, Statement, Syntax, Types, Value, is_among,
};
use crate::emit::writer::{Page, Writer};
use evm_bitfield_core::{Abi, FieldLayout, Kind, Layout, U256};
use heck::ToUpperCamelCase;

/// viem gives an integer of up to this many bits as a `number`, and a wider one as a `bigint`.
pub(super) const MAX_NUMBER_BITS: u32 = 48;

/// A longer array is typed without its length, which tsc would take too long to count to.
const MAX_TUPLE_LEN: u32 = 256;

/// What every layout has, what every object has, and `then`, which makes an object a promise.
const MEMBERS: &str = "pack unpack sanitize isValid toHex toAbi constructor hasOwnProperty \
    isPrototypeOf propertyIsEnumerable toLocaleString toString valueOf then";

/// Keywords, the globals that must not be shadowed, and the variables that only TypeScript has.
const TYPES: &str = "abstract any arguments as asserts async await bigint boolean break case catch \
    class const continue debugger declare default delete do else enum eval export exports extends \
    false finally for function if implements import in infer instanceof interface is keyof let \
    namespace never new null number object of package private protected public readonly require \
    return static string super switch symbol this throw true try type typeof undefined unique \
    unknown var void while with yield \
    AggregateError Array ArrayBuffer Atomics BigInt BigInt64Array BigUint64Array Boolean DataView \
    Date Error EvalError FinalizationRegistry Float16Array Float32Array Float64Array Function \
    Infinity Int16Array Int32Array Int8Array Intl Iterator JSON Map Math NaN Number Object Promise \
    Proxy RangeError Readonly Record ReferenceError Reflect RegExp Set SharedArrayBuffer String \
    Symbol SyntaxError TypeError URIError Uint16Array Uint32Array Uint8Array Uint8ClampedArray \
    WeakMap WeakRef WeakSet constructor escape globalThis toString unescape valueOf \
    fields masks setters words";

pub(super) struct TypeScript;

impl Language for TypeScript {
    fn syntax(&self) -> &'static Syntax {
        // The page is Biome's default.
        &Syntax {
            page: Page { indent: "\t", indent_columns: 2, columns: 80 },
            runtime: include_str!("runtime.ts"),
            big: "n",
            index_type: "number",
            equal: "===",
            unequal: "!==",
            gap: "\n",
            comment: "//",
            no_format: "biome-ignore-all format: a long name or number does not fit its line",
        }
    }

    fn file_name(&self, name: &str) -> String {
        format!("{name}.ts")
    }

    fn private(&self, name: &str) -> String {
        name.into()
    }

    fn member(&self, prefix: &str, stem: Stem<'_>, suffix: &[&str]) -> String {
        let suffix = suffix.join(" ").to_upper_camel_case();
        if prefix.is_empty() { stem.camel(&suffix) } else { stem.pascal(prefix, &suffix) }
    }

    fn variant(&self, _: Stem<'_>, name: &str) -> String {
        // As a key, `__proto__` would set the object's prototype.
        if matches!(name, "__proto__" | "then") { format!("{name}_") } else { name.into() }
    }

    fn is_reserved_member(&self, name: &str, record: &Record, _: &Types) -> bool {
        let mut ops = record.layout.iter().flat_map(|layout| layout.ops().names());
        is_among(MEMBERS, name) || ops.any(|op| op == name)
    }

    fn is_reserved_type(&self, name: &str) -> bool {
        is_among(TYPES, name)
    }

    fn hex(&self, number: U256) -> String {
        format!("{number:#x}n")
    }

    fn quotient(&self, index: &str, divisor: u32) -> String {
        format!("Math.floor({index} / {divisor})")
    }

    fn select(&self, condition: Code, then: Code, otherwise: Code) -> Code {
        Code::operation(format!("{condition} ? {then} : {otherwise}"))
    }

    fn lacks(&self, variants: &str, bits: &Code) -> Code {
        Code::operation(format!("!{variants}.has({bits})"))
    }

    fn widen(&self, small: Code) -> Code {
        Code::call("BigInt", [small])
    }

    fn word(&self, module: &Module<'_>, record: &Record, at: &Code) -> Code {
        match &record.layout {
            Some(layout) => self.nested_word(module, layout, Code::token("word")),
            None => module.helper("wordAt", [Code::token("words"), count(record), at.clone()]),
        }
    }

    fn call(&self, record: &Record, method: &str, arguments: Vec<Code>) -> Code {
        let receiver = Code::token(receiver(record));
        Code::call(&format!("{}.{method}", record.name), [receiver].into_iter().chain(arguments))
    }

    fn store(&self, module: &Module<'_>, record: &Record, at: Code, arguments: [Code; 3]) -> Code {
        let start = [checked(module, record, "words")].into_iter();
        match record.layout {
            Some(_) => module.helper("insert", start.chain(arguments)),
            None => module.helper("insertAt", start.chain([at]).chain(arguments)),
        }
    }

    fn signed(&self, _: &Module<'_>, shifted: Code, width: u32, _: bool) -> Code {
        Code::call("BigInt.asIntN", [Code::token(width), shifted])
    }

    fn truncate(&self, _: &Module<'_>, number: Code) -> Code {
        Code::call("BigInt.asUintN", [Code::token(256), number])
    }

    fn wrap(&self, module: &Module<'_>, scalar: &FieldLayout, number: Code) -> Code {
        let literal = number.to_string().strip_suffix('n').map(String::from);
        let literal = literal.filter(|it| it.chars().all(|c| matches!(c, '0'..='9' | '_' | '-')));
        let integer = match literal {
            _ if !is_number(scalar) => number.clone(),
            Some(digits) => Code::token(digits),
            None => Code::call("Number", [number.clone()]),
        };
        match scalar.kind() {
            Kind::Address | Kind::Bytes => {
                module.helper("formatHex", [number, Code::token(scalar.width() / 8)])
            }
            Kind::Enum(layout) => {
                integer.with("as", &Code::token(module.types.identifier(layout.name())))
            }
            Kind::Uint | Kind::Int => integer,
            Kind::Bool | Kind::Nested(_) | Kind::Array { .. } => number,
        }
    }

    fn nested_word(&self, module: &Module<'_>, inner: &Layout, value: Code) -> Code {
        let helper = match inner.abi() {
            Abi::Int256 => "toSignedWord",
            _ if inner.base() <= MAX_NUMBER_BITS => "toNarrowWord",
            _ => "toWord",
        };
        module.helper(helper, [value])
    }

    fn read_struct(&self, module: &Module<'_>, record: &Record, at: Code, inner: &Record) -> Code {
        module.helper("sliceWords", [Code::token("words"), count(record), at, count(inner)])
    }

    fn write_struct(&self, module: &Module<'_>, record: &Record, at: Code, inner: &Record) -> Code {
        let arguments = [checked(module, record, "words"), at, checked(module, inner, "value")];
        module.helper("insertWords", arguments)
    }

    fn read_all(
        &self,
        module: &Module<'_>,
        record: &Record,
        field: &Field,
        getter: &str,
    ) -> Vec<Statement> {
        let arguments = self.write_all(module, record, getter).into_iter().chain(field.lengths());
        vec![Statement::Return(module.helper("readAll", arguments))]
    }

    fn write_all(&self, module: &Module<'_>, record: &Record, setter: &str) -> [Code; 2] {
        [checked(module, record, "words"), Code::closed(format!("{}.{setter}", record.name))]
    }

    fn is_valid(&self, inner: &Record, bits: Code) -> Code {
        Code::call(&format!("{}.isValid", inner.name), [bits])
    }

    fn array(&self, elements: Vec<Code>) -> Code {
        Code::list("[".into(), elements, "]")
    }

    fn type_of(&self, module: &Module<'_>, value: &Value, is_read: bool) -> String {
        let scalar = match value {
            Value::Scalar(scalar) => scalar,
            Value::Struct(name) => return word_type(module, module.types.record(name), is_read),
        };
        match (scalar.kind(), scalar.ty().value_type()) {
            (Kind::Nested(inner), _) => {
                word_type(module, module.types.record(inner.name()), is_read)
            }
            (Kind::Uint | Kind::Int | Kind::Enum(_), _) if !is_read => self.integer_type(module),
            (Kind::Enum(layout), _) => module.types.identifier(layout.name()).into(),
            (_, Some(ty)) => module.types.identifier(ty.name()).into(),
            (_, None) => builtin(module, scalar),
        }
    }

    fn integer_type(&self, module: &Module<'_>) -> String {
        module.need("IntegerLike")
    }

    fn array_type(&self, module: &Module<'_>, element: String, len: u32, is_read: bool) -> String {
        let element =
            if element.contains(' ') && !is_read { format!("({element})") } else { element };
        match is_read {
            true if len <= MAX_TUPLE_LEN => {
                format!("{}<{element}, {len}>", module.need("FixedArray"))
            }
            true => format!("{element}[]"),
            false => format!("readonly {element}[]"),
        }
    }

    fn write_alias(&self, out: &mut Writer, module: &Module<'_>, alias: &Alias) {
        items::docs(out, &[alias.ty.docs().into()]);
        out.line(&format!("export type {} = {};", alias.name, builtin(module, &alias.scalar)));
    }

    fn write_enum(&self, out: &mut Writer, module: &Module<'_>, enumeration: &Enum) {
        items::enumeration(out, module, enumeration);
    }

    fn write_record(&self, out: &mut Writer, module: &Module<'_>, record: &Record) {
        items::record(out, module, record);
    }

    fn constant(&self, name: &str, value: &str) -> String {
        format!("const {name} = {value};")
    }

    fn prelude(&self, _: &Module<'_>) -> String {
        String::new()
    }
}

pub(super) const fn receiver(record: &Record) -> &'static str {
    if record.layout.is_some() { "word" } else { "words" }
}

pub(super) fn count(record: &Record) -> Code {
    Code::token(record.used.len())
}

/// The word as a `bigint`; for a packed struct, a checked copy of the array `words`.
pub(super) fn checked(module: &Module<'_>, record: &Record, words: &str) -> Code {
    match &record.layout {
        Some(layout) => TypeScript.nested_word(module, layout, Code::token("word")),
        None => module.helper("toWords", [Code::token(words), count(record)]),
    }
}

/// The type of a word that is given back, or else of one that is taken.
pub(super) fn word_type(module: &Module<'_>, record: &Record, is_read: bool) -> String {
    match &record.layout {
        Some(_) if is_read => "bigint".into(),
        Some(layout) if layout.base() <= MAX_NUMBER_BITS => module.need("WordLike") + " | number",
        Some(_) => module.need("WordLike"),
        None if is_read => "bigint[]".into(),
        None => module.need("WordList"),
    }
}

/// A value type and an enum are one type wherever they are used, so their own widths decide.
fn is_number(scalar: &FieldLayout) -> bool {
    let bits = match (scalar.kind(), scalar.ty().value_type()) {
        (Kind::Enum(layout), _) => layout.width(),
        (_, Some(ty)) => ty.inner().bits(),
        (_, None) => scalar.meaning().value_bits(),
    };
    bits <= MAX_NUMBER_BITS
}

fn builtin(module: &Module<'_>, scalar: &FieldLayout) -> String {
    match scalar.kind() {
        Kind::Bool => "boolean".into(),
        Kind::Address | Kind::Bytes => module.need("HexString"),
        _ if is_number(scalar) => "number".into(),
        _ => "bigint".into(),
    }
}
