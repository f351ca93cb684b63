// SPDX-License-Identifier: MIT
pragma solidity ^0.8.19;

/// Each comment names the mistake in the function under it.
library Slips {
    function low(uint256 w) internal pure returns (uint256) {
        return w & 0xff;
    }

    // It drops the upper bits of the value.
    function setLow(uint256 w, uint256 v) internal pure returns (uint256) {
        return (w & ~uint256(0xff)) | (v & 0xff);
    }

    function mid(uint256 w) internal pure returns (uint256) {
        return (w >> 8) & 0xff;
    }

    // It lets the upper bits of the value into other fields.
    function setMid(uint256 w, uint256 v) internal pure returns (uint256) {
        return (w & ~uint256(0xff00)) | (v << 8);
    }

    function high(uint256 w) internal pure returns (uint16) {
        return uint16(w >> 16);
    }

    // It shifts by bytes where bits were meant.
    function setHigh(uint256 w, uint16 v) internal pure returns (uint256) {
        return (w & ~(uint256(0xffff) << 2)) | (uint256(v) << 2);
    }

    // It starts inside `mid`.
    function wide(uint256 w) internal pure returns (uint32) {
        return uint32(w >> 12);
    }

    function isOn(uint256 w) internal pure returns (bool) {
        return (w >> 50) & 1 == 1;
    }

    // It stores the opposite of what `isOn` reads.
    function setOn(uint256 w, bool v) internal pure returns (uint256) {
        return v ? w & ~uint256(1 << 50) : w | (1 << 50);
    }

    // It is wrong for one word.
    function sly(uint256 w) internal pure returns (uint8) {
        return w == 0x1234567 ? 1 : uint8(w >> 64);
    }

    // It is a checked cast, which only looks like a getter of some of the bits of `high`.
    function small(uint256 w) internal pure returns (uint8) {
        require(w >> 24 == 0);
        return uint8(w >> 16);
    }

    // It does not check its index.
    function cellAt(uint256 w, uint8 i) internal pure returns (uint64) {
        return uint64(w >> (128 + 64 * uint256(i)));
    }
}
