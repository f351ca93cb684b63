//! A pointer that serves both layouts built in a constant and layouts built at run time.

use alloc::sync::Arc;
use core::fmt;
use core::ops::Deref;

/// `Cow` cannot be used in a constant layout, and would copy a nested layout into each of its users.
pub(crate) enum Shared<T: ?Sized + 'static> {
    Static(&'static T),
    Owned(Arc<T>),
}

impl<T: ?Sized> Shared<T> {
    pub(crate) fn new(value: impl Into<Arc<T>>) -> Self {
        Self::Owned(value.into())
    }

    /// The value, where `Deref` cannot be called: in a `const fn` over what the macro built.
    pub(crate) const fn constant(&self) -> &'static T {
        match self {
            Self::Static(value) => value,
            Self::Owned(_) => panic!("the macro builds its layouts in constants"),
        }
    }
}

impl<T: ?Sized> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        match self {
            Self::Static(value) => value,
            Self::Owned(value) => value,
        }
    }
}

impl<T: ?Sized> Clone for Shared<T> {
    fn clone(&self) -> Self {
        match self {
            Self::Static(value) => Self::Static(value),
            Self::Owned(value) => Self::Owned(Arc::clone(value)),
        }
    }
}

impl<T: ?Sized + PartialEq> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq::<T>(&**self, &**other) || **self == **other
    }
}

impl<T: ?Sized + Eq> Eq for Shared<T> {}

impl<T: ?Sized + fmt::Debug> fmt::Debug for Shared<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(f)
    }
}
