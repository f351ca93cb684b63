// SPDX-License-Identifier: MIT
pragma solidity ^0.8.19;

// Fault: the mask of setCap is one digit short, so the top of the old cap stays.
library BadLib {
    function setCap(uint256 w, uint256 v) internal pure returns (uint256) {
        require(v < 2 ** 36, "cap");
        return (w & ~uint256(0xffffffff0000)) | (v << 16);
    }
}
