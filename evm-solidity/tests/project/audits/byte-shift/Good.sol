// SPDX-License-Identifier: MIT
pragma solidity ^0.8.19;

library GoodLib {
    function rate(uint256 w) internal pure returns (uint32) { return uint32(w >> 32); }
}
