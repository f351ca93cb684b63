"""Generated `unpack` beside shifts that check nothing. Both give the same dict."""

from collections.abc import Callable, Sequence
from importlib import import_module
from pathlib import Path
from statistics import median
from time import process_time_ns
from typing import Any

ROUNDS = 101
PASSES = 4
MASK_256 = (1 << 256) - 1
MASK_160 = (1 << 160) - 1
MASK_128 = (1 << 128) - 1
SIGN_128 = 1 << 127
BUILDS: list[float] = []


def slot0(word: int) -> dict[str, int]:
    return {
        "sqrt_price_x96": word & MASK_160,
        "tick": (((word >> 160) & 0xFFFFFF) ^ 0x800000) - 0x800000,
        "protocol_fee": (word >> 184) & 0xFFFFFF,
        "lp_fee": (word >> 208) & 0xFFFFFF,
    }


def reserve_configuration(word: int) -> dict[str, int]:
    return {
        "ltv": word & 0xFFFF,
        "liquidation_threshold": (word >> 16) & 0xFFFF,
        "liquidation_bonus": (word >> 32) & 0xFFFF,
        "decimals": (word >> 48) & 0xFF,
        "active": (word & 0x100000000000000) != 0,
        "frozen": (word & 0x200000000000000) != 0,
        "borrowing_enabled": (word & 0x400000000000000) != 0,
        "stable_rate_borrowing_enabled": (word & 0x800000000000000) != 0,
        "paused": (word & 0x1000000000000000) != 0,
        "borrowable_in_isolation": (word & 0x2000000000000000) != 0,
        "siloed_borrowing": (word & 0x4000000000000000) != 0,
        "flash_loan_enabled": (word & 0x8000000000000000) != 0,
        "reserve_factor": (word >> 64) & 0xFFFF,
        "borrow_cap": (word >> 80) & 0xFFFFFFFFF,
        "supply_cap": (word >> 116) & 0xFFFFFFFFF,
        "liquidation_protocol_fee": (word >> 152) & 0xFFFF,
        "e_mode_category": (word >> 168) & 0xFF,
        "unbacked_mint_cap": (word >> 176) & 0xFFFFFFFFF,
        "debt_ceiling": (word >> 212) & 0xFFFFFFFFFF,
    }


def balance_delta(word: int) -> dict[str, int]:
    return {
        "amount1": ((word & MASK_128) ^ SIGN_128) - SIGN_128,
        "amount0": ((word >> 128) ^ SIGN_128) - SIGN_128,
    }


def market(word: int) -> dict[str, object]:
    supply = (word >> 74) & 0xFFFFFFFFFFFFFFFF
    return {
        "status": word & 0x3,
        "swap_fee": ((word >> 2) & 0xFFFFFF) * 100_000_000_000,
        "valid_until": ((word >> 26) & 0xFFFFFFFFFFFF) or 0xFFFFFFFFFFFF,
        "supply": ((supply >> 8) << (supply & 0xFF)) & MASK_256,
        "tiers": ((word >> 138) & 0xFFF, (word >> 150) & 0xFFF, (word >> 162) & 0xFFF),
        "nonce": (word >> 174) & 0xFFFFFFFF,
    }


def time(unpack: Callable[[Any], object], words: Sequence[object]) -> float:
    """Nanoseconds of processor time for each word."""
    start = process_time_ns()
    for _ in range(PASSES):
        for word in words:
            unpack(word)
    return (process_time_ns() - start) / (PASSES * len(words))


def race(name: str, by_hand: Callable[[int], object], words: list[int]) -> None:
    cls = getattr(import_module(by_hand.__name__), name)
    objects = [cls(word) for word in words]
    assert [it.unpack() for it in objects] == [by_hand(word) for word in words]
    rounds = [
        (time(cls.unpack, objects), time(by_hand, words), time(cls, words))
        for _ in range(ROUNDS)
    ]
    # The machine's speed drifts, so the round with the median ratio stands for all.
    ours, theirs, build = sorted(rounds, key=lambda it: it[0] / it[1])[ROUNDS // 2]
    print(f"| Python | `{name}` | {ours:.0f} | {theirs:.0f} | {ours / theirs:.2f} |")
    BUILDS.append(build)


WORDS = [int(line) for line in Path("words.txt").read_text().split()]
race("Slot0", slot0, WORDS)
race("ReserveConfiguration", reserve_configuration, WORDS)
race("BalanceDelta", balance_delta, WORDS)
race("Market", market, WORDS)
print(f"\nMaking a Python word from an int: {median(BUILDS):.0f} ns")
