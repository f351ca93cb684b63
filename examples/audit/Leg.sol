// SPDX-License-Identifier: MIT
pragma solidity ^0.8.19;

/// A hand-written library with one fault, for `prove` to find.
library LegLib {
    error OutOfRange();

    function strike(uint256 leg) internal pure returns (int256) {
        return int24(uint24(leg));
    }

    function setStrike(uint256 leg, int256 value) internal pure returns (uint256) {
        if (value != int24(value)) revert OutOfRange();
        return (leg & ~uint256(0xffffff)) | uint24(int24(value));
    }

    function isEmpty(uint256 leg) internal pure returns (bool) {
        return leg == 0;
    }

    function setWidth(uint256 leg, uint256 width) internal pure returns (uint256) {
        return (leg & ~(uint256(4095) << 24)) | ((width % 4096) << 24);
    }
}
