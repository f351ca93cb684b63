//! A contract's variables and their types.

use crate::error::plain_name;
use crate::types::{Item, Origin, Scalar, Shape, TypeId, Types};
use crate::{Error, Location, Path, path};
use alloy_primitives::keccak256;
use evm_bitfield_core::{EnumLayout, FieldType, Kind, Layout, U256};
use std::sync::Arc;

/// Where one contract keeps its state, persistent and transient.
///
/// The default has no variables. It serves paths that start [`at`](Self::at) a slot.
#[derive(Clone, Debug, Default)]
pub struct StorageLayout {
    pub(crate) contract: String,
    /// The persistent variables, then the transient ones, each in the order of their slots.
    pub(crate) variables: Vec<Variable>,
    pub(crate) namespaces: Vec<Namespace>,
    pub(crate) types: Arc<Types>,
    pub(crate) omissions: Vec<String>,
    /// How many of the first omissions are about namespaces.
    pub(crate) namespace_omissions: usize,
    /// Why the file may not show every namespace, even if nothing hints at one.
    pub(crate) blind_spot: Option<String>,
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

    /// The contract's `path:Name`, or as much of it as the file tells.
    pub fn contract(&self) -> &str {
        &self.contract
    }

    /// The state that the file hints at but does not give, such as the namespaces of a base whose
    /// source it lacks. Each is a sentence that says what is missing and how to get it.
    pub fn omissions(&self) -> &[String] {
        &self.omissions
    }

    /// Why a namespace may be absent: the omissions about namespaces, or else the blind spot.
    pub(crate) fn namespace_doubts(&self) -> Vec<String> {
        match (&self.omissions[..self.namespace_omissions], &self.blind_spot) {
            ([], Some(cause)) => {
                vec![format!("any ERC-7201 namespace may be missing, because {cause}")]
            }
            (omissions, _) => omissions.into(),
        }
    }

    /// Every variable, persistent and then transient, and then every namespace that can be placed.
    ///
    /// ```
    /// # use evm_bitfield_storage::StorageLayout;
    /// # let storage = StorageLayout::parse(include_str!("example.json"), None)?;
    /// let names: Vec<_> = storage.variables().iter().map(ToString::to_string).collect();
    /// assert_eq!(names, ["owner", "paused", "config", "positions"]);
    /// # Ok::<(), evm_bitfield_storage::Error>(())
    /// ```
    pub fn variables(&self) -> Vec<Location> {
        path::roots(self)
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
        let Types { all, used, joined, .. } = Arc::make_mut(&mut self.types);
        let named = all.iter_mut().enumerate().filter(|(_, it)| it.name() == name);
        for (id, candidate) in named {
            let Shape::Scalar(scalar) = &mut candidate.shape else { continue };
            match conflict(scalar, &ty) {
                _ if scalar.origin != origin => {}
                None => scalars.push(scalar),
                Some((ours, theirs)) if id < *used => {
                    return Err(Error::Join(format!(
                        "`{name}` is declared with {ours}, but the contract's `{}` has {theirs}; \
                         change the declaration or its name",
                        candidate.label,
                    )));
                }
                Some(_) => {}
            }
        }
        scalars.iter_mut().for_each(|scalar| scalar.join(ty.clone()));
        joined.push(ty);
        Ok(!scalars.is_empty())
    }

    /// The slot and the bits of a path such as `pools[0xab…].slot0.tick`.
    ///
    /// | Part | Is |
    /// |---|---|
    /// | `name` | A state variable. Of several with one name, `name#2` is the second |
    /// | `erc7201(ID)`, `erc7201(ID, TYPE)` | A namespace; `TYPE` is a struct or a value type |
    /// | `at(SLOT)`, `at(SLOT, TYPE)` | Any slot, as a `uint256` or as `TYPE`: see [`at`](Self::at) |
    /// | `vyper(SLOT, TYPE)` | The same, placed by Vyper's rules |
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
        path::locate(self, path, None)
    }

    /// Starts a [typed path](Path) at a variable, or at anything else that
    /// [`locate`](Self::locate) takes.
    pub fn path(&self, root: &str) -> Path {
        Path::new(self.locate(root))
    }

    /// Starts a [typed path](Path) at any slot, which holds a `ty`.
    ///
    /// `ty` is spelled as in Solidity, and a struct may be written out: `{uint128 a; int24 b}`. It
    /// may name the types of the file, and [joined](Self::join) layouts. A type with `HashMap`,
    /// `DynArray`, `Bytes[N]` or `String[N]` is Vyper's, and is placed by Vyper's rules.
    ///
    /// ```
    /// use alloy_primitives::{Address, U256, keccak256};
    /// use evm_bitfield_storage::StorageLayout;
    ///
    /// let (storage, nine) = (StorageLayout::default(), U256::from(9));
    /// let (key, root) = (Address::ZERO.into_word().0, nine.to_be_bytes::<32>());
    /// let solidity = storage.at(nine, "mapping(address => uint256)").key(Address::ZERO);
    /// assert_eq!(solidity.slot()?.to_be_bytes(), keccak256([key, root].concat()).0);
    /// let vyper = storage.at(nine, "HashMap[address, uint256]").key(Address::ZERO);
    /// assert_eq!(vyper.slot()?.to_be_bytes(), keccak256([root, key].concat()).0);
    /// # Ok::<(), evm_bitfield_storage::Error>(())
    /// ```
    pub fn at(&self, slot: U256, ty: &str) -> Path {
        Path::new(path::at(self, slot, ty))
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
        path::locate(self, path, Some(layout))
    }
}

/// What `ty` has and what `scalar` has instead, if they cannot be one type.
fn conflict(scalar: &Scalar, ty: &FieldType) -> Option<(String, String)> {
    if scalar.bits != ty.bits().next_multiple_of(8) {
        return Some((format!("{} bits", ty.bits()), scalar.bits.to_string()));
    }
    let (Kind::Enum(ours), Kind::Enum(theirs)) = (ty.kind(), scalar.joined()?.kind()) else {
        return None;
    };
    variant_conflict(ours, theirs)
}

/// A variant that the two enums number differently, as each has it.
pub(crate) fn variant_conflict(ours: &EnumLayout, theirs: &EnumLayout) -> Option<(String, String)> {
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
