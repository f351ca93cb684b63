// SPDX-License-Identifier: MIT
pragma solidity ^0.8.0;

// The programs of examples/programs, written to suit solc: the checks come first, the writes to a
// slot are neighbours, and arithmetic is unchecked wherever the program's is.

contract Promote {
    struct AccountFlags {
        bool isAdmin;
        bool isFrozen;
        uint8 tier;
        uint16 nonce;
        int8 delta;
    }

    uint256[3] reserved;
    mapping(address => AccountFlags) accounts;

    function promote(address who, uint256 nonce) external {
        require(nonce <= type(uint16).max);
        AccountFlags storage account = accounts[who];
        account.isAdmin = true;
        account.tier = 5;
        account.nonce = uint16(nonce);
    }
}

contract Reprice {
    struct Pool {
        uint160 sqrtPrice;
        int24 tick;
        uint16 observation;
        uint16 observationCount;
        uint24 fee;
        bool unlocked;
    }

    mapping(bytes32 => Pool) pools;

    function reprice(bytes32 id, uint256 price, int256 tick) external {
        require(price == uint160(price));
        require(tick == int24(tick));
        Pool storage pool = pools[id];
        (bool unlocked, uint256 last, uint256 count) = (pool.unlocked, pool.observation, pool.observationCount);
        require(unlocked);
        uint256 next;
        // Solidity's `%` would check for zero.
        assembly {
            next := mod(add(last, 1), count)
        }
        pool.sqrtPrice = uint160(price);
        pool.tick = int24(tick);
        pool.observation = uint16(next);
    }
}

contract Transfer {
    struct Holder {
        uint128 balance;
        uint64 nonce;
        uint40 lastSent;
        bool frozen;
    }

    mapping(address => Holder) holders;

    function transfer(address to, uint256 amount) external returns (bool) {
        unchecked {
            Holder storage from = holders[msg.sender];
            (uint256 balance, uint64 nonce, bool frozen) = (from.balance, from.nonce, from.frozen);
            require(!frozen);
            require(amount <= balance);
            from.balance = uint128(balance - amount);
            from.nonce = nonce + 1;
            from.lastSent = uint40(block.timestamp);

            Holder storage into = holders[to];
            uint256 sum = into.balance + amount;
            require(sum <= type(uint128).max);
            into.balance = uint128(sum);
            return true;
        }
    }
}

contract Claim {
    struct Grant {
        uint88 total;
        uint88 claimed;
        uint32 start;
        uint32 duration;
        uint8 claims;
        bool done;
    }

    mapping(address => Grant) grants;

    function claim() external returns (uint256) {
        unchecked {
            Grant storage grant = grants[msg.sender];
            (uint256 total, uint256 claimed, uint256 claims) = (grant.total, grant.claimed, grant.claims);
            uint256 vested = _vested(total, grant.start, grant.duration);
            require(vested > claimed);
            require(vested <= type(uint88).max);
            require(claims < type(uint8).max);
            grant.claimed = uint88(vested);
            grant.claims = uint8(claims + 1);
            grant.done = vested == total;
            return vested - claimed;
        }
    }

    function _vested(uint256 total, uint256 start, uint256 duration) private view returns (uint256) {
        unchecked {
            require(block.timestamp >= start);
            uint256 elapsed = block.timestamp - start;
            return elapsed >= duration ? total : total * elapsed / duration;
        }
    }
}
