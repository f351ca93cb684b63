//! Suggests what an unknown name was meant to be.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::Cell;
use core::fmt::Display;

/// `name` without case and `_`: a reader takes `sqrtPriceX96` and `sqrt_price_x96` for one name.
pub fn plain_name(name: &str) -> String {
    name.replace('_', "").to_lowercase()
}

/// Finds near names. It gives up after a fixed amount of work, because many wrong names among many
/// right ones would take quadratic time.
#[derive(Debug, Default)]
pub struct Speller {
    spent: Cell<usize>,
}

impl Speller {
    const BUDGET: usize = 20_000_000;

    /// The other name of `known` that is nearest to `name`, if at most a third of its letters differ.
    pub fn near<'a>(
        &self,
        name: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Option<&'a str> {
        let affordable = known.into_iter().take_while(|known| {
            let cost = (name.len() + 8).saturating_mul(known.len() + 8);
            self.spent.set(self.spent.get().saturating_add(cost));
            self.spent.get() < Self::BUDGET
        });
        let plain = plain_name(name);
        let distance = |known: &str| strsim::osa_distance(&plain, &plain_name(known));
        let nearest = affordable.filter(|known| *known != name).map(|it| (distance(it), it)).min();
        let (distance, known) = nearest?;
        (distance <= name.len().max(3) / 3 && distance < name.len()).then_some(known)
    }
}

/// Some names, quoted. A long list is cut short.
pub fn list(names: &[impl Display]) -> String {
    const SHOWN: usize = 24;
    let shown: Vec<_> = names.iter().take(SHOWN).map(|name| format!("`{name}`")).collect();
    match names.len().saturating_sub(SHOWN) {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// What exists in place of `wanted`, led by the nearest name if one is near.
pub fn choices(wanted: &str, names: &[impl AsRef<str>]) -> String {
    let names: Vec<&str> = names.iter().map(AsRef::as_ref).collect();
    match (Speller::default().near(wanted, names.iter().copied()), &names[..]) {
        (_, []) => "there are none".into(),
        (Some(_), [only]) => format!("did you mean `{only}`?"),
        (None, [only]) => format!("there is only `{only}`"),
        (Some(near), _) => format!("did you mean `{near}`? there are {}", list(&names)),
        (None, _) => format!("there are {}", list(&names)),
    }
}
