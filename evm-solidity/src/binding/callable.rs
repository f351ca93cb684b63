//! Says how to call a function before it is known which accessor it is, if any.

use super::model::{Binding, Bindings, Origin, Receiver};
use super::operands::receiver;
use super::signature::{Declared, Signature};
use super::{functions, obstacle};
use crate::{Error, Project};
use evm_bitfield_core::{FieldSpec, FieldType, Layout};
use evm_bitfield_syntax::solidity::{DataLocation, Mode, Operation};
use std::sync::Arc;

/// With more parameters and results, the harness itself may be too deep for solc's stack.
const MAX_VARIABLES: usize = 12;

/// The functions that a harness can call with words alone. Of each binding, only the site, the
/// receiver and the types of the operands mean anything.
pub(crate) fn callable(project: &Project, container: Option<&str>) -> Result<Bindings, Error> {
    let whole = FieldSpec::new("word", FieldType::uint(256));
    let layout =
        Arc::new(Layout::builder("Word", 256).field(whole).build().expect("one field fits"));
    let mut bindings = Bindings::default();
    for id in functions(project, container)? {
        let signature = Signature::of_source(project, id);
        let binding = obstacle(&project[id])
            .map_or_else(|| shape(&signature, &layout), |why| Err(why.into()));
        bindings.add(&signature.site, binding);
    }
    Ok(bindings)
}

fn shape(signature: &Signature<'_>, layout: &Arc<Layout>) -> Result<Binding, String> {
    let Signature { parameters, results, .. } = signature;
    let first = parameters.first().ok_or("it takes no word")?;
    if parameters.len() + results.len() > MAX_VARIABLES {
        return Err(format!("it has more than {MAX_VARIABLES} parameters and results"));
    }
    let holds_one = matches!(first.scalars.as_deref(), Ok([only]) if only.positions.len() <= 1 && !only.access.starts_with('['));
    let receiver = if holds_one && first.location != Some(DataLocation::Calldata) {
        receiver(first)
    } else {
        Receiver::None
    };
    let in_storage = matches!(receiver, Receiver::Storage { .. });
    let scalars = |variables: &[Declared], first_may_be_stored: bool| {
        let mut all = Vec::new();
        for (at, variable) in variables.iter().enumerate() {
            let reachable = matches!(variable.location, None | Some(DataLocation::Memory))
                || at == 0 && first_may_be_stored;
            let scalars = variable.scalars.as_deref().map_err(|why| *why);
            let scalars =
                scalars.and_then(|it| if reachable { Ok(it) } else { Err("is not in memory") });
            all.extend_from_slice(scalars.map_err(|why| format!("{} {why}", variable.quoted()))?);
        }
        Ok::<_, String>(all)
    };
    let is_chained = in_storage
        && matches!(&results[..], [only] if only.location == Some(DataLocation::Storage));
    Ok(Binding {
        site: signature.site.clone(),
        origin: Origin::Name,
        tag: String::new(),
        layout: Arc::clone(layout),
        operation: Operation::Get,
        targets: Vec::new(),
        mode: Mode::Checked,
        error: None,
        virtual_callee: None,
        receiver,
        mutability: signature.mutability,
        parameters: scalars(parameters, in_storage)?,
        results: if is_chained { Vec::new() } else { scalars(results, false)? },
    })
}

#[cfg(test)]
mod tests {
    use super::callable;
    use crate::{Imports, Project};

    #[test]
    fn a_function_is_callable_if_words_alone_reach_it() {
        let with_results = |count| format!("(uint w) returns ({})", vec!["uint"; count].join(", "));
        for (header, expected) in [
            ("(uint w, uint8[2] memory v) returns (bool)", "Value 3 1"),
            ("(Box memory w) returns (Box memory)", r#"Memory { member: "data" } 1 1"#),
            ("(Box storage w) returns (Box storage)", r#"Storage { member: "data" } 1 0"#),
            ("(Box storage w) returns (uint)", r#"Storage { member: "data" } 1 1"#),
            ("(uint[1] memory w)", "None 1 0"),
            ("(Box calldata w)", "`Box w` is not in memory"),
            ("(Box storage w, Box storage v)", "`Box v` is not in memory"),
            ("(uint w) returns (Box storage r)", "`Box r` is not in memory"),
            ("()", "it takes no word"),
            (&with_results(11), "Value 1 11"),
            (&with_results(12), "it has more than 12 parameters and results"),
        ] {
            let text = format!("struct Box {{ uint data; }} function f{header} {{}}");
            let project = Project::open("A.sol", &Imports::default().with_text("A.sol", text));
            let found = callable(&project.unwrap(), None).unwrap();
            let found = match found.bound.first() {
                Some(it) => {
                    format!("{:?} {} {}", it.receiver, it.parameters.len(), it.results.len())
                }
                None => found.unbound[0].reason.clone(),
            };
            assert_eq!(found, expected, "{header}");
        }
    }
}
