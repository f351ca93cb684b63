//! The classes of a Python module.

use super::language::Python;
use crate::emit::comment;
use crate::emit::script::{Code, Enum, Language, Method, Module, Record, Statement, operators};
use crate::emit::types::abi_name;
use crate::emit::writer::Writer;
use evm_bitfield_core::{Abi, Layout};

/// A docstring of `paragraphs`, in which nothing can end the string. False if there is no text.
pub(super) fn docstring(out: &mut Writer, paragraphs: &[String]) -> bool {
    // `@` means nothing here, so it need not be the entity that NatSpec asks for.
    let escape =
        |line: &String| line.replace("&#64;", "@").replace('\\', "\\\\").replace('"', "\\\"");
    let lines: Vec<_> = comment::lines(&paragraphs.join("\n\n")).iter().map(escape).collect();
    match &lines[..] {
        [] => return false,
        [line] => out.push(&format!("\"\"\"{line}\"\"\"")),
        [first, rest @ ..] => {
            // Formatters and `help` take off the indentation that the later lines share.
            let indents = rest.iter().filter(|line| !line.is_empty());
            let shared = indents.map(|line| line.len() - line.trim_start().len()).min();
            out.push(&format!("\"\"\"{first}"));
            for line in rest {
                match line.get(shared.unwrap_or(0)..).filter(|line| !line.is_empty()) {
                    Some(line) => out.push(line),
                    None => out.blank(),
                }
            }
            out.push("\"\"\"");
        }
    }
    true
}

pub(super) fn enumeration(out: &mut Writer, module: &Module<'_>, enumeration: &Enum) {
    let (name, layout) = (&enumeration.name, &enumeration.layout);
    out.line(&format!("class {name}({}):", module.need("IntEnum")));
    out.indented(|out| {
        if docstring(out, &[layout.docs().into()]) {
            out.blank();
        }
        for (key, variant) in module.variant_names(layout).iter().zip(layout.variants()) {
            out.line(&format!("{key} = {}", variant.value()));
            docstring(out, &[variant.docs().into()]);
        }
    });
    out.blank();
    out.blank();
    out.line(&format!("{} = {{int(it): it for it in {name}}}", module.variants(layout)));
}

pub(super) fn record(out: &mut Writer, module: &Module<'_>, record: &Record) {
    out.line(&format!("class {}({}):", record.fields_type(), module.need("TypedDict")));
    out.indented(|out| {
        docstring(out, &[record.fields_docs()]);
        out.blank();
        for field in &record.fields {
            out.line(&format!("{}: {}", module.key(record, field), module.field_type(field, true)));
        }
    });
    out.blank();
    out.blank();
    let base = match &record.layout {
        Some(layout) if layout.abi() == Abi::Int256 => "_SignedWord",
        Some(_) => "_Word",
        None => "_Struct",
    };
    out.line(&format!("class {}({}):", record.name, module.need(base)));
    out.indented(|out| {
        docstring(out, &[record.docs.trim().into(), record.outline()]);
        out.blank();
        out.line("__slots__ = ()");
        let masks = record.used.iter().map(|&mask| module.hex(mask));
        match &record.used[..] {
            [mask] if record.layout.is_some() => {
                out.line(&format!("_MASK = {}", module.hex(*mask)))
            }
            [mask] => out.line(&format!("_MASKS = ({},)", module.hex(*mask))),
            _ => Python.array(masks.collect()).write(out, "_MASKS = ", ""),
        }
        for method in record.fields.iter().flat_map(|field| module.methods(record, field)) {
            let is_property = method.parameters.is_empty();
            write_method(out, is_property.then_some("@property"), &method, record);
        }
        write_method(out, Some("@classmethod"), &pack(module, record), record);
        whole_word(module, record)
            .iter()
            .for_each(|method| write_method(out, None, method, record));
    });
}

fn write_method(out: &mut Writer, decorator: Option<&str>, method: &Method, record: &Record) {
    out.blank();
    decorator.into_iter().for_each(|decorator| out.line(decorator));
    let first: &[_] = if decorator == Some("@classmethod") { &["cls", "*"] } else { &["self"] };
    let parameters = method.typed_parameters();
    let returns = format!(" -> {}:", method.returns.as_ref().unwrap_or(&record.name));
    Code::call(&method.name, first.iter().map(Code::token).chain(parameters))
        .write(out, "def ", &returns);
    out.indented(|out| {
        docstring(out, &method.docs);
        method.body.iter().for_each(|it| statement(out, it));
    });
}

fn statement(out: &mut Writer, it: &Statement) {
    match it {
        Statement::Let(name, value)
        | Statement::Var(name, value)
        | Statement::Assign(name, value) => {
            value.write(out, &format!("{name} = "), "");
        }
        Statement::Require(condition) => condition.write(out, "valid &= ", ""),
        Statement::Do(call) => call.write(out, "", ""),
        Statement::Return(value) => value.write(out, "return ", ""),
        Statement::If(condition, then) => {
            out.line(&format!("if {condition}:"));
            out.indented(|out| statement(out, then));
        }
        Statement::For(index, len, body) => {
            out.line(&format!("for {index} in range({len}):"));
            out.indented(|out| body.iter().for_each(|it| statement(out, it)));
        }
    }
}

fn whole_word(module: &Module<'_>, record: &Record) -> Vec<Method> {
    let is_clean = Code::operation("self.sanitize() == self".into());
    let clean = match record.layout {
        Some(_) => Code::call(&record.name, [Code::operation("self._word & self._MASK".into())]),
        None => module.helper("keepWords", [Code::token("self")]),
    };
    let mut methods = vec![
        Method::new(
            "unpack",
            Record::UNPACK,
            Some(record.fields_type()),
            module.unpack(record, "\""),
        ),
        Method::new("sanitize", Record::SANITIZE, None, vec![Statement::Return(clean)]),
        Method::new(
            "is_valid",
            Record::IS_VALID,
            Some("bool".into()),
            module.is_valid(record, is_clean),
        ),
    ];
    if let Some(layout) = &record.layout {
        methods.push(to_abi(module, record, layout));
        let ops = operators(layout.ops());
        methods.extend(ops.map(|(name, operator)| combine(module, record, name, operator)));
    }
    methods
}

fn pack(module: &Module<'_>, record: &Record) -> Method {
    // No field's name starts with `_`, so no parameter is called `_result`.
    let (result, unset) = (String::from("_result"), module.need("_UNSET"));
    let mut pack = Method::new("pack", Record::PACK, None, Vec::new());
    pack.body.push(Statement::Var(result.clone(), Code::token("cls()")));
    for field in &record.fields {
        let key = module.key(record, field);
        let write =
            Code::call(&format!("{result}.{}", module.setter(record, field)), [Code::token(&key)]);
        let is_given = Code::operation(format!("{key} is not {unset}"));
        pack.body.push(Statement::If(is_given, Box::new(Statement::Assign(result.clone(), write))));
        pack.parameters.push((key, format!("{} = {unset}", module.field_type(field, false))));
    }
    pack.body.push(Statement::Return(Code::token(result)));
    pack
}

fn to_abi(module: &Module<'_>, record: &Record, layout: &Layout) -> Method {
    let word = Code::token("self._word");
    let (value, ty) = match layout.abi() {
        Abi::Bytes32 => (Code::token("bytes(self)"), "bytes"),
        Abi::Int256 => (Python.signed(module, word, 256, true), "int"),
        _ if layout.base() == 256 => (word, "int"),
        _ => {
            let ends = [Code::token(0), module.mask(layout.base())];
            (
                module.helper("check", [Code::string(&record.name), word].into_iter().chain(ends)),
                "int",
            )
        }
    };
    let docs = format!("The word as an ABI encoder takes `{}`.", abi_name(layout));
    Method::new("to_abi", &docs, Some(ty.into()), vec![Statement::Return(value)])
}

/// Checked arithmetic on two words, field by field.
fn combine(module: &Module<'_>, record: &Record, name: &str, operator: &str) -> Method {
    let own = module.helper("bytesOf", [Code::token("other"), Code::token(&record.name)]);
    let refuse = Box::new(Statement::Return(Code::token("NotImplemented")));
    let mut body = vec![Statement::If(own.with("is", &Code::token("None")), refuse)];
    let mut result = "self";
    for field in &record.fields {
        let key = module.key(record, field);
        let value = Code::operation(format!("self.{key} {operator} other.{key}"));
        let write = Code::call(&format!("{result}.{}", module.setter(record, field)), [value]);
        result = "result";
        body.push(Statement::Assign(result.into(), write));
    }
    let Some(Statement::Assign(_, last)) = body.pop() else { unreachable!("a word has a field") };
    body.push(Statement::Return(last));
    let parameters = vec![("other".into(), record.name.clone())];
    Method {
        parameters,
        ..Method::new(&format!("__{name}__"), &Record::combine_docs(name), None, body)
    }
}
