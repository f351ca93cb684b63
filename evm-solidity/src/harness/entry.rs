//! Writes the body of one entry, on one line.

use crate::{Binding, Operand, Project, Receiver, Role};
use evm_bitfield_syntax::solidity::{DataLocation, Item, Variable};

/// solc 0.8.10 has no `("memory-safe")`, and ignores this comment.
const ASSEMBLY: &str = "/** @solidity memory-safe-assembly */ assembly";

const UNALLOCATED_WORDS: usize = 4;

pub(super) fn body(project: &Project, item: &Item, binding: &Binding) -> String {
    let function = item.as_function().expect("a binding is of a function");
    let declare = |prefix: &str, (at, variable): (usize, &Variable)| {
        let location = match variable.location {
            Some(DataLocation::Storage) => " storage",
            Some(_) => " memory",
            None => "",
        };
        format!("{}{location} {prefix}{at}", project.written_type(item.scope.file, variable))
    };
    let is_in_memory = matches!(binding.receiver, Receiver::Memory { .. });
    let last_guard = if is_in_memory { 64 } else { 32 };
    let calldata = |at: usize| format!("calldataload({})", 4 + 32 * at);

    let mut text = String::from("uint256 bf_guard; ");
    for parameter in function.parameters.iter().enumerate() {
        text += &format!("{}; ", declare("bf_a", parameter));
    }
    let count = binding.parameters.len();
    let mut steps = vec![
        format!("bf_guard := mload(64) mstore(64, add(bf_guard, {}))", last_guard + 32),
        format!("mstore(bf_guard, {})", calldata(count)),
        format!("mstore(add(bf_guard, {last_guard}), {})", calldata(count + 1)),
    ];
    if is_in_memory {
        steps.push("bf_a0 := add(bf_guard, 32)".into());
    }
    for (at, operand) in binding.parameters.iter().enumerate() {
        let (name, word) = (format!("bf_a{}", operand.variable), calldata(at));
        steps.push(match (&binding.receiver, address(&name, operand)) {
            (Receiver::Storage { .. }, _) if at == 0 => format!("{name}.slot := {word}"),
            (_, Some(address)) => format!("mstore({address}, {word})"),
            (_, None) => format!("{name} := {word}"),
        });
    }
    // A caller may have left anything in scratch space and past the free pointer.
    let free = (0..UNALLOCATED_WORDS).map(|at| format!("add({}, mload(64))", 32 * at));
    let unowned = ["0".into(), "32".into()].into_iter().chain(free).enumerate();
    steps.extend(
        unowned.map(|(at, place)| format!("mstore({place}, {})", calldata(count + at % 2))),
    );
    text += &format!("{ASSEMBLY} {{ {} }} ", steps.join(" "));

    if !function.results.is_empty() {
        let results: Vec<_> =
            function.results.iter().enumerate().map(|it| declare("bf_r", it)).collect();
        text += &format!("({}) = ", results.join(", "));
    }
    let arguments: Vec<_> = (0..function.parameters.len()).map(|at| format!("bf_a{at}")).collect();
    text += &format!("{}({}); ", item.name, arguments.join(", "));

    let result = |operand: &Operand| {
        let name = format!("bf_r{}", operand.variable);
        address(&name, operand).map_or(name, |address| format!("mload({address})"))
    };
    let mut words: Vec<_> = binding.results.iter().map(result).collect();
    words.extend(is_in_memory.then(|| "mload(add(32, bf_guard))".into()));
    if binding.may_return_its_argument() {
        let given = binding
            .parameters
            .iter()
            .filter(|it| it.role != Role::Value && !it.positions.is_empty());
        let same = given.map(|it| format!("shl({0}, eq(bf_r0, bf_a{0}))", it.variable));
        words.push(same.fold("0".into(), |all, same| format!("or({all}, {same})")));
    }
    // Each of these is zero unless the function has changed what is not its own. They are gathered
    // in scratch space, which spares the stack, and then flip bits of the second guard.
    let mut changes = vec![
        format!("xor({}, mload(add({last_guard}, bf_guard)))", calldata(count + 1)),
        format!("gt(add({}, bf_guard), mload(64))", last_guard + 32),
    ];
    for (at, operand) in binding.parameters.iter().enumerate() {
        let address = address(&format!("bf_a{}", operand.variable), operand);
        let address = address.filter(|_| at > 0 || binding.receiver == Receiver::None);
        changes.extend(address.map(|address| format!("xor({}, mload({address}))", calldata(at))));
    }
    if function.results.first().is_some_and(|it| it.location == Some(DataLocation::Storage)) {
        changes.push(format!("xor({}, bf_r0.slot)", calldata(0)));
    }
    let gather = |change| format!("mstore(0, or(mload(0), {change})) ");
    let changes: String = changes.iter().map(gather).collect();
    words.extend(["mload(bf_guard)".into(), format!("xor({}, mload(0))", calldata(count + 1))]);
    let store = |(at, word)| format!("mstore(add(mload(64), {}), {word}) ", 32 * at);
    let stores: String = words.iter().enumerate().map(store).collect();
    text + &format!(
        "{ASSEMBLY} {{ mstore(0, 0) {changes}{stores}return(mload(64), {}) }}",
        32 * words.len()
    )
}

/// Where a scalar of the struct or array `name` lies in memory. Each level holds a pointer to the next.
fn address(name: &str, operand: &Operand) -> Option<String> {
    let (last, outer) = operand.positions.split_last()?;
    let word = |pointer: &str, position: &usize| format!("add({}, {pointer})", 32 * position);
    let pointer =
        outer.iter().fold(name.into(), |it: String, at| format!("mload({})", word(&it, at)));
    Some(word(&pointer, last))
}
