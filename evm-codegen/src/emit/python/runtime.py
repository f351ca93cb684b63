# The helpers of generated Python. A module gets a copy of those that it uses. Each is
# one declaration after a blank line, and its name must not appear in a message.

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

_MAX_UINT256 = (1 << 256) - 1

# ----

# The default of an argument that is left out, so that `None` is still refused.
_UNSET: Any = object()


_AnyWord = TypeVar("_AnyWord", bound="_Word")


_AnyStruct = TypeVar("_AnyStruct", bound="_Struct")


_T = TypeVar("_T")


class _Word:
    __slots__ = ("_word",)

    def __init__(self, word: int | bytes | str = 0) -> None:
        if type(word) is int and 0 <= word <= _MAX_UINT256:
            self._word = word
        else:
            self._word = _to_word(word)

    def __int__(self) -> int:
        return self._word

    def __bytes__(self) -> bytes:
        return self._word.to_bytes(32, "big")

    def __eq__(self, other: object) -> bool:
        return _bytes_of(other, type(self)) == bytes(self)

    def __hash__(self) -> int:
        return hash(self._word)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._word:#x})"


class _SignedWord(_Word):
    """An `int256`, which an ABI decoder gives as negative if its top bit is set."""

    __slots__ = ()

    def __init__(self, word: int | bytes | str = 0) -> None:
        if isinstance(word, int) and -(1 << 255) <= word < 0:
            word += 1 << 256
        super().__init__(word)


class _Struct:
    __slots__ = ("_words",)

    _MASKS: tuple[int, ...]

    def __init__(
        self, words: Sequence[int | bytes | str] | bytes | None = None
    ) -> None:
        count = len(self._MASKS)
        if words is None:
            words = [0] * count
        if isinstance(words, (bytes, bytearray)) and len(words) == 32 * count:
            words = [bytes(words[32 * at : 32 * at + 32]) for at in range(count)]
        if not _is_list(words, count):
            raise _refusal(type(self).__name__, words, f"it takes {count} words")
        self._words = tuple(map(_to_word, words))

    @property
    def words(self) -> tuple[int, ...]:
        """The words, in the order of their slots."""
        return self._words

    def __bytes__(self) -> bytes:
        return b"".join(word.to_bytes(32, "big") for word in self._words)

    def __eq__(self, other: object) -> bool:
        return _bytes_of(other, type(self)) == bytes(self)

    def __hash__(self) -> int:
        return hash(self._words)

    def __repr__(self) -> str:
        return f"{type(self).__name__}([{', '.join(map(hex, self._words))}])"


def _refusal(name: str, value: object, reason: str) -> ValueError:
    # Python refuses to print an integer of thousands of digits.
    is_huge = isinstance(value, int) and value.bit_length() > 1024
    shown = "so large a number" if is_huge else repr(value)
    return ValueError(f"{name} cannot hold {shown}; {reason}")


def _bytes_of(value: Any, cls: type) -> bytes | None:
    """Each generated module has its own copy of a class, so the name decides."""
    is_same = isinstance(value, cls) or type(value).__name__ == cls.__name__
    return bytes(value) if is_same and hasattr(value, "__bytes__") else None


def _is_list(value: object, length: int) -> bool:
    is_text = isinstance(value, (str, bytes, bytearray))
    return isinstance(value, Sequence) and not is_text and len(value) == length


def _to_word(word: object) -> int:
    if isinstance(word, int) and not isinstance(word, bool):
        if 0 <= word <= _MAX_UINT256:
            return int(word)
    elif isinstance(word, (bytes, bytearray)) and 1 <= len(word) <= 32:
        return int.from_bytes(word, "big")
    elif isinstance(word, str) and re.fullmatch("0[xX][0-9a-fA-F]{1,64}", word):
        return int(word, 16)
    raise _refusal("a word", word, "it takes an int, bytes or 0x hex of 256 bits")


def _word_of(value: object, cls: type) -> object:
    own = _bytes_of(value, cls)
    return value if own is None else int.from_bytes(own, "big")


def _words_of(value: Any, cls: type[_Struct]) -> tuple[int, ...]:
    if value is None:
        raise _refusal(cls.__name__, value, "it takes words")
    return cls(_bytes_of(value, cls) or value).words


def _merge(word: int, shift: int, mask: int, bits: int) -> int:
    return (word & ~(mask << shift)) | ((bits & mask) << shift)


def _insert(old: _AnyWord, shift: int, mask: int, bits: int) -> _AnyWord:
    return type(old)(_merge(old._word, shift, mask, bits))


def _insert_words(old: _AnyStruct, at: int, words: Sequence[int]) -> _AnyStruct:
    # The other words were checked already, and may be many.
    new = object.__new__(type(old))
    new._words = (*old._words[:at], *words, *old._words[at + len(words) :])
    return new


def _insert_at(
    old: _AnyStruct,
    at: int,
    shift: int,
    mask: int,
    bits: int,
) -> _AnyStruct:
    return _insert_words(old, at, [_merge(old._words[at], shift, mask, bits)])


def _slice_words(struct: _Struct, at: int, count: int) -> tuple[int, ...]:
    return struct._words[at : at + count]


def _keep_words(old: _AnyStruct) -> _AnyStruct:
    pairs = zip(old._words, old._MASKS, strict=True)
    return type(old)([word & mask for word, mask in pairs])


def _to_integer(name: str, value: object) -> int:
    if isinstance(value, int) and not isinstance(value, bool):
        return int(value)
    raise _refusal(name, value, "it takes an int")


def _to_amount(name: str, value: object) -> int:
    amount = _to_integer(name, value)
    if amount < 0:
        raise ValueError(f"{name} is unsigned, and takes no amount below 0")
    return amount


def _check(name: str, value: object, least: int, most: int) -> int:
    integer = _to_integer(name, value)
    if not least <= integer <= most:
        raise _refusal(name, integer, f"its range is {least} to {most}")
    return integer


def _within(value: int, least: int, most: int, sentinel: int | None = None) -> bool:
    return least <= value <= most or value == sentinel


def _check_index(name: str, index: object, length: int) -> None:
    if isinstance(index, bool) or not isinstance(index, int) or not 0 <= index < length:
        indices = f"its indices are 0 to {length - 1}"
        raise ValueError(f"{name} has no element {index!r}; {indices}")


def _is_variant(bits: int, variants: dict[int, Any]) -> bool:
    return bits in variants


def _check_variant(name: str, value: object, variants: dict[int, Any]) -> int:
    bits = _to_integer(name, value)
    if bits not in variants:
        some = ", ".join(map(str, sorted(variants)[:16]))
        more = ", ..." if len(variants) > 16 else ""
        raise _refusal(name, bits, f"its variants are {some}{more}")
    return bits


def _from_flag(name: str, value: object) -> int:
    if not isinstance(value, bool):
        raise _refusal(name, value, "it takes True or False")
    return int(value)


def _from_bytes(name: str, value: object, length: int) -> int:
    if not isinstance(value, (bytes, bytearray)) or len(value) != length:
        raise _refusal(name, value, f"it takes bytes of length {length}")
    return int.from_bytes(value, "big")


def _from_address(name: str, value: object) -> int:
    if not isinstance(value, str) or not re.fullmatch("0[xX][0-9a-fA-F]{40}", value):
        raise _refusal(name, value, "it takes 0x and 40 hex digits")
    return int(value, 16)


def _divide(name: str, value: int, unit: int, rounding: str | None = None) -> int:
    """Rounds "down" toward zero, and "up" away from it."""
    quotient, remainder = divmod(abs(value), unit)
    if remainder and rounding is None:
        raise _refusal(name, value, f"it is not a multiple of {unit}")
    if remainder and rounding == "up":
        quotient += 1
    return -quotient if value < 0 else quotient


def _to_float(
    name: str,
    value: int,
    mantissa_width: int,
    exponent_width: int,
    rounding: str | None = None,
) -> int:
    exponent = max(value.bit_length() - mantissa_width, 0)
    mantissa = _divide(name, value, 1 << exponent, rounding)
    # Rounding up may carry out of the mantissa.
    carry = mantissa >> mantissa_width
    return ((mantissa >> carry) << exponent_width) | (exponent + carry)


def _float_fits(bits: int, exponent_width: int) -> bool:
    exponent = bits & ((1 << exponent_width) - 1)
    return (bits >> exponent_width) << exponent <= _MAX_UINT256


def _refuse_zeros(name: str, value: int, bits: int) -> int:
    if bits == 0:
        raise _refusal(name, value, "its bits would read as another value")
    return bits


def _read_all(read: Callable[..., object], *lengths: int) -> tuple[Any, ...]:
    """Reads an array of any depth."""

    def part(*indices: int) -> Any:
        if len(indices) == len(lengths):
            return read(*indices)
        return tuple(part(*indices, index) for index in range(lengths[len(indices)]))

    return tuple(part(index) for index in range(lengths[0]))


def _write_all(
    name: str,
    values: object,
    word: _T,
    write: Callable[..., _T],
    *lengths: int,
) -> _T:
    """Writes an array of any depth."""

    def into(result: _T, value: Any, *indices: int) -> _T:
        if len(indices) == len(lengths):
            return write(result, *indices, value)
        length = lengths[len(indices)]
        if not _is_list(value, length):
            raise _refusal(name, value, f"it takes a sequence of {length}")
        for index, element in enumerate(value):
            result = into(result, element, *indices, index)
        return result

    return into(word, values)
