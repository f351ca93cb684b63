// SPDX-License-Identifier: MIT
pragma solidity ^0.8.19;

// Fault: tick widens the bits before it gives them a sign.
library BadLib {
    function tick(uint256 w) internal pure returns (int256) { return int256(uint256(uint24(w >> 160))); }
}
