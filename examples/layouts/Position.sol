// SPDX-License-Identifier: MIT
pragma solidity ^0.8.19;

/// @custom:bitfield Position
struct PositionFields {
    /// @custom:bits 100
    uint256 size;
    int24 tick;
    bool open;
}

struct Position {
    uint256 bits;
}

library PositionLib {
    error TooLarge(uint256 size);

    /// @custom:bitfield get tick
    function tick(Position storage self) internal view returns (int24) {}

    /// @custom:bitfield set size, open = true else TooLarge(size)
    function open(Position storage self, uint256 size) internal {}
}
