// SPDX-License-Identifier: MIT
pragma solidity ^0.8.19;

library GoodLib {
    function tick(uint256 w) internal pure returns (int256) { return int24(uint24(w >> 160)); }
}
