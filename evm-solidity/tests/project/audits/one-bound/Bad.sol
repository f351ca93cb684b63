// SPDX-License-Identifier: MIT
pragma solidity ^0.8.19;

// Fault: setStrike checks only the upper bound of a signed value.
library BadLib {
    function setStrike(uint256 w, int256 v) internal pure returns (uint256) {
        require(v <= type(int24).max, "strike");
        return (w & ~(uint256(0xffffff) << 76)) | (uint256(uint24(int24(v))) << 76);
    }
}
