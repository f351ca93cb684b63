// SPDX-License-Identifier: MIT
pragma solidity ^0.8.19;

type Fees is uint256;

library FeesLib {
    error TooHigh(uint256 fee);

    function swapFee(Fees self) internal pure returns (uint256) {
        return (Fees.unwrap(self) & 0xffffff) * 1e11;
    }

    function setSwapFee(Fees self, uint256 fee) internal pure returns (Fees) {
        if (fee > 1e18) revert TooHigh(fee);
        return Fees.wrap((Fees.unwrap(self) & ~uint256(0xffffff)) | (fee / 1e11));
    }

    function isOpen(Fees self) internal pure returns (bool) {
        return Fees.unwrap(self) & (1 << 24) == 0;
    }

    function charge(Fees self, uint256 amount) internal pure returns (uint256) {
        return amount * swapFee(self) / 1e18;
    }
}
