// SPDX-License-Identifier: MIT
pragma solidity ^0.8.19;

// Fault: rate shifts by its offset in bytes, not in bits.
library BadLib {
    function rate(uint256 w) internal pure returns (uint32) { return uint32(w >> 4); }
}
