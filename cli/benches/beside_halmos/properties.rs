//! Writes for halmos what `prove` claims of each accessor, from the same bindings.

use evm_bitfield_core::Kind;
use evm_bitfield_solidity::{Binding, Operation, Primitive, Project, Receiver};

/// A contract with a `check_` function for each binding.
pub fn contract(project: &Project, bindings: &[Binding]) -> String {
    let checks: String = bindings.iter().map(|binding| check(project, binding)).collect();
    let path = project.root().path.display();
    format!("pragma solidity ^0.8.0;\nimport \"{path}\";\ncontract Properties {{\n{checks}}}\n")
}

/// Arguments arrive with dirty bits, as they do in our harness.
fn check(project: &Project, binding: &Binding) -> String {
    let (item, field) = (&project[binding.site.item.unwrap()], binding.targets[0].scalar());
    let function = item.as_function().unwrap();
    let written = |variable| project.written_type(item.scope.file, variable);
    let (name, library) = (&item.name, binding.site.container.as_ref().unwrap());
    let (offset, mask, own) = (field.offset(), field.mask(), written(&function.parameters[0]));
    let (declare, after) = match &binding.receiver {
        Receiver::Memory { member } => {
            (format!("{own} memory self; self.{member} = word;"), format!("self.{member}"))
        }
        _ => (
            format!("{own} self = {own}.wrap(bytes32(word));"),
            format!("uint256({own}.unwrap(self))"),
        ),
    };
    if binding.operation == Operation::Get {
        let (ty, spare) = (written(&function.results[0]), 256 - field.width());
        let expected = match field.kind() {
            Kind::Int => format!("int256(word >> {offset} << {spare}) >> {spare}"),
            Kind::Bool => format!("(word >> {offset} & 1 == 1)"),
            _ => format!("word >> {offset} & {mask}"),
        };
        return format!(
            "function check_{name}(uint256 word) external pure {{
                {declare} {ty} value = {library}.{name}(self);
                assert(value == {expected} && {after} == word);
            }}\n"
        );
    }
    let (ty, primitive) = (written(&function.parameters[1]), binding.parameters[1].primitive);
    let call = if binding.is_in_place() { "" } else { "self = " };
    let bits = if primitive == Primitive::Bool {
        "(raw == 0 ? 0 : 1)".into()
    } else {
        format!("(raw & {mask})")
    };
    let write = format!(
        "{declare} {ty} value; assembly {{ value := raw }} {call}{library}.{name}(self, value);
        assert({after} == word & ~(uint256({mask}) << {offset}) | uint256({bits}) << {offset});"
    );
    if primitive.bits() == field.width() {
        return format!(
            "function check_{name}(uint256 word, uint256 raw) external pure {{ {write} }}\n"
        );
    }
    // halmos drops a path that reverts, so a refusal shows only through a call. A failed assertion
    // in that call is 36 bytes long, and the library's own error is longer.
    format!(
        "function {name}(uint256 word, uint256 raw) external pure {{ {write} }}
        function check_{name}(uint256 word, uint256 raw) external view {{
            (bool ok, bytes memory data) = address(this).staticcall(abi.encodeWithSelector(this.{name}.selector, word, raw));
            assert(ok == (raw <= {mask}) && data.length != 36);
        }}\n"
    )
}
