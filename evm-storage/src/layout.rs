//! A contract's variables and their types.

use crate::error::plain_name;
use crate::types::{Item, Origin, Scalar, Shape, TypeId, Types};
use crate::{Error, Location};
use alloy_primitives::keccak256;
use evm_bitfield_core::{EnumLayout, FieldType, Kind, Layout, U256};

/// Where one contract keeps its state, persistent and transient.
#[derive(Clone, Debug)]
pub struct StorageLayout {
    /// The persistent variables, then the transient ones, each in the order of their slots.
    pub(crate) variables: Vec<Variable>,
    pub(crate) namespaces: Vec<Namespace>,
    pub(crate) types: Types,
}

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub(crate) item: Item,
    pub(crate) transient: bool,
}

/// A struct that is annotated `@custom:storage-location erc7201:ID`.
#[derive(Clone, Debug)]
pub(crate) struct Namespace {
    pub(crate) id: String,
    /// The struct, or why the file is not enough to place it.
    pub(crate) ty: Result<TypeId, String>,
}

impl StorageLayout {
    /// Reads a bare `storageLayout`, standard or combined JSON, the output of
    /// `solc --storage-layout` or `forge inspect --json`, a Foundry artifact, or build-info.
    ///
    /// `contract` is `Name` or `path:Name`. It is needed only if several contracts have state.
    /// If the file has syntax trees, they add ERC-7201 namespaces, the variants of enums, and the
    /// types that user-defined value types wrap.
    ///
    /// ```
    /// # let text = include_str!("example.json");
    /// use evm_bitfield_storage::StorageLayout;
    ///
    /// let storage = StorageLayout::parse(text, Some("Vault"))?;
    /// assert_eq!(storage.locate("paused")?.offset(), 160);
    /// # Ok::<(), evm_bitfield_storage::Error>(())
    /// ```
    pub fn parse(text: &str, contract: Option<&str>) -> Result<Self, Error> {
        crate::solc::read(text, contract)
    }

    /// Lets paths go on into each user-defined value type that has the name of `layout`, and says
    /// whether there is one. A type of another width is an error, and then nothing is joined.
    ///
    /// ```
    /// # use evm_bitfield_storage::StorageLayout;
    /// # let mut storage = StorageLayout::parse(include_str!("example.json"), None)?;
    /// use evm_bitfield_core::{FieldSpec, FieldType, Layout};
    ///
    /// let flags = Layout::builder("Flags", 8)
    ///     .field(FieldSpec::new("frozen", FieldType::bool()))
    ///     .field(FieldSpec::new("tier", FieldType::uint(3)))
    ///     .build()?;
    /// storage.join(&flags)?;
    /// let tier = storage.locate("positions[7].flags.tier")?;
    /// assert_eq!((tier.offset(), tier.width()), (153, 3));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn join(&mut self, layout: &Layout) -> Result<bool, Error> {
        self.join_type(layout.name(), Origin::UserDefined, FieldType::nested(layout.clone()))
    }

    /// Gives each enum that has the name of `layout` its variants, and says whether there is one.
    /// They can then be keys and values, and any other number is refused. A variant to which a
    /// syntax tree gives another number is an error, and then nothing is joined.
    pub fn join_enum(&mut self, layout: &EnumLayout) -> Result<bool, Error> {
        self.join_type(layout.name(), Origin::Enum, FieldType::enumeration(layout.clone()))
    }

    fn join_type(&mut self, name: &str, origin: Origin, ty: FieldType) -> Result<bool, Error> {
        let mut scalars = Vec::new();
        let named = self.types.all.iter_mut().enumerate().filter(|(_, it)| it.name() == name);
        for (id, candidate) in named {
            let Shape::Scalar(scalar) = &mut candidate.shape else { continue };
            match conflict(scalar, &ty) {
                _ if scalar.origin != origin => {}
                None => scalars.push(scalar),
                Some((ours, theirs)) if id < self.types.used => {
                    return Err(Error::Join(format!(
                        "`{name}` is declared with {ours}, but the contract's `{}` has {theirs}; \
                         change the declaration or its name",
                        candidate.label,
                    )));
                }
                Some(_) => {}
            }
        }
        scalars.iter_mut().for_each(|scalar| scalar.joined = Some(ty.clone()));
        Ok(!scalars.is_empty())
    }

    /// The slot and the bits of a path such as `pools[0xab…].slot0.tick`.
    ///
    /// | Part | Is |
    /// |---|---|
    /// | `name` | A state variable. Of several with one name, `name#2` is the second |
    /// | `erc7201(ID)`, `erc7201(ID, TYPE)` | A namespace; `TYPE` is a struct or a value type |
    /// | `at(SLOT)`, `at(SLOT, TYPE)` | Any slot, as a `uint256` or as `TYPE` |
    /// | `.name` | A member of a struct, or a field of a [joined](Self::join) layout |
    /// | `[3]`, `.length` | An element of an array; the length of a dynamic one |
    /// | `[-5]`, `[1e18]`, `[true]`, `[0xab…]`, `["text"]` | The value of a mapping |
    ///
    /// ```
    /// # use evm_bitfield_storage::StorageLayout;
    /// # let storage = StorageLayout::parse(include_str!("example.json"), None)?;
    /// let tick = storage.locate("positions[7].tick")?;
    /// assert_eq!((tick.offset(), tick.width()), (128, 24));
    ///
    /// let error = storage.locate("positions[7].tikc").unwrap_err();
    /// assert!(error.to_string().contains("did you mean `tick`?"));
    /// # Ok::<(), evm_bitfield_storage::Error>(())
    /// ```
    pub fn locate(&self, path: &str) -> Result<Location, Error> {
        crate::resolve::locate(self, path, None)
    }

    /// As [`locate`](Self::locate), but takes the value that the path reaches, such as a plain
    /// `uint256`, as a word of `layout`. The path may go on into its fields.
    ///
    /// ```
    /// # use evm_bitfield_storage::StorageLayout;
    /// # let storage = StorageLayout::parse(include_str!("example.json"), None)?;
    /// use evm_bitfield_core::{FieldSpec, FieldType, Layout};
    ///
    /// let fee = FieldSpec::new("fee", FieldType::uint(12)).at(4, 12);
    /// let config = Layout::builder("Config", 64).field(fee).build()?;
    /// assert_eq!(storage.locate_as("config.fee", &config)?.offset(), 172);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn locate_as(&self, path: &str, layout: &Layout) -> Result<Location, Error> {
        crate::resolve::locate(self, path, Some(layout))
    }
}

/// What `ty` has and what `scalar` has instead, if they cannot be one type.
fn conflict(scalar: &Scalar, ty: &FieldType) -> Option<(String, String)> {
    if scalar.byte_len != ty.bits().div_ceil(8) {
        return Some((format!("{} bits", ty.bits()), scalar.bits().to_string()));
    }
    let (Kind::Enum(ours), Kind::Enum(theirs)) = (ty.kind(), scalar.joined.as_ref()?.kind()) else {
        return None;
    };
    let namesake = |name: &str| {
        let variants = || theirs.variants().iter();
        let near = || variants().find(|it| plain_name(it.name()) == plain_name(name));
        variants().find(|it| it.name() == name).or_else(near)
    };
    ours.variants().iter().find_map(|our| {
        let their = namesake(our.name()).filter(|their| their.value() != our.value())?;
        Some([our, their].map(|it| format!("`{} = {}`", it.name(), it.value())).into())
    })
}

/// The first slot of the ERC-7201 namespace `id`.
///
/// ```
/// let root = evm_bitfield_storage::erc7201("example.main");
/// assert_eq!(
///     format!("{root:#x}"),
///     "0x183a6125c38840424c4a85fa12bab2ab606c4b6d0e7cc73c0c06ba5300eab500",
/// );
/// ```
pub fn erc7201(id: &str) -> U256 {
    let hash = U256::from_be_bytes(keccak256(id).0);
    data_slot(hash.wrapping_sub(U256::ONE)) & !U256::from(0xff)
}

/// Where the dynamic array, or the long `bytes`, at `slot` keeps its data.
pub(crate) fn data_slot(slot: U256) -> U256 {
    keccak256(slot.to_be_bytes::<32>()).into()
}
