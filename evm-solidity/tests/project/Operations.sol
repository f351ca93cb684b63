// SPDX-License-Identifier: MIT
pragma solidity ^0.8.19;

// Hand-written accessors of every operation, receiver and mode. A function's name ends in what
// `prove` must say of it: a kind of fault, `unknown`, or nothing if it is right.

enum Side { Bid, Ask, Both }

/// @custom:bitfield Leg is uint32
struct LegFields {
    int24 strike;
    uint8 width;
}

/// @custom:bitfield Order
struct OrderFields {
    bool live;
    Side side;
    /// @custom:bits 13
    /// @custom:range ..=5000
    uint16 fee;
    /// @custom:bits 24
    /// @custom:scale 1e11
    uint256 rate;
    /// @custom:ops add, sub
    uint24 nonce;
    LegFields[3] legs;
}

/// @custom:bitfield Delta is int256, order = "msb", ops(add, sub)
struct DeltaFields {
    int128 high;
    int128 low;
}

struct Box { uint256 data; }

error TooHigh(uint256 fee);
error NotOwner();

library Reads {
    /// @custom:bitfield get !live, fee
    function flags(uint256 w) internal pure returns (bool, uint256) { return (w & 1 == 0, (w >> 3) % 8192); }

    /// @custom:bitfield get side
    function side(Box memory b) internal pure returns (Side) { return Side((b.data >> 1) & 3); }

    /// @custom:bitfield get side
    function sideBits(uint256 w) internal pure returns (uint256) { return (w >> 1) & 3; }

    /// @custom:bitfield get side
    function side_truncates(uint256 w) internal pure returns (Side s) { assembly { s := and(shr(1, w), 3) } }

    /// @custom:bitfield get side
    function unmasked_refuses(uint256 w) internal pure returns (Side) { return Side(w >> 1); }

    /// @custom:bitfield get nonce
    function safeCast_refuses(uint256 w) internal pure returns (uint24) {
        require(w >> 40 <= type(uint24).max, "cast");
        return uint24(w >> 40);
    }

    /// @custom:bitfield get nonce
    function paid_wrong_result(uint256 w) internal view returns (uint256) { return uint24(w >> 40) ^ msg.value; }

    /// @custom:bitfield get rate
    function rate(Box storage b) internal view returns (uint256) { return uint256(uint24(b.data >> 16)) * 1e11; }

    /// @custom:bitfield get rate.raw
    function rateRaw(uint256 w) internal pure returns (uint24) { return uint24(w >> 16); }

    /// @custom:bitfield get legs[].strike
    function strike(uint256 w, uint8 i) internal pure returns (int24) {
        require(i < 3, "leg");
        return int24(uint24(w >> (64 + uint256(i) * 32)));
    }

    /// @custom:bitfield get legs[].strike unchecked
    function strikeUnchecked(uint256 w, uint256 i) internal pure returns (int24) { return int24(uint24(w / 2 ** (64 + i * 32))); }

    /// @custom:bitfield get legs[].width
    function width_bad_index(uint256 w, uint256 i) internal pure returns (uint8) {
        require(i <= 3, "leg");
        return uint8(w >> (88 + i * 32));
    }

    /// @custom:bitfield get nonce
    function oneWord_wrong_result(uint256 w) internal pure returns (uint256) {
        return w == uint256(keccak256("rare")) ? 0 : uint24(w >> 40);
    }

    /// @custom:bitfield get nonce
    function nonce_refuses(uint256 w) internal pure returns (uint24 n) {
        n = uint24(w >> 40);
        require(n != 77777);
    }

    /// @custom:bitfield get nonce
    function clearing_extra_write(Box memory b) internal pure returns (uint24 n) {
        n = uint24(b.data >> 40);
        if (n == 4242) b.data = 0;
    }

    /// @custom:bitfield get nonce
    function calling_unknown(uint256 w) internal view returns (uint24) {
        (bool ok,) = address(uint160(w)).staticcall("");
        return ok ? uint24(w >> 40) : 0;
    }

    /// @custom:bitfield get nonce
    function balance_unknown(uint256 w) internal view returns (uint24) {
        return address(this).balance == 12345 ? 0 : uint24(w >> 40);
    }

    /// @custom:bitfield get nonce
    function timed_wrong_result(uint256 w) internal view returns (uint24) {
        return block.timestamp == 12345 ? 0 : uint24(w >> 40);
    }

    /// @custom:bitfield valid Order
    function isValid(uint256 w) internal pure returns (bool) { return w >> 160 == 0 && w & 6 != 6 && (w >> 3) % 8192 <= 5000; }

    /// @custom:bitfield valid Order
    function stray_wrong_result(uint256 w) internal pure returns (bool) { return w & 6 != 6 && (w >> 3) % 8192 <= 5000; }
}

library Writes {
    uint256 constant FEE = 8191 << 3;

    /// @custom:bitfield set fee else TooHigh(fee)
    function setFee(Box memory b, uint256 fee) internal pure {
        if (fee > 5000) revert TooHigh(fee);
        b.data = b.data & ~FEE | fee << 3;
    }

    /// @custom:bitfield set fee else TooHigh(fee)
    function otherError_wrong_result(Box memory b, uint256 fee) internal pure {
        if (fee > 5000) revert TooHigh(5000);
        b.data = b.data & ~FEE | fee << 3;
    }

    /// @custom:bitfield set fee else "fee"
    function storeFee(Box storage b, uint16 fee) internal {
        require(fee <= 5000, "fee");
        b.data = b.data & ~FEE | uint256(fee) << 3;
    }

    /// @custom:bitfield set fee
    function guarded(Box storage b, uint256 fee) internal {
        if (msg.sender != address(0xabc)) revert NotOwner();
        require(b.data & 1 == 1, "not live");
        require(fee <= 5000, "fee");
        b.data = b.data & ~FEE | fee << 3;
    }

    /// @custom:bitfield set fee
    function guardedCap_refuses(Box storage b, uint256 fee) internal {
        assembly { if or(gt(fee, 4999), iszero(caller())) { revert(0, 0) } }
        b.data = b.data & ~FEE | fee << 3;
    }

    /// @custom:bitfield set fee
    function never_refuses(uint256, uint256) internal pure returns (uint256) { revert NotOwner(); }

    /// @custom:bitfield set fee
    function widthOnly_truncates(uint256 w, uint256 fee) internal pure returns (uint256) {
        require(fee < 8192);
        return w & ~FEE | fee << 3;
    }

    /// @custom:bitfield set fee
    function unmasked_corrupts(uint256 w, uint256 fee) internal pure returns (uint256) { return w & ~FEE | fee << 3; }

    /// @custom:bitfield set live = true
    function overflowing_refuses(uint256 w) internal pure returns (uint256) { return (w >> 1) * 4 / 2 | 1; }

    /// @custom:bitfield set fee unchecked
    function trusting(uint256 w, uint256 fee) internal pure returns (uint256) { return w & ~FEE | fee << 3; }

    /// @custom:bitfield set fee truncate
    function cutting(uint256 w, uint256 fee) internal pure returns (uint256) { return w & ~FEE | (fee << 3) & FEE; }

    /// @custom:bitfield set live
    function dirtyFlag_corrupts(uint256 w, bool live) internal pure returns (uint256 r) { assembly { r := or(and(w, not(1)), live) } }

    /// @custom:bitfield set live
    function lowBitOfFlag_wrong_result(uint256 w, bool live) internal pure returns (uint256 r) {
        assembly { r := or(and(w, not(1)), and(live, 1)) }
    }

    /// @custom:bitfield set live = true, side
    function open(uint256 w, Side side) internal pure returns (uint256) { return w & ~uint256(7) | uint256(side) << 1 | 1; }

    /// @custom:bitfield set rate
    function setRate(uint256 w, uint256 rate) internal pure returns (uint256) {
        uint256 stored = rate / 1e11;
        require(stored * 1e11 == rate && stored < 2 ** 24, "rate");
        return w & ~uint256(0xffffff << 16) | stored << 16;
    }

    /// @custom:bitfield set rate
    function inexact_truncates(uint256 w, uint256 rate) internal pure returns (uint256) {
        require(rate / 1e11 < 2 ** 24, "rate");
        return w & ~uint256(0xffffff << 16) | (rate / 1e11) << 16;
    }

    /// @custom:bitfield set live
    function secondSlot_extra_write(Box storage b, bool live) internal {
        uint256 w = b.data;
        b.data = w & ~uint256(1) | (live ? 1 : 0);
        assembly { if eq(shr(40, w), 0xdeadbeef) { sstore(add(b.slot, 1), 1) } }
    }

    /// @custom:bitfield set live
    function transient_extra_write(Box storage b, bool live) internal {
        b.data = b.data & ~uint256(1) | (live ? 1 : 0);
        assembly { tstore(7, 1) }
    }

    /// @custom:bitfield set live
    function nextWord_extra_write(Box memory b, bool live) internal pure {
        b.data = b.data & ~uint256(1) | (live ? 1 : 0);
        assembly { mstore8(add(b, 32), 0) }
    }

    /// @custom:bitfield set live
    function zeroSlot_extra_write(uint256 w, bool live) internal pure returns (uint256) {
        assembly { mstore(0x60, w) }
        return w & ~uint256(1) | (live ? 1 : 0);
    }

    /// @custom:bitfield set live
    function copy_wrong_result(Box memory b, bool live) internal pure { b = Box(b.data & ~uint256(1) | (live ? 1 : 0)); }

    /// @custom:bitfield pack Leg
    function pack(int24 strike, uint8 width) internal pure returns (uint32) { return uint32(uint24(strike)) | uint32(width) << 24; }

    /// @custom:bitfield pack Leg
    function packWide_corrupts(int24 strike, uint8 width) internal pure returns (uint32 r) {
        assembly { r := or(and(strike, 0x1ffffff), shl(24, width)) }
        if (strike < 0) r = pack(strike, width);
    }

    /// @custom:bitfield sanitize Order
    function sanitize(uint256 w) internal pure returns (uint256) { return uint160(w); }

    /// @custom:bitfield add nonce
    function bump(uint256 w, uint24 n) internal pure returns (uint256) {
        return w & ~uint256(0xffffff << 40) | uint256(uint24(w >> 40) + n) << 40;
    }

    /// @custom:bitfield sub nonce
    function borrow_corrupts(uint256 w, uint24 n) internal pure returns (uint256) { unchecked { return w - (uint256(n) << 40); } }

    /// @custom:bitfield add Delta
    function plus(int256 a, int256 b) internal pure returns (int256) {
        int128 high = int128(a >> 128) + int128(b >> 128);
        return int256(high) << 128 | int256(uint256(uint128(int128(a) + int128(b))));
    }

    /// @custom:bitfield add Delta
    function carry_wrong_result(int256 a, int256 b) internal pure returns (int256) { return a + b; }
}
