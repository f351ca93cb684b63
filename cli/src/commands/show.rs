//! `show`: a picture of the word, and a table of its fields.

use crate::error::{Error, Result, Status};
use crate::input::{Source, TargetArgs};
use crate::output::{self, BOLD, count};
use evm_bitfield_codegen::{Accessor, Op, Target, diagram};
use evm_bitfield_core::{FieldLayout, Kind, Layout, U256};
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
            field.type_name(),
            get?,
            set?,
            range(&field.scalar()),
        ]);
    }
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
        "{BOLD}{}{BOLD:#}: u{}\n{docs}{}\n{}\n{}\n{free}\n",
        layout.name(),
        layout.base(),
        if docs.is_empty() { "" } else { "\n" },
        diagram::text(layout, COLUMNS),
        output::table(&rows),
    ))
}

/// The values of a scalar, with powers of two for bounds that are too long to read.
fn range(field: &FieldLayout) -> String {
    let width = field.width();
    match field.kind() {
        Kind::Bool => "false, true".into(),
        Kind::Uint if width > 64 => format!("0 to 2^{width} - 1"),
        Kind::Int if width > 64 => format!("-2^{0} to 2^{0} - 1", width - 1),
        Kind::Uint | Kind::Int => {
            format!("{} to {}", field.display_value(field.min()), field.max())
        }
        Kind::Enum(layout) => match layout.variants() {
            all if all.len() > 8 => count(all.len(), "variant"),
            few => few.iter().map(|variant| variant.name()).collect::<Vec<_>>().join(", "),
        },
        Kind::Address | Kind::Bytes | Kind::Nested(_) | Kind::Array { .. } => "any".into(),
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
        Ok(json!({
            "name": field.name(),
            "kind": field.kind().name(),
            "type": field.type_name(),
            "offset": field.offset(),
            "width": field.width(),
            "min": bound(field.min()),
            "max": bound(field.max()),
            "gas": gas.collect::<Result<Map<_, _>>>()?,
        }))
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
    Ok(fragment.map_err(Error::finding)?.gas())
}

/// The runs of bits that no field covers. Padding is free: it holds no data.
fn free_ranges(layout: &Layout) -> Vec<Range<u32>> {
    let mut taken: Vec<_> =
        layout.fields().iter().map(|field| (field.offset(), field.end())).collect();
    taken.extend([(0, 0), (layout.base(), layout.base())]);
    taken.sort_unstable();
    taken.windows(2).map(|pair| pair[0].1..pair[1].0).filter(|range| !range.is_empty()).collect()
}
