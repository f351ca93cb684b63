// SPDX-License-Identifier: MIT
pragma solidity ^0.8.19;

/// @notice Ether that unlocks over time, in one storage slot.
type Grant is uint256;

using GrantLib for Grant global;

library GrantLib {
    error TooMuch();

    uint256 private constant AMOUNT_MASK = 0xffffffffffffffffffffffff;
    uint256 private constant START_MASK = 0xffffffffff << 96;
    uint256 private constant REVOCABLE_BIT = 1 << 136;

    function amount(Grant grant) internal pure returns (uint256) {
        return Grant.unwrap(grant) & AMOUNT_MASK;
    }

    function withAmount(Grant grant, uint256 value) internal pure returns (Grant) {
        if (value > AMOUNT_MASK) revert TooMuch();
        return Grant.wrap((Grant.unwrap(grant) & ~AMOUNT_MASK) | value);
    }

    function start(Grant grant) internal pure returns (uint256) {
        return (Grant.unwrap(grant) & START_MASK) >> 96;
    }

    function withStart(Grant grant, uint256 value) internal pure returns (Grant) {
        require(value < 2 ** 40, "too late");
        return Grant.wrap((Grant.unwrap(grant) & ~START_MASK) | (value << 96));
    }

    function isRevocable(Grant grant) internal pure returns (bool) {
        return Grant.unwrap(grant) & REVOCABLE_BIT != 0;
    }

    function withRevocable(Grant grant, bool value) internal pure returns (Grant) {
        return Grant.wrap((Grant.unwrap(grant) & ~REVOCABLE_BIT) | (value ? REVOCABLE_BIT : 0));
    }

    /// @notice How much has unlocked. It takes a year.
    function unlocked(Grant grant) internal view returns (uint256) {
        uint256 elapsed = block.timestamp - grant.start();
        return elapsed >= 365 days ? grant.amount() : grant.amount() * elapsed / 365 days;
    }
}
