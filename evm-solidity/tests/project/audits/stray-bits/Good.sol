// SPDX-License-Identifier: MIT
pragma solidity ^0.8.19;

library GoodLib {
    /// @custom:bitfield sanitize
    function sanitize(uint256 w) internal pure returns (uint256) { return w & 0xffffffff07; }
}
