//! Writes a module in the one spelling that reads back to the same text.

use crate::ir::{
    Action, Block, Inst, Location, Narrowing, Operand, Part, PureOp, Terminator, Value,
};
use crate::program::module::{Module, Routine, local_index};
use evm_bitfield_core::U256;
use std::collections::{HashMap, HashSet};
use std::fmt;

/// A word as people read it: small numbers in decimal with their sign, the rest in hex.
pub(in crate::program) struct Constant(pub(in crate::program) U256);

impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (u16::try_from(self.0), u32::try_from(-self.0)) {
            (Ok(small), _) => write!(f, "{small}"),
            (_, Ok(magnitude)) => write!(f, "-{magnitude}"),
            _ => write!(f, "{:#x}", self.0),
        }
    }
}

/// The routines of a module that `shown` keeps. None has a statement that exists only between passes.
pub(in crate::program) struct Printed<'a> {
    pub(in crate::program) module: &'a Module,
    pub(in crate::program) shown: &'a dyn Fn(usize) -> bool,
}

impl fmt::Display for Printed<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown = (0..self.module.routines.len()).filter(|&index| (self.shown)(index));
        for (count, index) in shown.enumerate() {
            f.write_str(if count == 0 { "" } else { "\n" })?;
            Printer::new(self.module, &self.module.routines[index]).routine(f)?;
        }
        Ok(())
    }
}

/// Hands out names that differ from one another.
#[derive(Default)]
struct Names {
    taken: HashSet<String>,
    next_suffix: HashMap<String, usize>,
}

impl Names {
    /// For each of `wanted`: itself if it is the first so called, or it or `stem` with a number.
    fn assign(&mut self, wanted: &[&str], stem: &str) -> Vec<String> {
        let is_first = |name: &&str| !name.is_empty() && self.taken.insert((*name).into());
        let kept: Vec<_> = wanted.iter().map(is_first).collect();
        let name = |(&name, kept): (&&str, bool)| match name {
            _ if kept => name.into(),
            "" => self.fresh(stem),
            _ => self.fresh(&format!("{name}_")),
        };
        wanted.iter().zip(kept).map(name).collect()
    }

    fn fresh(&mut self, stem: &str) -> String {
        let suffix = self.next_suffix.entry(stem.into()).or_default();
        loop {
            *suffix += 1;
            let name = format!("{stem}{suffix}");
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }
}

struct Printer<'a> {
    module: &'a Module,
    routine: &'a Routine,
    values: HashMap<Value, String>,
    locals: Vec<String>,
    labels: Vec<String>,
    label_names: Names,
}

impl<'a> Printer<'a> {
    fn new(module: &'a Module, routine: &'a Routine) -> Self {
        let body = &routine.body;
        let values: Vec<_> = body.params().chain(body.all_insts().filter_map(Inst::dest)).collect();
        let wanted: Vec<_> = values
            .iter()
            .map(|value| routine.names.get(*value).map_or("", String::as_str))
            .collect();
        let values = values.into_iter().zip(Names::default().assign(&wanted, "t")).collect();
        let wanted: Vec<_> = routine.locals.iter().map(String::as_str).collect();
        let locals = Names::default().assign(&wanted, "result");
        let mut wanted: Vec<_> = body.blocks.iter().map(|block| block.label.as_str()).collect();
        if wanted[0].is_empty() {
            wanted[0] = "entry";
        }
        let mut label_names = Names::default();
        let labels = label_names.assign(&wanted, "block");
        Self { module, routine, values, locals, labels, label_names }
    }

    fn routine(&mut self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let routine = self.routine;
        let param = |(value, ty)| format!("%{}: {ty}", self.values[&value]);
        let params: Vec<_> = routine.body.params().zip(&routine.params).map(param).collect();
        write!(f, "function {}({})", routine.name, params.join(", "))?;
        f.write_str(if routine.payable { " payable" } else { "" })?;
        routine.returns.map_or(Ok(()), |ty| write!(f, " -> {ty}"))?;
        f.write_str(" {\n")?;
        for (index, block) in routine.body.blocks.iter().enumerate() {
            writeln!(f, "{}:", self.labels[index])?;
            self.block(f, block)?;
        }
        f.write_str("}\n")
    }

    fn block(&mut self, f: &mut fmt::Formatter<'_>, block: &Block) -> fmt::Result {
        for (index, inst) in block.insts().iter().enumerate() {
            f.write_str("  ")?;
            inst.dest().map_or(Ok(()), |dest| write!(f, "%{} = ", self.values[&dest]))?;
            f.write_str(&self.inst(inst))?;
            let ty = inst.dest().and_then(|dest| self.routine.types.get(dest));
            match (inst.action(), ty) {
                (Some(Action::Cast(cast)), Some(&ty)) if cast == ty => {}
                (_, Some(ty)) => write!(f, " : {ty}")?,
                (_, None) => {}
            }
            match (inst.action(), &block.end) {
                (Some(Action::Call(_) | Action::CallExternal), &Terminator::Jump(next))
                    if index + 1 == block.insts().len() =>
                {
                    return writeln!(f, " -> {}", self.labels[next]);
                }
                (Some(Action::Call(_) | Action::CallExternal), _) => {
                    writeln!(f, " -> {0}\n{0}:", self.label_names.fresh("after_call"))?;
                }
                _ => writeln!(f)?,
            }
        }
        let labels = &self.labels;
        match block.end {
            Terminator::Jump(next) => writeln!(f, "  jump {}", labels[next]),
            Terminator::Branch(condition, [yes, no]) => {
                writeln!(f, "  branch {}, {}, {}", self.operand(condition), labels[yes], labels[no])
            }
            Terminator::Return(Some(result)) => writeln!(f, "  return {}", self.operand(result)),
            Terminator::Return(None) => writeln!(f, "  return void"),
            Terminator::Revert => writeln!(f, "  revert"),
            Terminator::Unreachable => writeln!(f, "  unreachable"),
        }
    }

    fn operand(&self, operand: Operand) -> String {
        match operand {
            Operand::Value(value) => format!("%{}", self.values[&value]),
            Operand::Const(constant) => Constant(constant).to_string(),
        }
    }

    fn inst(&self, inst: &Inst) -> String {
        let mut args: Vec<_> = inst.operands().iter().map(|&it| self.operand(it)).collect();
        match inst {
            Inst::Compute { op, .. } => {
                if matches!(op, PureOp::And | PureOp::Or | PureOp::Xor) {
                    let masks = args.iter_mut().zip(inst.operands());
                    for (arg, mask) in masks.filter_map(|(arg, it)| Some((arg, it.constant()?))) {
                        *arg = format!("{mask:#x}");
                    }
                }
                format!("{} {}", op.opcode().name.to_lowercase(), args.join(", "))
            }
            Inst::RevertIf { panic, .. } => format!("revert_if {}, {:#x}", args[0], panic.code()),
            Inst::Statement(statement) => self.statement(statement.action, &statement.args, args),
        }
    }

    fn statement(&self, action: Action, operands: &[Operand], mut args: Vec<String>) -> String {
        if let Action::Read(Location::Local, _) | Action::Write(Location::Local, ..) = action {
            let name = &self.locals[local_index(operands[0])];
            let is_bare = !name.starts_with(|c: char| c.is_ascii_digit());
            args[0] = if is_bare { name.clone() } else { format!("\"{name}\"") };
        }
        match action {
            Action::Const => format!("const {}", args[0]),
            Action::Cast(ty) => format!("cast {} : {ty}", args[0]),
            Action::Env(env) => format!("env {}", env.name),
            Action::Read(location, part) => self.place(location, part, &args),
            Action::Write(location, part, narrowing) => {
                let truncate = if narrowing == Narrowing::Truncated { "truncate " } else { "" };
                format!(
                    "{} = {truncate}{}",
                    self.place(location, part, &args),
                    args[args.len() - 1]
                )
            }
            Action::MappingSlot => format!("slot[{}].mapping[{}]", args[0], args[1]),
            Action::ArraySlot => format!("slot[{}].array[{}]", args[0], args[1]),
            Action::FieldSlot => format!("slot[{}].field[{}]", args[0], args[1]),
            Action::Offset => match args[2].as_str() {
                "1" => format!("offset[{}].byte[{}]", args[0], args[1]),
                "32" => format!("offset[{}].array[{}]", args[0], args[1]),
                stride => {
                    format!("offset[{}].array[index: {}, stride: {stride}]", args[0], args[1])
                }
            },
            Action::Alloc => format!("alloc_memory length={}", args[0]),
            Action::Slice => {
                format!("slice object={}, start={}, end={}", args[0], args[1], args[2])
            }
            Action::Guard => format!("guard {}", args[0]),
            Action::Abort => format!("revert_if {}", args[0]),
            Action::Lock => format!("lock storage[{}*]", args[0]),
            Action::Unlock => format!("unlock storage[{}*]", args[0]),
            Action::Call(callee) => {
                format!("call {}({})", self.module.routines[callee].name, args.join(", "))
            }
            Action::CallExternal => {
                let wei = args.remove(1);
                if wei != "0" {
                    args.insert(1, format!("value: {wei}"));
                }
                format!("call external({})", args.join(", "))
            }
            Action::AbortIfLocked
            | Action::Extract(_)
            | Action::Test(_)
            | Action::Insert(..)
            | Action::Check(_)
            | Action::Opcode(_)
            | Action::CopyBytes => unreachable!("{action:?} exists only between passes"),
        }
    }

    fn place(&self, location: Location, part: Part, args: &[String]) -> String {
        let fields = &self.module.fields;
        let keys = match part {
            Part::Word if location == Location::Local => String::new(),
            Part::Word => return format!("{}[{}*]", location.name(), args[0]),
            Part::Bytes if location.counts_bytes() => format!(", length: {}", args[2]),
            Part::Bytes => format!(", offset: {}, length: {}", args[1], args[2]),
            Part::Field(field) => format!(", field: {}", fields.path(field)),
            Part::Element(array) => format!(", field: {}[{}]", fields.path(array), args[1]),
        };
        format!("{}[{}: {}{keys}]", location.name(), location.address_key(), args[0])
    }
}
