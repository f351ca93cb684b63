//! Tells the printer of bodies what a bound function must do, and how its header is written.

use crate::harness::located_type;
use crate::{Binding, Index, Mode, Operand, Operation, Place, Primitive, Project, Revert, Target};
use evm_bitfield_codegen::body::{
    Action, Given, Invalid, Notation, Part, Path, Scalar, Signature, Stride, Task, Variable,
};
use evm_bitfield_syntax::solidity::{self as syntax, DataLocation, Function, ItemKind, Scope};

pub(super) fn task(binding: &Binding) -> Task<'_> {
    let scalars = |operands: &[Operand]| operands.iter().map(|it| scalar(it.primitive)).collect();
    Task {
        layout: &binding.layout,
        action: match binding.operation {
            Operation::Get => Action::Get,
            Operation::Set => Action::Set,
            Operation::Pack => Action::Pack,
            Operation::Add => Action::Add,
            Operation::Sub => Action::Sub,
            Operation::Valid => Action::Valid,
            Operation::Sanitize => Action::Sanitize,
        },
        invalid: match binding.mode {
            Mode::Checked => Invalid::Refused,
            Mode::Truncate => Invalid::Truncated,
            Mode::Unchecked => Invalid::RuledOut,
        },
        paths: binding.targets.iter().map(path).collect(),
        inputs: scalars(&binding.parameters),
        outputs: scalars(if binding.is_in_place() {
            &binding.parameters[..1]
        } else {
            &binding.results
        }),
    }
}

const fn scalar(primitive: Primitive) -> Scalar {
    match primitive {
        Primitive::Bool => Scalar::Bool,
        Primitive::Uint(bits) => Scalar::Uint(bits),
        Primitive::Int(bits) => Scalar::Int(bits),
        Primitive::Address => Scalar::Address,
        Primitive::Bytes(byte_len) => Scalar::Bytes(byte_len),
        Primitive::Enum(variants) => Scalar::Enum(variants),
    }
}

fn path(target: &Target) -> Path {
    let strides = target.steps.iter().filter_map(|step| {
        let Index::Parameter(input) = step.index? else { return None };
        let (bits, reversed) = (step.field.scalar().width(), step.field.ty().is_reversed());
        Some(Stride { input, len: step.field.width() / bits, bits, reversed })
    });
    Path {
        name: target.path.clone(),
        field: target.view(),
        strides: strides.collect(),
        negated: target.negated,
        value: match target.value {
            Place::Parameter(at) => Some(Given::Input(at)),
            Place::Constant(value) => Some(Given::Constant(value)),
            Place::Result(_) => None,
        },
    }
}

pub(super) fn signature(
    project: &Project,
    scope: Scope,
    function: &Function,
    binding: &Binding,
) -> Signature {
    let variable = |variable: &syntax::Variable| Variable {
        name: variable.name.clone(),
        ty: located_type(project, scope.file, variable),
        is_in_storage: variable.location == Some(DataLocation::Storage),
    };
    let [parameters, results]: [Vec<_>; 2] =
        [&function.parameters, &function.results].map(|list| list.iter().map(variable).collect());
    let parts = |operands: &[Operand], variables: &[Variable]| -> Vec<Part> {
        let part = |operand: &Operand| Part {
            variable: operand.variable,
            access: operand.access.clone(),
            positions: operand.positions.clone(),
            notation: notation(project, scope, operand, &variables[operand.variable].ty),
        };
        operands.iter().map(part).collect()
    };
    let (inputs, outputs) =
        (parts(&binding.parameters, &parameters), parts(&binding.results, &results));
    Signature { parameters, results, inputs, outputs, revert: binding.error.as_ref().map(revert) }
}

/// `written` is the type of the operand's variable.
fn notation(project: &Project, scope: Scope, operand: &Operand, written: &str) -> Notation {
    match operand.named {
        // Any other address may be payable, or a contract, and so need a cast of its own.
        _ if operand.primitive == Primitive::Address && written != "address" => Notation::Opaque,
        None => Notation::Elementary,
        Some(id) if matches!(project[id].kind, ItemKind::ValueType(_)) => {
            project.spell(scope, id).map_or(Notation::Opaque, Notation::Wrapped)
        }
        Some(_) => Notation::Opaque,
    }
}

/// `require` would put a string in memory on every call, and takes a custom error only from 0.8.26.
fn revert(error: &Revert) -> String {
    match error.message {
        Some(_) => format!("revert({})", error.source),
        None => format!("revert {}", error.source),
    }
}
