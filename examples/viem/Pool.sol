// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity ^0.8.19;

/// Keeps one packed word, and lets anybody replace it.
contract Pool {
    uint256 public slot0;

    constructor(uint256 first) {
        slot0 = first;
    }

    function setSlot0(uint256 next) external {
        slot0 = next;
    }
}
