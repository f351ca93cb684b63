//! The flags that shape a generated Solidity library.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use evm_bitfield_codegen::solidity::{Item, Options, Types};

#[derive(clap::Args)]
#[group(skip)]
pub struct LibraryArgs {
    /// For Solidity: the type of each integer [default: declared for a .sol file, else narrowest]
    #[arg(long, value_name = "WHICH")]
    pub types: Option<TypeChoice>,
    /// For Solidity: generate only these kinds of item, and what they need
    #[arg(long, value_name = "KINDS", value_delimiter = ',', value_parser = item_parser())]
    pub only: Vec<Item>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum TypeChoice {
    /// The narrowest that holds the field
    Narrowest,
    /// The one in the declaration
    Declared,
}

fn item_parser() -> impl TypedValueParser<Value = Item> {
    let named = |name: String| Item::ALL.iter().copied().find(|item| item.name() == name);
    PossibleValuesParser::new(Item::ALL.iter().map(|item| item.name()))
        .map(move |name| named(name).expect("clap has checked the name"))
}

impl LibraryArgs {
    /// A declaration in Solidity already has the types and the names that its author wants.
    pub fn options(&self, is_from_solidity: bool) -> Options {
        let types = match (self.types, is_from_solidity) {
            (Some(TypeChoice::Declared), _) | (None, true) => Types::Declared,
            (Some(TypeChoice::Narrowest), _) | (None, false) => Types::Narrowest,
        };
        let options = Options::default().with_types(types).with_verbatim_names(is_from_solidity);
        if self.only.is_empty() { options } else { options.with_only(self.only.iter().copied()) }
    }
}
