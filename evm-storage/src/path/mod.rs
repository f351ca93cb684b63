//! Paths, as text and as typed steps. Both take the steps of `resolve`.

mod key;
mod parse;
mod resolve;
mod root;
mod trail;
mod type_name;

pub(crate) use key::{Encoded, Key, parse_bytes};
pub(crate) use parse::{TextKey, is_name_char};
pub(crate) use root::{at, roots};
pub(crate) use trail::Trail;

use crate::error::printable;
use crate::location::Place;
use crate::{Error, Location, StorageLayout, ToStorage};
use evm_bitfield_core::{Layout, U256};
use parse::Step;

/// A path that is built from Rust values, one step at a time.
///
/// Each step gives a new path and keeps this one, so a path to a mapping can be prepared once and
/// given many keys. A step that fails is reported by [`locate`](Self::locate).
///
/// ```
/// # use evm_bitfield_storage::StorageLayout;
/// # let storage = StorageLayout::parse(include_str!("../example.json"), None)?;
/// let positions = storage.path("positions");
/// let tick = positions.key(7).member("tick").locate()?;
/// assert_eq!(tick.slot(), storage.locate("positions[7].tick")?.slot());
///
/// let error = positions.key(-7).member("tick").locate().unwrap_err();
/// assert!(error.to_string().ends_with("the key's type, `uint256`, cannot hold -7"));
/// # Ok::<(), evm_bitfield_storage::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Path(Result<Location, Failure>);

/// The parts of an [`Error::Path`], which unlike the error can be cloned.
#[derive(Clone, Debug)]
struct Failure {
    path: String,
    problem: String,
}

impl Path {
    pub(crate) fn new(start: Result<Location, Error>) -> Self {
        Self(start.map_err(|error| match error {
            Error::Path { path, problem } => Failure { path, problem },
            other => Failure { path: String::new(), problem: other.to_string() },
        }))
    }

    /// A member of a struct, a field of a joined layout, or the `length` of a dynamic array.
    pub fn member(&self, name: &str) -> Self {
        self.step(|from| from.member(name), || format!(".{name}"))
    }

    /// The value of a mapping at `key`, or the element of an array at that index.
    ///
    /// The key must be of the mapping's kind and fit it. If the file does not say what a
    /// user-defined value type wraps, the Rust type decides: give `FixedBytes` for `bytesN`.
    pub fn key(&self, key: impl ToStorage) -> Self {
        let datum = key.encode();
        let step = |from: &Location| {
            from.key(Key::Value(datum.as_ref().ok_or("the key has over 256 bits")?))
        };
        self.step(step, || format!("[{}]", datum.as_ref().map_or("…".into(), |it| it.describe())))
    }

    /// Takes the value here, such as a plain `uint256`, as a word of `layout`.
    pub fn cast(&self, layout: &Layout) -> Self {
        self.step(|from| from.cast(layout), String::new)
    }

    /// Where the path leads, or why its first bad step failed.
    pub fn locate(self) -> Result<Location, Error> {
        self.0.map_err(Failure::into_error)
    }

    /// The slot of [`locate`](Self::locate).
    pub fn slot(&self) -> Result<U256, Error> {
        self.0.as_ref().map(Location::slot).map_err(|failure| failure.clone().into_error())
    }

    /// `text` spells the step, and is needed only if it fails.
    fn step(
        &self,
        step: impl FnOnce(&Location) -> Result<Location, String>,
        text: impl FnOnce() -> String,
    ) -> Self {
        let Ok(from) = &self.0 else { return self.clone() };
        Self(step(from).map_err(|problem| Failure::new(&format!("{from}{}", text()), &problem)))
    }
}

impl From<Location> for Path {
    fn from(location: Location) -> Self {
        Self(Ok(location))
    }
}

impl Failure {
    fn new(path: &str, problem: &str) -> Self {
        Self { path: printable(path), problem: printable(problem) }
    }

    fn into_error(self) -> Error {
        Error::Path { path: self.path, problem: self.problem }
    }
}

fn error(path: &str, problem: &str) -> Error {
    Failure::new(path, problem).into_error()
}

/// Resolves a text path. `cast` applies to the first value that it reaches.
pub(crate) fn locate(
    storage: &StorageLayout,
    text: &str,
    mut cast: Option<&Layout>,
) -> Result<Location, Error> {
    let path = parse::parse(text)?;
    let mut settle = |reached: Result<Location, String>, text: &str| {
        let cast = |at: Location| match cast.take_if(|_| matches!(at.place, Place::Bits(_))) {
            Some(layout) => at.cast(layout),
            None => Ok(at),
        };
        reached.and_then(cast).map_err(|problem| error(text, &problem))
    };
    let mut location = settle(root::resolve(storage, &path.root), path.root_text)?;
    for (step, text) in &path.steps {
        let next = match step {
            Step::Member(name) => location.member(name),
            Step::Key(key) => location.key(Key::Text(key)),
        };
        location = settle(next, text)?;
    }
    match cast {
        Some(layout) => location.cast(layout).map_err(|problem| error(text.trim(), &problem)),
        None => Ok(location),
    }
}
