// SPDX-License-Identifier: MIT
pragma solidity ^0.8.19;

library GoodLib {
    function setTick(uint256 w, int24 v) internal pure returns (uint256) {
        return (w & ~(uint256(0xffffff) << 160)) | (uint256(uint24(v)) << 160);
    }
}
