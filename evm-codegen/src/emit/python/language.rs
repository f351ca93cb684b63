//! How Python spells names, types and expressions.

use super::items;
use crate::emit::names::Stem;
use crate::emit::script::{
    Alias, Code, Enum, Field, Language, Module, Record, Statement, Syntax, Types, Value, is_among,
};
use crate::emit::writer::{Page, Writer};
use evm_bitfield_core::{FieldLayout, Kind, Layout, U256};
use heck::ToSnakeCase;

const KEYWORDS: &str = "False None True and as assert async await break class continue def del \
    elif else except finally for from global if import in is lambda nonlocal not or pass raise \
    return try while with yield";

/// What every word has, and the names that a class's own body looks up.
const MEMBERS: &str = "pack unpack sanitize is_valid to_abi cls self \
    bool bytes classmethod int property str tuple";

/// The built-in and imported names that a module uses, and the variables that only Python has.
const TYPES: &str = "Any Callable IntEnum NotImplemented Sequence TypeAlias TypeVar TypedDict \
    ValueError abs annotations bool bytearray bytes classmethod dict divmod enumerate hasattr \
    hash hex int isinstance len map max object property range re repr sorted str super tuple type \
    zip cls self _MASK _MASKS _result";

/// A file of one of these names, run beside a script, would hide a module that Python itself needs.
const MODULES: &str = "abc array collections copy enum functools io keyword math operator os queue \
    random re select signal string struct sys time token types typing";

const IMPORTS: [(&str, &[&str]); 3] = [
    ("collections.abc", &["Callable", "Sequence"]),
    ("enum", &["IntEnum"]),
    ("typing", &["Any", "TypeAlias", "TypedDict", "TypeVar"]),
];

pub(super) struct Python;

impl Language for Python {
    fn syntax(&self) -> &'static Syntax {
        // The page is ruff's default.
        &Syntax {
            page: Page { indent: "    ", indent_columns: 4, columns: 88 },
            runtime: include_str!("runtime.py"),
            big: "",
            index_type: "int",
            equal: "==",
            unequal: "!=",
            gap: "\n\n",
            comment: "#",
            no_format: "fmt: off",
        }
    }

    fn file_name(&self, name: &str) -> String {
        let name = match name.to_snake_case() {
            snake if snake.starts_with(char::is_alphabetic) => snake,
            snake => format!("word_{snake}"),
        };
        let is_reserved = is_among(KEYWORDS, &name) || is_among(MODULES, &name);
        format!("{name}{}.py", if is_reserved { "_" } else { "" })
    }

    fn private(&self, name: &str) -> String {
        let is_constant = name.starts_with(char::is_uppercase);
        format!("_{}", if is_constant { name.into() } else { name.to_snake_case() })
    }

    fn member(&self, prefix: &str, stem: Stem<'_>, suffix: &[&str]) -> String {
        let prefix = if prefix.is_empty() { String::new() } else { format!("{prefix}_") };
        stem.snake(&prefix, &suffix.iter().map(|word| format!("_{word}")).collect::<String>())
    }

    fn variant(&self, stem: Stem<'_>, _: &str) -> String {
        match stem.shouty("") {
            name if name.starts_with(char::is_alphabetic) => name,
            name => format!("V{name}"),
        }
    }

    fn is_reserved_member(&self, name: &str, record: &Record, types: &Types) -> bool {
        is_among(KEYWORDS, name)
            || is_among(MEMBERS, name)
            || name == "words" && record.layout.is_none()
            || types.has(name)
    }

    fn is_reserved_type(&self, name: &str) -> bool {
        is_among(KEYWORDS, name)
            || is_among(TYPES, name)
            || is_among(MEMBERS, name)
            // Inside a class, Python would rewrite such a name.
            || name.starts_with("__") && !name.ends_with("__")
    }

    fn hex(&self, number: U256) -> String {
        format!("0x{number:X}")
    }

    fn quotient(&self, index: &str, divisor: u32) -> String {
        format!("{index} // {divisor}")
    }

    fn select(&self, condition: Code, then: Code, otherwise: Code) -> Code {
        Code::operation(format!("{then} if {condition} else {otherwise}"))
    }

    fn lacks(&self, variants: &str, bits: &Code) -> Code {
        Code::operation(format!("{bits} not in {variants}"))
    }

    fn widen(&self, small: Code) -> Code {
        small
    }

    fn word(&self, _: &Module<'_>, record: &Record, at: &Code) -> Code {
        Code::token(if record.layout.is_some() {
            "self._word".into()
        } else {
            format!("self._words[{at}]")
        })
    }

    fn call(&self, _: &Record, method: &str, arguments: Vec<Code>) -> Code {
        let method = format!("self.{method}");
        if arguments.is_empty() { Code::token(method) } else { Code::call(&method, arguments) }
    }

    fn store(&self, module: &Module<'_>, record: &Record, at: Code, arguments: [Code; 3]) -> Code {
        let start = [Code::token("self")].into_iter();
        match record.layout {
            Some(_) => module.helper("insert", start.chain(arguments)),
            None => module.helper("insertAt", start.chain([at]).chain(arguments)),
        }
    }

    fn signed(&self, module: &Module<'_>, shifted: Code, width: u32, is_clean: bool) -> Code {
        let bits = if is_clean { shifted } else { shifted.with("&", &module.mask(width)) };
        let sign = module.bit(width - 1);
        bits.with("^", &sign).with("-", &sign)
    }

    fn truncate(&self, module: &Module<'_>, number: Code) -> Code {
        number.with("&", &module.mask(256))
    }

    fn wrap(&self, module: &Module<'_>, scalar: &FieldLayout, number: Code) -> Code {
        match scalar.kind() {
            Kind::Address => Code::closed(format!("f\"0x{{{number}:040x}}\"")),
            Kind::Bytes => Code::closed(format!(
                "{}.to_bytes({}, \"big\")",
                number.operand(),
                scalar.width() / 8
            )),
            // Calling the class would take several times as long.
            Kind::Enum(layout) => Code::closed(format!("{}[{number}]", module.variants(layout))),
            Kind::Nested(layout) => Code::call(module.types.identifier(layout.name()), [number]),
            Kind::Bool | Kind::Uint | Kind::Int | Kind::Array { .. } => number,
        }
    }

    fn nested_word(&self, module: &Module<'_>, inner: &Layout, value: Code) -> Code {
        module.helper("wordOf", [value, Code::token(module.types.identifier(inner.name()))])
    }

    fn read_struct(&self, module: &Module<'_>, _: &Record, at: Code, inner: &Record) -> Code {
        let arguments = [Code::token("self"), at, Code::token(inner.used.len())];
        Code::call(&inner.name, [module.helper("sliceWords", arguments)])
    }

    fn write_struct(&self, module: &Module<'_>, _: &Record, at: Code, inner: &Record) -> Code {
        let words = module.helper("wordsOf", [Code::token("value"), Code::token(&inner.name)]);
        module.helper("insertWords", [Code::token("self"), at, words])
    }

    fn read_all(
        &self,
        module: &Module<'_>,
        record: &Record,
        field: &Field,
        getter: &str,
    ) -> Vec<Statement> {
        let arguments = [self.call(record, getter, Vec::new())].into_iter().chain(field.lengths());
        vec![Statement::Return(module.helper("readAll", arguments))]
    }

    fn write_all(&self, _: &Module<'_>, record: &Record, setter: &str) -> [Code; 2] {
        [Code::token("self"), Code::token(format!("{}.{setter}", record.name))]
    }

    fn is_valid(&self, _: &Record, bits: Code) -> Code {
        Code::closed(format!("{bits}.is_valid()"))
    }

    fn array(&self, elements: Vec<Code>) -> Code {
        Code::list("(".into(), elements, ")")
    }

    fn type_of(&self, module: &Module<'_>, value: &Value, is_read: bool) -> String {
        let named = |name| module.types.identifier(name).to_owned();
        let scalar = match value {
            Value::Scalar(scalar) => scalar,
            Value::Struct(name) => return named(name),
        };
        match (scalar.kind(), scalar.ty().value_type()) {
            (Kind::Nested(inner), _) if is_read => named(inner.name()),
            (Kind::Nested(inner), _) => named(inner.name()) + " | int",
            (Kind::Enum(layout), _) => named(layout.name()),
            (_, Some(ty)) => named(ty.name()),
            (_, None) => builtin(scalar).into(),
        }
    }

    fn integer_type(&self, _: &Module<'_>) -> String {
        "int".into()
    }

    fn array_type(&self, module: &Module<'_>, element: String, _: u32, is_read: bool) -> String {
        if is_read {
            format!("tuple[{element}, ...]")
        } else {
            format!("{}[{element}]", module.need("Sequence"))
        }
    }

    fn write_alias(&self, out: &mut Writer, module: &Module<'_>, alias: &Alias) {
        out.line(&format!(
            "{}: {} = {}",
            alias.name,
            module.need("TypeAlias"),
            builtin(&alias.scalar)
        ));
        items::docstring(out, &[alias.ty.docs().into()]);
    }

    fn write_enum(&self, out: &mut Writer, module: &Module<'_>, enumeration: &Enum) {
        items::enumeration(out, module, enumeration);
    }

    fn write_record(&self, out: &mut Writer, module: &Module<'_>, record: &Record) {
        items::record(out, module, record);
    }

    fn constant(&self, name: &str, value: &str) -> String {
        format!("{name} = {value}")
    }

    fn prelude(&self, module: &Module<'_>) -> String {
        let mut text = String::from("from __future__ import annotations\n\nimport re\n");
        for (package, names) in IMPORTS {
            let names: Vec<_> = names.iter().copied().filter(|name| module.needs(name)).collect();
            if !names.is_empty() {
                text += &format!("from {package} import {}\n", names.join(", "));
            }
        }
        text
    }
}

fn builtin(scalar: &FieldLayout) -> &'static str {
    match scalar.kind() {
        Kind::Bool => "bool",
        Kind::Address => "str",
        Kind::Bytes => "bytes",
        _ => "int",
    }
}
