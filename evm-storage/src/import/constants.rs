//! Prints slots as modules of constants.

use super::lookups::Lookup;
use super::names::{Names, function_name};
use crate::error::printable;
use evm_bitfield_core::U256;

pub(super) struct Constant<'a> {
    /// As Solidity spells it.
    pub(super) name: &'a str,
    pub(super) slot: U256,
    pub(super) docs: String,
    pub(super) lookup: Option<Lookup>,
}

#[derive(Default)]
pub(super) struct Modules {
    names: Names,
    pub(super) text: String,
}

impl Modules {
    /// Adds a module, unless it would be empty. The slots of members count from their struct's.
    pub(super) fn add(
        &mut self,
        name: &str,
        docs: &str,
        constants: &[Constant<'_>],
        are_members: bool,
    ) {
        if constants.is_empty() {
            return;
        }
        let name = self.names.claim(name);
        self.text += &format!("\n/// {docs}\n#[allow(dead_code)]\n#[rustfmt::skip]\n");
        self.text += &format!("pub mod {name} {{\n    use evm_bitfield::U256;\n\n");
        let wanted: Vec<_> = constants.iter().map(|constant| constant.name).collect();
        let mut scope = Names::default();
        let names = scope.claim_all(&wanted);
        for (constant, name) in constants.iter().zip(&names) {
            self.add_constant(&name.to_uppercase(), constant);
        }
        for (constant, name) in constants.iter().zip(&names) {
            if let Some(lookup) = &constant.lookup {
                let function = function_name(name, &mut scope);
                self.text += "\n";
                self.text += &lookup.print(&function, &name.to_uppercase(), are_members);
            }
        }
        self.text += "}\n";
    }

    fn add_constant(&mut self, name: &str, Constant { slot, docs, .. }: &Constant<'_>) {
        let limbs = if slot.bit_len() <= 32 {
            format!("{:?}", slot.as_limbs())
        } else {
            // The limbs are in the opposite order to the number that people search for.
            self.text += &format!("    // {slot:#066x}\n");
            format!("[{}]", slot.as_limbs().map(|limb| format!("{limb:#018x}")).join(", "))
        };
        self.text += &format!("    /// {}\n", printable(docs));
        self.text += &format!("    pub const {name}: U256 = U256::from_limbs({limbs});\n");
    }
}
