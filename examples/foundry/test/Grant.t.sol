// SPDX-License-Identifier: MIT
pragma solidity ^0.8.19;

import {Grant, GrantLib} from "../src/Grant.sol";

contract GrantTest {
    function testFuzz_FieldsKeepTheirValues(Grant grant, uint96 amount, uint40 start, bool revocable) public pure {
        grant = grant.withAmount(amount).withStart(start).withRevocable(revocable);
        assert(grant.amount() == amount && grant.start() == start && grant.isRevocable() == revocable);
    }

    function test_RevertWhen_AnAmountDoesNotFit() public view {
        (bool taken, bytes memory reason) = address(this).staticcall(abi.encodeCall(this.open, (1 << 96)));
        assert(!taken && keccak256(reason) == keccak256(abi.encodePacked(GrantLib.TooMuch.selector)));
    }

    function open(uint256 amount) external pure returns (Grant) {
        return Grant.wrap(0).withAmount(amount);
    }
}
