// SPDX-License-Identifier: MIT
pragma solidity ^0.8.19;

type Count is uint16;

enum Side {
    Bid,
    Ask,
    Both
}

struct Offer {
    uint256 data;
}

/// A correct hand-written library, with each kind of accessor and a few functions that are none.
library OfferLib {
    uint256 internal constant MAX_PRICE = 60_000_000;
    string internal constant BAD_INDEX = "index";

    error BadPrice(uint256 given, uint256 most);

    function priceRaw(Offer memory self) internal pure returns (uint16) {
        return uint16(self.data);
    }

    function price(Offer memory self) internal pure returns (uint256) {
        return (self.data & 0xffff) * 1000;
    }

    function setPrice(Offer storage self, uint256 value) internal {
        if (value < 5000 || value > MAX_PRICE || value % 1000 != 0) revert BadPrice(value, MAX_PRICE);
        self.data = put(self.data, 0, 16, value / 1000);
    }

    function fee(Offer memory self) internal pure returns (uint16) {
        return uint16(uint8(self.data >> 16)) * 25;
    }

    function setFee(Offer memory self, uint16 value) internal pure {
        require(value <= 255 * 25, "fee */");
        self.data = put(self.data, 16, 8, (uint256(value) + 24) / 25);
    }

    function rate(Offer memory self) internal pure returns (int16) {
        return int16(uint16((self.data >> 24) & 0xfff)) - 2000;
    }

    function setRate(Offer memory self, int16 value) internal pure {
        assert(value >= -2000 && value <= 2000);
        self.data = put(self.data, 24, 12, uint16(value + 2000));
    }

    function supply(Offer storage self) internal view returns (uint256) {
        return ((self.data >> 40) & 0xfffffff) << ((self.data >> 36) & 0xf);
    }

    function expiry(Offer memory self) internal pure returns (uint32 time) {
        time = uint32(self.data >> 68);
        if (time == 0) time = type(uint32).max;
    }

    function isOpen(Offer memory self) internal pure returns (bool) {
        return self.data & (1 << 100) == 0;
    }

    function isClosed(Offer memory self) internal pure returns (bool) {
        return !isOpen(self);
    }

    function close(Offer storage self) internal {
        self.data |= 1 << 100;
    }

    function side(Offer memory self) internal pure returns (Side) {
        return Side((self.data >> 101) & 3);
    }

    function tag(Offer memory self) internal pure returns (bytes2) {
        return bytes2(uint16(self.data >> 104));
    }

    function setTag(Offer memory self, bytes2 value) internal pure {
        self.data = put(self.data, 104, 16, uint16(value));
    }

    function nonce(Offer memory self) internal pure returns (Count) {
        return Count.wrap(uint16(self.data >> 120));
    }

    function bump(Offer memory self, uint16 by) internal pure {
        self.data = put(self.data, 120, 16, Count.unwrap(nonce(self)) + by);
    }

    function stepAt(Offer memory self, uint256 index) internal pure returns (int16) {
        require(index < 4, BAD_INDEX);
        return int16(int256(self.data << (110 - 10 * index)) >> 246);
    }

    function setStepAt(Offer memory self, uint256 index, int16 value) internal pure {
        require(index < 4 && value >= -512 && value < 512, BAD_INDEX);
        self.data = put(self.data, 136 + 10 * index, 10, uint16(value) & 0x3ff);
    }

    function setLimit(Offer memory self, uint8 value) internal pure {
        require(value <= 200, "limit");
        self.data = put(self.data, 176, 8, value);
    }

    function terms(Offer memory self) internal pure returns (uint16, int16) {
        return (fee(self), rate(self));
    }

    function isEmpty(Offer memory self) internal pure returns (bool) {
        return self.data == 0;
    }

    function digest(Offer memory self) internal pure returns (bytes32) {
        return keccak256(abi.encode(self.data));
    }

    function cost(Offer memory self) internal pure returns (uint256) {
        return price(self) + fee(self);
    }

    function describe(Offer memory self) internal pure returns (string memory) {
        return isOpen(self) ? "open" : "closed";
    }
}

function put(uint256 word, uint256 offset, uint256 width, uint256 bits) pure returns (uint256) {
    return (word & ~(((1 << width) - 1) << offset)) | (bits << offset);
}
