// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {IHooks} from "src/interfaces/IHooks.sol";
import {IPoolManager} from "src/interfaces/IPoolManager.sol";
import {StateLibrary} from "src/libraries/StateLibrary.sol";
import {TransientStateLibrary} from "src/libraries/TransientStateLibrary.sol";
import {Currency} from "src/types/Currency.sol";
import {PoolId} from "src/types/PoolId.sol";
import {PoolKey} from "src/types/PoolKey.sol";
import {ModifyLiquidityParams, SwapParams} from "src/types/PoolOperation.sol";

/// All that the pool manager asks of a token that is only ever paid in.
contract Till {
    uint256 total;

    function pay(uint256 amount) external {
        total += amount;
    }

    function balanceOf(address) external view returns (uint256) {
        return total;
    }
}

/// Trades in a pool, and reports what Uniswap's own library finds in storage.
contract PoolDriver {
    using StateLibrary for IPoolManager;

    IPoolManager manager;
    PoolKey key;

    function trade(IPoolManager manager_) external returns (PoolId, bytes32 position) {
        (address a, address b) = (address(new Till()), address(new Till()));
        (a, b) = a < b ? (a, b) : (b, a);
        manager = manager_;
        key = PoolKey(Currency.wrap(a), Currency.wrap(b), 3000, 60, IHooks(address(0)));
        manager.initialize(key, 2 ** 96);
        manager.setProtocolFee(key, 500 << 12 | 400);
        manager.unlock("");
        return (key.toId(), keccak256(abi.encodePacked(this, int24(-600), int24(600), bytes32(0))));
    }

    function unlockCallback(bytes calldata) external returns (bytes memory) {
        manager.modifyLiquidity(key, ModifyLiquidityParams(-600, 600, 1e21, 0), "");
        manager.modifyLiquidity(key, ModifyLiquidityParams(-60, 60, 1e20, 0), "");
        manager.swap(key, SwapParams(false, -1e17, 2 ** 97), "");
        manager.swap(key, SwapParams(true, -1e19, 2 ** 95), "");
        manager.modifyLiquidity(key, ModifyLiquidityParams(-600, 600, 1, 0), "");
        settle(key.currency0);
        settle(key.currency1);
        return "";
    }

    function settle(Currency currency) private {
        manager.sync(currency);
        int256 owed = -TransientStateLibrary.currencyDelta(manager, address(this), currency);
        Till(Currency.unwrap(currency)).pay(uint256(owed));
        manager.settle();
    }

    function slots(bytes32 position) external view returns (bytes32, bytes32, bytes32) {
        PoolId id = key.toId();
        return (
            StateLibrary._getPoolStateSlot(id),
            StateLibrary._getTickInfoSlot(id, -60),
            StateLibrary._getPositionInfoSlot(id, position)
        );
    }

    function slot0() external view returns (uint160, int24, uint24, uint24) {
        return manager.getSlot0(key.toId());
    }

    function feeGrowth() external view returns (uint256, uint256) {
        return manager.getFeeGrowthGlobals(key.toId());
    }

    function liquidity() external view returns (uint128) {
        return manager.getLiquidity(key.toId());
    }

    function tick() external view returns (uint128, int128, uint256, uint256) {
        return manager.getTickInfo(key.toId(), -60);
    }

    function bitmap() external view returns (uint256) {
        return manager.getTickBitmap(key.toId(), -1);
    }

    function positionInfo(bytes32 position) external view returns (uint128, uint256, uint256) {
        return manager.getPositionInfo(key.toId(), position);
    }
}
