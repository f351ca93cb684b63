// SPDX-License-Identifier: MIT
pragma solidity ^0.8.10;

type Config is uint256;

uint256 constant MAX_LTV = 10_000;

/// @custom:bitfield Config is uint256
struct ConfigFields {
    /// Loan to value, in basis points.
    /// @custom:bits 14
    /// @custom:range ..=MAX_LTV
    uint256 borrowLTV;
    bool paused;
}

library ConfigLib {
    error TooHigh(uint256 ltv);

    /// @custom:bitfield get !paused
    function isLive(Config self) internal pure returns (bool) {
        return Config.unwrap(self) & (1 << 14) == 0;
    }

    /// @custom:bitfield set borrowLTV else TooHigh(ltv)
    function setLtv(Config self, uint256 ltv) internal pure returns (Config) {
        if (ltv > MAX_LTV) revert TooHigh(ltv);
        return Config.wrap(Config.unwrap(self) >> 14 << 14 | ltv);
    }
}
