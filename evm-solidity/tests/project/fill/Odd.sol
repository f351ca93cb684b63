// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

enum Side { Bid, Ask, Both }
type Price is uint32;
type Token is address;
interface IPool {}

/// @custom:bitfield Leg is uint24
struct LegFields {
    bool[4] flags;
    /// @custom:bits 4
    uint8 ratio;
    /// @custom:bits 12
    int16 strike;
}

/// @custom:bitfield Order
struct OrderFields {
    /// @custom:at 0, 2
    Side side;
    /// @custom:at 2, 1
    /// @custom:inverted
    bool open;
    /// @custom:at 3, 5
    /// @custom:range 1..=20
    uint8 tier;
    /// @custom:at 8, 72
    LegFields[3] legs;
    /// @custom:at 80, 16
    bytes2 code;
    /// @custom:at 96, 160
    address owner;
}

/// @custom:bitfield Counts is uint64, order = "msb"
struct CountsFields {
    uint16[3] seen;
    int16 drift;
}

/// @custom:bitfield Wide
struct WideFields {
    /// @custom:bits 200
    uint32[10] parts;
}

struct Terms { Side side; uint256 tier; bytes2 code; }
struct Cell { uint256 bits; }
struct Short { uint64 bits; }

error Refused(uint256 tier);

uint256 constant result = 1;
uint256 constant t0 = 2;

library Odd {
    string internal constant WHY = "no";

    /// @custom:bitfield set legs[].strike
    function setStrike(uint256, uint256, int256) internal pure returns (uint256) {}

    /// @custom:bitfield get side
    function side(uint256 word) internal pure returns (Side) {}

    /// @custom:bitfield set side
    function setSide(uint256 word, uint256 to) internal pure returns (uint256) {}

    /// @custom:bitfield get side, tier, code
    function terms(uint256 word) internal pure returns (Terms memory) {}

    /// @custom:bitfield set side, tier, code, !open = true else WHY
    function setTerms(Cell storage cell, Terms memory to) internal returns (Cell storage) {}

    /// @custom:bitfield set tier else Refused(tier)
    function setTier(bytes32 word, uint16 tier) private pure returns (bytes32 gas) {}

    /// @custom:bitfield set legs[].flags[]
    function setFlag(Cell memory cell, uint8 leg, uint256 flag, bool number) internal pure {}

    /// @custom:bitfield set legs[].ratio, legs[].ratio truncate
    function setRatios(uint256 word, uint256 a, uint256 b, uint256 x, uint8 y) internal pure returns (uint256) {}

    /// @custom:bitfield get legs[1].flags
    function flags(uint256 word) internal pure returns (bool[4] memory) {}

    /// @custom:bitfield get owner
    function payee(uint256 word) internal pure returns (address payable) {}

    /// @custom:bitfield get owner
    function pool(uint256 word) internal pure returns (IPool origin) {}

    /// @custom:bitfield set owner
    function setToken(uint256 word, Token token) internal pure returns (uint256) {}

    /// @custom:bitfield set code else WHY
    function setCode(uint256 word, bytes32 code) internal pure returns (uint256) {}

    /// @custom:bitfield add seen[] else WHY
    function see(Short storage counts, uint256 at_, Price times) internal {}

    /// @custom:bitfield sub drift
    function drift(uint64 counts, int8 by) internal pure returns (uint256) {}

    /// @custom:bitfield valid Order
    function isValid(Cell storage cell) internal view returns (bool) {}

    /// @custom:bitfield sanitize Wide
    function sanitize(Cell memory cell) internal pure returns (Cell memory) {}

    /// @custom:bitfield pack Wide
    function pack(uint32, uint32, uint32, uint32, uint32, uint256, uint256, uint256, uint256, uint256)
        internal pure returns (bytes32) {}

    /// @custom:bitfield pack Wide else WHY
    function packWide(uint256, uint256, uint256, uint256, uint256, uint256, uint256, uint256, uint256, uint256)
        internal pure returns (uint256) {}

    /// @custom:bitfield set parts[0], parts[1], parts[2], parts[3], parts[4], parts[5], parts[6], parts[7],
    /// parts[8] else WHY
    function setNine(uint256, uint256, uint256, uint256, uint256, uint256, uint256, uint256, uint256, uint256)
        internal pure returns (uint256) {}

    /// @custom:bitfield set parts[0], parts[1], parts[2], parts[3], parts[4], parts[5], parts[6] else WHY
    function setSeven(Cell memory, uint24, uint24, uint24, uint24, uint24, uint24, uint24)
        internal pure returns (uint256) {}

    /// @custom:bitfield get parts
    function unpack(Cell storage cell)
        internal view returns (uint32, uint32, uint32, uint32, uint32, Price, Price, Price, Price, Price) {}
}
