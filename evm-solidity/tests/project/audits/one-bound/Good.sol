// SPDX-License-Identifier: MIT
pragma solidity ^0.8.19;

library GoodLib {
    function setStrike(uint256 w, int256 v) internal pure returns (uint256) {
        require(v <= type(int24).max && v >= type(int24).min, "strike");
        return (w & ~(uint256(0xffffff) << 76)) | (uint256(uint24(int24(v))) << 76);
    }
}
