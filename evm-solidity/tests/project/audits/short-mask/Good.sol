// SPDX-License-Identifier: MIT
pragma solidity ^0.8.19;

library GoodLib {
    function setCap(uint256 w, uint256 v) internal pure returns (uint256) {
        require(v < 2 ** 36, "cap");
        return (w & ~uint256(0xfffffffff0000)) | (v << 16);
    }
}
