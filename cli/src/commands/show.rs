//! `show`: a picture of the word, and a table of its fields.

use crate::error::{Error, Result, Status};
use crate::input::{Source, TargetArgs};
use crate::output::{self, BOLD, count};
use evm_bitfield_codegen::{Accessor, Op, Target, diagram};
use evm_bitfield_core::meaning::Interval;
use evm_bitfield_core::{Encoding, FieldLayout, Kind, Layout, Number, U256};
use serde_json::{Map, Value, json};
use std::ops::Range;

const COLUMNS: usize = 80;

/// Draw the word, and list bits, ranges, gas and free space
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  evm-bitfield show pool.ora\n  evm-bitfield show words.rs --name Slot0 --svg > slot0.svg"
)]
pub struct Args {
    #[command(flatten)]
    source: Source,
    /// Print an SVG image
    #[arg(long, conflicts_with = "json")]
    svg: bool,
    #[command(flatten)]
    target: TargetArgs,
}

pub fn run(args: &Args, json: bool) -> Result {
    let (layouts, target) = (args.source.words()?, args.target.target());
    if args.svg {
        output::plain(&diagram::svg(&layouts))?;
    } else if json {
        output::json(
            &layouts.iter().map(|layout| to_json(layout, target)).collect::<Result<_>>()?,
        )?;
    } else {
        for (index, layout) in layouts.iter().enumerate() {
            output::styled(&format!(
                "{}{}",
                if index == 0 { "" } else { "\n" },
                to_text(layout, target)?
            ))?;
        }
    }
    Ok(Status::Success)
}

fn to_text(layout: &Layout, target: Target) -> Result<String> {
    let mut rows = vec![["field", "bits", "type", "get gas", "set gas", "range"].map(String::from)];
    for field in layout.fields() {
        let ops = if matches!(field.kind(), Kind::Array { .. }) {
            [Op::GetAt, Op::SetAt]
        } else {
            [Op::Get, Op::Set]
        };
        let [get, set] = ops.map(|op| gas(layout, field, op, target).map(|gas| gas.to_string()));
        let bits = format!("{}..{}", field.offset(), field.end());
        rows.push([
            field.name().into(),
            bits,
            type_name(field),
            get?,
            set?,
            range(&field.scalar()),
        ]);
    }
    let notes: String = notes(layout).map(|note| note + "\n").collect();
    let free = free_ranges(layout);
    let free = match free.iter().map(Range::len).sum() {
        0 => "no free bits".into(),
        bits => {
            let ranges: Vec<_> = free.iter().map(|range| format!("{range:?}")).collect();
            format!("{}: {}", count(bits, "free bit"), ranges.join(", "))
        }
    };
    let docs = output::printable(layout.docs());
    Ok(format!(
        "{BOLD}{}{BOLD:#}: u{}\n{docs}{}\n{}\n{}\n{notes}{free}\n",
        layout.name(),
        layout.base(),
        if docs.is_empty() { "" } else { "\n" },
        diagram::text(layout, COLUMNS),
        output::table(&rows),
    ))
}

/// What the table does not show: how fields are stored, and which arithmetic there is.
fn notes(layout: &Layout) -> impl Iterator<Item = String> {
    let note = |field: &FieldLayout| {
        let mut encoding = *field.encoding();
        (encoding.min, encoding.max) = (None, None);
        let attributes = (encoding != Encoding::PLAIN).then(|| encoding.to_string());
        let order = field.ty().is_reversed().then(|| "element 0 is the highest".into());
        let parts: Vec<String> = attributes.into_iter().chain(order).collect();
        (!parts.is_empty()).then(|| format!("{}: {}", field.name(), parts.join(", ")))
    };
    let ops = Encoding::PLAIN.with_ops(layout.ops());
    let whole = (!ops.is_plain()).then(|| format!("the whole word: {ops}"));
    layout.fields().iter().filter_map(note).chain(whole)
}

/// A field that converts its bits shows the type of its value, which its range fits.
fn type_name(field: &FieldLayout) -> String {
    let (ty, name) = (field.ty(), field.type_name());
    if !field.encoding().has_raw() || ty.value_type().is_some() {
        return name;
    }
    let length = name.find('[').map_or("", |at| &name[at..]);
    format!("{}{}{length}", ty.element().kind().name(), ty.bits())
}

/// The valid values of a scalar, with powers of two for bounds that are too long to read.
fn range(field: &FieldLayout) -> String {
    match field.kind() {
        Kind::Bool => "false, true".into(),
        Kind::Uint | Kind::Int => {
            let meaning = field.meaning();
            let Interval { min, max } = meaning.ordinary();
            let apart = meaning.sentinel().filter(|it| !meaning.ordinary().contains(it.value));
            let apart = apart.map(|it| format!(", or {}", bound(it.value))).unwrap_or_default();
            format!("{} to {}{apart}", bound(min), bound(max))
        }
        Kind::Enum(layout) => match layout.variants() {
            all if all.len() > 8 => count(all.len(), "variant"),
            few => few.iter().map(|variant| variant.name()).collect::<Vec<_>>().join(", "),
        },
        Kind::Address | Kind::Bytes | Kind::Nested(_) | Kind::Array { .. } => "any".into(),
    }
}

fn bound(number: Number) -> String {
    let magnitude = number.magnitude();
    let (bits, zeros) = (magnitude.bit_len(), magnitude.trailing_zeros());
    match number.is_negative() {
        _ if bits <= 64 => number.to_string(),
        true if zeros == bits - 1 => format!("-2^{zeros}"),
        false if zeros + magnitude.count_ones() == bits && zeros == 0 => format!("2^{bits} - 1"),
        false if zeros + magnitude.count_ones() == bits => format!("2^{bits} - 2^{zeros}"),
        _ => number.to_string(),
    }
}

fn to_json(layout: &Layout, target: Target) -> Result<Value> {
    let field = |field: &FieldLayout| {
        let gas = Op::of(field)
            .iter()
            .map(|&op| Ok((op.name().into(), gas(layout, field, op, target)?.into())));
        let scalar = field.scalar();
        let bound = |value: U256| match scalar.kind() {
            Kind::Enum(_) | Kind::Nested(_) => value.to_string(),
            _ => scalar.display_value(value).to_string(),
        };
        let mut object = json!({
            "name": field.name(),
            "kind": field.kind().name(),
            "type": type_name(field),
            "offset": field.offset(),
            "width": field.width(),
            "min": bound(field.min()),
            "max": bound(field.max()),
            "gas": gas.collect::<Result<Map<_, _>>>()?,
        });
        if field.ty().is_encoded() {
            let attributes = field.encoding().attributes().into_iter();
            object["attributes"] =
                attributes.map(|(name, text)| (name, Value::from(text))).collect();
        }
        if field.ty().is_reversed() {
            object["reversed"] = true.into();
        }
        Ok(object)
    };
    let free = free_ranges(layout)
        .into_iter()
        .map(|range| json!({ "offset": range.start, "width": range.len() }));
    Ok(json!({
        "name": layout.name(),
        "base": layout.base(),
        "used_mask": output::word(layout.used_mask()),
        "fields": layout.fields().iter().map(field).collect::<Result<Value>>()?,
        "free": free.collect::<Value>(),
    }))
}

fn gas(layout: &Layout, field: &FieldLayout, op: Op, target: Target) -> Result<u64> {
    let fragment =
        Accessor::field(layout, field.name(), op).and_then(|accessor| accessor.compile(target));
    let refuse = |error| {
        Error::finding(format_args!("`{}` has no opcodes for `{op}`: {error}", field.name()))
    };
    Ok(fragment.map_err(refuse)?.gas())
}

/// The runs of bits that no field covers. Padding is free: it holds no data.
fn free_ranges(layout: &Layout) -> Vec<Range<u32>> {
    let mut taken: Vec<_> =
        layout.fields().iter().map(|field| (field.offset(), field.end())).collect();
    taken.extend([(0, 0), (layout.base(), layout.base())]);
    taken.sort_unstable();
    taken.windows(2).map(|pair| pair[0].1..pair[1].0).filter(|range| !range.is_empty()).collect()
}
