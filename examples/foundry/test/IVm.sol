// SPDX-License-Identifier: MIT
pragma solidity ^0.8.19;

/// @dev The few cheat codes that the tests use, so that they need no forge-std.
interface IVm {
    function expectRevert(bytes4 selector) external;
    function prank(address sender) external;
    function warp(uint256 timestamp) external;
}
