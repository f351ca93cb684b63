// SPDX-License-Identifier: MIT
pragma solidity ^0.8.19;

// Fault: sanitize keeps the gap between the fields, so equal keys may differ.
library BadLib {
    /// @custom:bitfield sanitize
    function sanitize(uint256 w) internal pure returns (uint256) { return w & 0xffffffffff; }
}
