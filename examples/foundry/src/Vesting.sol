// SPDX-License-Identifier: MIT
pragma solidity ^0.8.19;

import {Grant, Status} from "./generated/Grant.sol";

/// @notice Unlocks ether over time. Each grant takes one storage slot.
contract Vesting {
    address public immutable FUNDER = msg.sender;
    mapping(address => Grant) public grants;

    error NotFunder();
    error NotRevocable();
    error TransferFailed();
    error WrongStatus(Status status);

    /// @notice Grants the ether that is sent, unlocking from now.
    function fund(address holder, uint256 durationDays, bool revocable) external payable {
        if (msg.sender != FUNDER) revert NotFunder();
        Grant grant = _load(holder, Status.Absent);
        // No casts: each of these takes a uint256, and reverts if it does not fit.
        grant = grant.withTotalChecked(msg.value).withStartChecked(block.timestamp);
        grant = grant.withDurationDaysChecked(durationDays);
        grants[holder] = grant.withRevocable(revocable).withStatus(Status.Active);
    }

    /// @notice Pays the caller what has unlocked since the last claim.
    function claim() external {
        Grant grant = _load(msg.sender, Status.Active);
        Grant next = grant.withClaimedChecked(_unlocked(grant));
        grants[msg.sender] = next;
        _pay(msg.sender, next.claimed() - grant.claimed());
    }

    /// @notice Returns what is still locked to the funder. The holder can still claim the rest.
    function revoke(address holder) external {
        if (msg.sender != FUNDER) revert NotFunder();
        Grant grant = _load(holder, Status.Active);
        if (!grant.revocable()) revert NotRevocable();
        Grant next = grant.withTotalChecked(_unlocked(grant)).withTerms({_durationDays: 0, _revocable: false});
        grants[holder] = next;
        _pay(FUNDER, grant.total() - next.total());
    }

    function _load(address holder, Status expected) private view returns (Grant grant) {
        grant = grants[holder];
        if (grant.status() != expected) revert WrongStatus(grant.status());
    }

    function _unlocked(Grant grant) private view returns (uint256) {
        uint256 elapsed = block.timestamp - grant.start();
        uint256 duration = uint256(grant.durationDays()) * 1 days;
        return elapsed >= duration ? grant.total() : grant.total() * elapsed / duration;
    }

    function _pay(address to, uint256 amount) private {
        (bool paid,) = to.call{value: amount}("");
        if (!paid) revert TransferFailed();
    }
}
