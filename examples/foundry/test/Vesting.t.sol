// SPDX-License-Identifier: MIT
pragma solidity ^0.8.19;

import {Vesting} from "../src/Vesting.sol";
import {Grant, GrantLib, Status} from "../src/generated/Grant.sol";
import {IVm} from "./IVm.sol";

contract VestingTest {
    IVm private constant VM = IVm(0x7109709ECfa91a80626fF3989D68f67F5b1DD12D);
    address private constant HOLDER = address(0xA11CE);
    uint40 private constant START = 1_700_000_000;

    Vesting private vesting;

    receive() external payable {}

    function setUp() public {
        VM.warp(START);
        vesting = new Vesting();
    }

    function testFuzz_AGrantIsOneWord(uint88 total, uint16 durationDays, bool revocable) public {
        vesting.fund{value: total}(HOLDER, durationDays, revocable);
        assert(vesting.grants(HOLDER) == GrantLib.pack(total, 0, START, durationDays, revocable, Status.Active));
    }

    function test_ClaimsPayWhatHasUnlocked() public {
        vesting.fund{value: 8 ether}(HOLDER, 100, false);
        assert(_claimOnDay(25) == 2 ether);
        assert(_claimOnDay(25) == 2 ether);
        assert(_claimOnDay(500) == 8 ether);
    }

    function test_RevokingLeavesWhatHasUnlocked() public {
        vesting.fund{value: 8 ether}(HOLDER, 100, true);
        VM.warp(START + 50 days);
        vesting.revoke(HOLDER);
        Grant grant = vesting.grants(HOLDER);
        assert(!grant.revocable() && grant.start() == START);
        assert(_claimOnDay(51) == 4 ether);
        assert(address(vesting).balance == 0);
    }

    function test_RevertWhen_AValueDoesNotFit() public {
        VM.expectRevert(GrantLib.DurationDaysOutOfRange.selector);
        vesting.fund(HOLDER, GrantLib.DURATION_DAYS_MAX + 1, false);
        VM.expectRevert(GrantLib.TotalOutOfRange.selector);
        vesting.fund{value: GrantLib.TOTAL_MAX + 1}(HOLDER, 100, false);
    }

    function _claimOnDay(uint256 day) private returns (uint256) {
        VM.warp(START + day * 1 days);
        VM.prank(HOLDER);
        vesting.claim();
        return HOLDER.balance;
    }
}
