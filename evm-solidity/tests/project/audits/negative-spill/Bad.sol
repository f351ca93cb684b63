// SPDX-License-Identifier: MIT
pragma solidity ^0.8.19;

// Fault: setTick writes the sign extension of a negative tick over the fee.
library BadLib {
    function setTick(uint256 w, int24 v) internal pure returns (uint256) {
        return (w & ~(uint256(0xffffff) << 160)) | (uint256(int256(v)) << 160);
    }
}
