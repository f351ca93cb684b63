// SPDX-License-Identifier: MIT
// `solc-0.8.8.json` is what that compiler printed for this file: the storage layout, the bytecode,
// and the syntax tree without the constructor.
pragma solidity 0.8.8;

type Tick is int24;
type Tag is bytes4;
type Owner is address;
type Small is uint8;

contract Padded {
    type Unseen is uint8;

    struct Unused {
        Unseen a;
        uint8 b;
    }

    Small a;
    uint8 b;
    Tick tick;
    Tag tag;
    Owner owner;
    mapping(Tag => uint256) byTag;

    constructor() {
        (a, b) = (Small.wrap(6), 7);
        tick = Tick.wrap(-5);
        tag = Tag.wrap(0x01020304);
        owner = Owner.wrap(address(0xb0b));
        byTag[tag] = 9;
    }
}
