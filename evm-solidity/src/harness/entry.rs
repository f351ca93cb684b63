//! Writes the body of one entry, on one line.

use crate::{Binding, Operand, Project, Receiver, Role};
use evm_bitfield_syntax::solidity::{DataLocation, FileId, Item, Variable};

/// solc 0.8.10 has no `("memory-safe")`, and ignores this comment.
const ASSEMBLY: &str = "/** @solidity memory-safe-assembly */ assembly";

const UNALLOCATED_WORDS: usize = 4;

pub(super) fn body(project: &Project, item: &Item, binding: &Binding) -> String {
    let function = item.as_function().expect("a binding is of a function");
    let declare = |prefix: &str, variables: &[Variable]| -> Vec<String> {
        let declare = |(at, variable)| {
            format!("{} {prefix}{at}", located_type(project, item.scope.file, variable))
        };
        variables.iter().enumerate().map(declare).collect()
    };
    let returns_storage =
        function.results.first().is_some_and(|it| it.location == Some(DataLocation::Storage));
    let steps = Steps { binding, returns_storage };

    // This read past the calldata tells the executor that dispatch is over. The branch keeps it in place.
    let end = calldata(binding.parameters.len() + 2);
    let mut text = format!("{ASSEMBLY} {{ if {end} {{ invalid() }} }} uint256 bf_guard; ");
    text.extend(declare("bf_a", &function.parameters).iter().map(|it| format!("{it}; ")));
    text += &format!("{ASSEMBLY} {{ {} }} ", steps.before().join(" "));
    if !function.results.is_empty() {
        text += &format!("({}) = ", declare("bf_r", &function.results).join(", "));
    }
    let arguments: Vec<_> = (0..function.parameters.len()).map(|at| format!("bf_a{at}")).collect();
    text += &format!("{}({}); ", item.name, arguments.join(", "));
    text + &format!("{ASSEMBLY} {{ {} }}", steps.after().join(" "))
}

/// The type of `variable` as `file` writes it, with `memory` or `storage` if it has a location.
pub(crate) fn located_type(project: &Project, file: FileId, variable: &Variable) -> String {
    let location = match variable.location {
        Some(DataLocation::Storage) => " storage",
        Some(_) => " memory",
        None => "",
    };
    project.written_type(file, variable) + location
}

/// The assembly on either side of the call. Variables come last among operands, since the legacy
/// pipeline evaluates those first and can then reach deepest into the stack.
struct Steps<'a> {
    binding: &'a Binding,
    returns_storage: bool,
}

impl Steps<'_> {
    const fn is_in_memory(&self) -> bool {
        matches!(self.binding.receiver, Receiver::Memory { .. })
    }

    /// How many bytes after `bf_guard` the second guard lies.
    const fn second_offset(&self) -> usize {
        if self.is_in_memory() { 64 } else { 32 }
    }

    fn guards(&self) -> [String; 2] {
        [0, 1].map(|at| calldata(self.binding.parameters.len() + at))
    }

    /// The guards as memory holds them. The second is inverted, so that a function which ends the
    /// whole call with `return` cannot give back what the entry would have.
    fn stored_guards(&self) -> [String; 2] {
        let [first, second] = self.guards();
        [first, format!("not({second})")]
    }

    /// Sets the guards and the arguments.
    fn before(&self) -> Vec<String> {
        let (guards, offset) = (self.stored_guards(), self.second_offset());
        let mut steps = vec![
            format!("bf_guard := mload(64) mstore(64, add(bf_guard, {}))", offset + 32),
            format!("mstore(bf_guard, {})", guards[0]),
            format!("mstore(add(bf_guard, {offset}), {})", guards[1]),
        ];
        if self.is_in_memory() {
            steps.push("bf_a0 := add(bf_guard, 32)".into());
        }
        for (at, operand) in self.binding.parameters.iter().enumerate() {
            let (name, word) = (format!("bf_a{}", operand.variable), calldata(at));
            steps.push(match (&self.binding.receiver, address("bf_a", operand)) {
                (Receiver::Storage { .. }, _) if at == 0 => format!("{name}.slot := {word}"),
                (_, Some(address)) => format!("mstore({address}, {word})"),
                (_, None) => format!("{name} := {word}"),
            });
        }
        // A caller may have left anything in scratch space and past the free pointer.
        let free = (0..UNALLOCATED_WORDS).map(|at| format!("add({}, mload(64))", 32 * at));
        let unowned = ["0".into(), "32".into()].into_iter().chain(free).zip(guards.iter().cycle());
        steps.extend(unowned.map(|(place, guard)| format!("mstore({place}, {guard})")));
        steps
    }

    /// Returns the results and the guards.
    fn after(&self) -> Vec<String> {
        // The changes are gathered in scratch space, which spares the stack.
        let mut steps = vec!["mstore(0, 0)".into()];
        steps.extend(self.changes().iter().map(|it| format!("mstore(0, or(mload(0), {it}))")));
        let mut words = self.results();
        words.extend(["mload(bf_guard)".into(), format!("xor({}, mload(0))", self.guards()[1])]);
        let store = |(at, word)| format!("mstore(add(mload(64), {}), {word})", 32 * at);
        steps.extend(words.iter().enumerate().map(store));
        steps.push(format!("return(mload(64), {})", 32 * words.len()));
        steps
    }

    /// The words that are returned before the guards.
    fn results(&self) -> Vec<String> {
        let result = |operand: &Operand| match address("bf_r", operand) {
            Some(address) => format!("mload({address})"),
            None => format!("bf_r{}", operand.variable),
        };
        let mut words: Vec<_> = self.binding.results.iter().map(result).collect();
        words.extend(self.is_in_memory().then(|| "mload(add(32, bf_guard))".into()));
        if self.binding.may_return_its_argument() {
            let is_struct = |it: &&Operand| it.role != Role::Value && !it.positions.is_empty();
            let given = self.binding.parameters.iter().filter(is_struct);
            let same = given.map(|it| format!("shl({0}, eq(bf_r0, bf_a{0}))", it.variable));
            words.push(same.fold("0".into(), |all, same| format!("or({all}, {same})")));
        }
        words
    }

    /// Words that are zero unless the function has changed what is not its own, or returned a bad pointer.
    fn changes(&self) -> Vec<String> {
        let (binding, offset) = (self.binding, self.second_offset());
        let mut changes = vec![
            format!("xor({}, mload(add({offset}, bf_guard)))", self.stored_guards()[1]),
            format!("gt(add({}, bf_guard), mload(64))", offset + 32),
        ];
        for (at, operand) in binding.parameters.iter().enumerate() {
            let address = address("bf_a", operand);
            let address = address.filter(|_| at > 0 || binding.receiver == Receiver::None);
            changes.extend(address.map(|it| format!("xor({}, mload({it}))", calldata(at))));
        }
        // A struct or an array that was never allocated is overwritten by the caller's next one.
        for members in binding.results.chunk_by(are_siblings) {
            let [first, last] = [0, members.len() - 1].map(|at| address("bf_r", &members[at]));
            changes.extend(first.map(|it| format!("gt(128, {it})")));
            changes.extend(last.map(|it| format!("lt(mload(64), add(32, {it}))")));
        }
        changes.extend(self.returns_storage.then(|| format!("xor({}, bf_r0.slot)", calldata(0))));
        changes
    }
}

/// Word `at` after the selector.
fn calldata(at: usize) -> String {
    format!("calldataload({})", 4 + 32 * at)
}

/// Whether two scalars are members of one struct or array, with no other level between.
fn are_siblings(a: &Operand, b: &Operand) -> bool {
    let [a_outer, b_outer] = [a, b].map(|it| it.positions.split_last().map(|(_, outer)| outer));
    a.variable == b.variable && a_outer == b_outer
}

/// Where a scalar of a struct or an array lies in memory. Each level holds a pointer to the next.
fn address(prefix: &str, operand: &Operand) -> Option<String> {
    let (last, outer) = operand.positions.split_last()?;
    let word = |pointer: &str, position: &usize| format!("add({}, {pointer})", 32 * position);
    let name = format!("{prefix}{}", operand.variable);
    let pointer = outer.iter().fold(name, |it, at| format!("mload({})", word(&it, at)));
    Some(word(&pointer, last))
}
