//! The declarations of a TypeScript module. They are erasable: an enum is an object and a type.

use super::language::{MAX_NUMBER_BITS, TypeScript, checked, count, receiver, word_type};
use crate::emit::comment;
use crate::emit::script::{Code, Enum, Language, Method, Module, Record, Statement, operators};
use crate::emit::types::abi_name;
use crate::emit::writer::Writer;
use evm_bitfield_core::{Abi, Layout};

/// TSDoc of `paragraphs`, in which nothing can end the comment or instruct a tool.
pub(super) fn docs(out: &mut Writer, paragraphs: &[String]) {
    let escape = |line: &String| {
        let line = line.replace("*/", "*\\/").replace("biome-ignore", "biome\\-ignore");
        // Linters take a line that starts with `*` for a doubled margin.
        line.strip_prefix('*').map_or_else(|| line.clone(), |rest| format!("\\*{rest}"))
    };
    let lines: Vec<_> = comment::lines(&paragraphs.join("\n\n")).iter().map(escape).collect();
    match &lines[..] {
        [] => {}
        [line] if out.fits(&format!("/** {line} */")) => out.push(&format!("/** {line} */")),
        _ => {
            out.push("/**");
            out.comment(" *", lines);
            out.push(" */");
        }
    }
}

pub(super) fn enumeration(out: &mut Writer, module: &Module<'_>, enumeration: &Enum) {
    let (name, layout) = (&enumeration.name, &enumeration.layout);
    let big = if layout.width() > MAX_NUMBER_BITS { "n" } else { "" };
    docs(out, &[layout.docs().into()]);
    out.line(&format!("export const {name} = {{"));
    out.indented(|out| {
        for (key, variant) in module.variant_names(layout).iter().zip(layout.variants()) {
            docs(out, &[variant.docs().into()]);
            out.line(&format!("{key}: {}{big},", variant.value()));
        }
    });
    out.line("} as const;");
    let (head, ty) =
        (format!("export type {name} ="), format!("(typeof {name})[keyof typeof {name}];"));
    if out.fits(&format!("{head} {ty}")) {
        out.line(&format!("{head} {ty}"));
    } else {
        out.line(&head);
        out.indented(|out| out.line(&ty));
    }
    let values = Code::closed(format!("Object.values({name}).map(BigInt)"));
    Code::call("new Set", [values]).write(
        out,
        &format!("const {} = ", module.variants(layout)),
        ";",
    );
}

pub(super) fn record(out: &mut Writer, module: &Module<'_>, record: &Record) {
    docs(out, &[record.fields_docs()]);
    out.line(&format!("export type {} = {{", record.fields_type()));
    out.indented(|out| {
        for field in &record.fields {
            docs(out, std::slice::from_ref(&field.docs));
            out.line(&format!(
                "{}: {};",
                module.key(record, field),
                module.field_type(field, true)
            ));
        }
    });
    out.line("};");
    out.gap();
    docs(out, &[record.docs.trim().into(), record.outline()]);
    out.line(&format!("export const {} = {{", record.name));
    out.indented(|out| {
        let word = (receiver(record).to_owned(), word_type(module, record, false));
        let accessors = record.fields.iter().flat_map(|field| module.methods(record, field));
        for mut method in accessors.chain(whole_word(module, record)) {
            if method.name != "pack" {
                method.parameters.insert(0, word.clone());
            }
            write_method(out, &method, &word_type(module, record, true));
        }
    });
    out.line("};");
}

fn write_method(out: &mut Writer, method: &Method, word_type: &str) {
    out.gap();
    docs(out, &method.docs);
    let parameters = method.typed_parameters();
    let returns = format!(": {} {{", method.returns.as_deref().unwrap_or(word_type));
    Code::call(&method.name, parameters).write(out, "", &returns);
    out.indented(|out| method.body.iter().for_each(|it| statement(out, it)));
    out.line("},");
}

fn statement(out: &mut Writer, it: &Statement) {
    match it {
        Statement::Let(name, value) => value.write(out, &format!("const {name} = "), ";"),
        Statement::Var(name, value) => value.write(out, &format!("let {name} = "), ";"),
        Statement::Assign(name, value) => value.write(out, &format!("{name} = "), ";"),
        Statement::Require(condition) => condition.write(out, "valid &&= ", ";"),
        Statement::Do(call) => call.write(out, "", ";"),
        Statement::Return(value) => value.write(out, "return ", ";"),
        Statement::If(condition, then) => {
            out.block(&format!("if ({condition})"), |out| statement(out, then));
        }
        Statement::For(index, len, body) => {
            let head = format!("for (let {index} = 0; {index} < {len}; {index}++)");
            out.block(&head, |out| body.iter().for_each(|it| statement(out, it)));
        }
    }
}

fn whole_word(module: &Module<'_>, record: &Record) -> Vec<Method> {
    let word = checked(module, record, "words");
    let sanitized = TypeScript.call(record, "sanitize", Vec::new());
    let masks = record.used.iter().map(|&mask| module.hex(mask));
    let returning = |value| vec![Statement::Return(value)];
    let (sanitize, is_clean, to_hex) = match record.layout {
        Some(_) => (
            returning(module.helper("keepBits", [word.clone()].into_iter().chain(masks))),
            sanitized.with("===", &word),
            (module.helper("formatHex", [word, Code::token(32)]), ""),
        ),
        None => {
            let mut body = Vec::new();
            let masks = Statement::bind(&mut body, "masks", TypeScript.array(masks.collect()));
            body.push(Statement::Return(module.helper("keepWords", [Code::token("words"), masks])));
            let to_hex = format!("{word}.map((word) => {}(word, 32))", module.need("formatHex"));
            let is_clean = module.helper("sameWords", [Code::token("words"), sanitized]);
            (body, is_clean, (Code::closed(to_hex), "[]"))
        }
    };
    let hex_type = module.need("HexString") + to_hex.1;
    let mut methods = vec![
        pack(module, record),
        Method::new(
            "unpack",
            Record::UNPACK,
            Some(record.fields_type()),
            module.unpack(record, ""),
        ),
        Method::new("sanitize", Record::SANITIZE, None, sanitize),
        Method::new(
            "isValid",
            Record::IS_VALID,
            Some("boolean".into()),
            module.is_valid(record, is_clean),
        ),
        Method::new(
            "toHex",
            "32 bytes for each word, in lower case.",
            Some(hex_type),
            returning(to_hex.0),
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
    let setter = |field| {
        let setter = Code::closed(format!("{}.{}", record.name, module.setter(record, field)));
        (module.key(record, field), setter)
    };
    let mut body = Vec::new();
    let setters =
        Statement::bind(&mut body, "setters", Code::object(record.fields.iter().map(setter)));
    let zero = match record.layout {
        Some(_) => Code::token("0n"),
        None => Code::closed(format!("Array<bigint>({}).fill(0n)", count(record))),
    };
    let arguments = [Code::string(&record.name), zero, Code::token("fields"), setters];
    body.push(Statement::Return(module.helper("packFields", arguments)));
    let fields = format!("{}<{}>", module.need("PackInput"), record.fields_type());
    Method {
        parameters: vec![("fields".into(), fields)],
        ..Method::new("pack", Record::PACK, None, body)
    }
}

fn to_abi(module: &Module<'_>, record: &Record, layout: &Layout) -> Method {
    let (mut word, mut body) = (checked(module, record, ""), Vec::new());
    if layout.base() < 256 {
        let arguments =
            [Code::string(&record.name), word, Code::token("0n"), module.mask(layout.base())];
        word = Statement::bind(&mut body, "bits", module.helper("check", arguments));
    }
    let (value, ty) = match layout.abi() {
        Abi::Bytes32 => (module.helper("formatHex", [word, Code::token(32)]), "HexString"),
        Abi::Int256 => (TypeScript.signed(module, word, 256, true), "bigint"),
        _ if layout.base() <= MAX_NUMBER_BITS => (Code::call("Number", [word]), "number"),
        _ => (word, "bigint"),
    };
    body.push(Statement::Return(value));
    let docs = format!("The word as viem takes `{}`.", abi_name(layout));
    Method::new("toAbi", &docs, Some(ty.into()), body)
}

/// Checked arithmetic on two words, field by field.
fn combine(module: &Module<'_>, record: &Record, name: &str, operator: &str) -> Method {
    let mut body = vec![Statement::Var("result".into(), checked(module, record, ""))];
    for field in &record.fields {
        let [get, set] = [module.key(record, field), module.setter(record, field)]
            .map(|method| format!("{}.{method}", record.name));
        let [left, right] = ["word", "other"].map(|word| Code::call(&get, [Code::token(word)]));
        let arguments = [Code::token("result"), left.with(operator, &right)];
        body.push(Statement::Assign("result".into(), Code::call(&set, arguments)));
    }
    body.push(Statement::Return(Code::token("result")));
    let parameters = vec![("other".into(), word_type(module, record, false))];
    Method { parameters, ..Method::new(name, &Record::combine_docs(name), None, body) }
}
