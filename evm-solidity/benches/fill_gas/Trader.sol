// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {IHooks} from "./src/interfaces/IHooks.sol";
import {IPoolManager} from "./src/interfaces/IPoolManager.sol";
import {Currency} from "./src/types/Currency.sol";
import {PoolKey} from "./src/types/PoolKey.sol";
import {ModifyLiquidityParams, SwapParams} from "./src/types/PoolOperation.sol";

/// @notice Opens a pool, and reverts with the gas of three swaps. It therefore needs no tokens.
contract Trader {
    uint160 private constant PRICE_ONE = 1 << 96;

    function trade(IPoolManager manager) external {
        manager.setProtocolFeeController(address(this));
        manager.unlock("");
    }

    function unlockCallback(bytes calldata) external returns (bytes memory) {
        IPoolManager manager = IPoolManager(msg.sender);
        PoolKey memory key = PoolKey(Currency.wrap(address(1)), Currency.wrap(address(2)), 3000, 60, IHooks(address(0)));
        manager.initialize(key, PRICE_ONE);
        manager.modifyLiquidity(key, ModifyLiquidityParams(-120, 120, 1e18, 0), "");
        manager.modifyLiquidity(key, ModifyLiquidityParams(-6000, 6000, 1e18, 0), "");
        uint256[3] memory used;
        used[0] = _swap(manager, key, true, -1e12);
        used[1] = _swap(manager, key, false, 1e12);
        manager.setProtocolFee(key, 1000 << 12 | 500);
        used[2] = _swap(manager, key, true, -5e16);
        assembly ("memory-safe") {
            revert(used, 0x60)
        }
    }

    function _swap(IPoolManager manager, PoolKey memory key, bool zeroForOne, int256 amount) private returns (uint256) {
        SwapParams memory params = SwapParams(zeroForOne, amount, zeroForOne ? PRICE_ONE / 2 : PRICE_ONE * 2);
        uint256 before = gasleft();
        manager.swap(key, params, "");
        return before - gasleft();
    }
}
