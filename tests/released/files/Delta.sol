// SPDX-License-Identifier: MIT
pragma solidity ^0.8.19;

import {DeltaLib} from "./DeltaLib.sol";

type Delta is int256;

using DeltaLib for Delta global;
using {add as +, sub as -} for Delta global;

function add(Delta a, Delta b) pure returns (Delta) {
    return DeltaLib.pack(a.amount1() + b.amount1(), a.amount0() + b.amount0());
}

function sub(Delta a, Delta b) pure returns (Delta) {
    return DeltaLib.pack(a.amount1() - b.amount1(), a.amount0() - b.amount0());
}
