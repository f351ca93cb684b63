// SPDX-License-Identifier: MIT
pragma solidity ^0.8.29;

type Flags is uint16;
type Tick is int24;
type Selector is bytes4;
type Currency is address;

interface Token {}

library Fees {
    struct Info {
        uint24 rate;
    }

    /// @custom:storage-location erc7201:exchange.fees
    struct Space {
        Info info;
        uint96[3] earned;
    }
}

abstract contract Owned {
    /// @custom:storage-location erc7201:example.main
    struct MainStorage {
        uint64 version;
        Tick floor;
        bool locked;
        function() external hook;
        mapping(address => uint128[]) debts;
        string motto;
    }

    address private _admin;
    uint256[2] private __gap;

    function fillOwned() internal {
        _admin = address(0xa11ce);
        __gap[1] = 1;
        MainStorage storage $;
        Fees.Space storage fees;
        bytes32 feesRoot = keccak256(abi.encode(uint256(keccak256("exchange.fees")) - 1)) & ~bytes32(uint256(0xff));
        assembly {
            $.slot := 0x183a6125c38840424c4a85fa12bab2ab606c4b6d0e7cc73c0c06ba5300eab500
            fees.slot := feesRoot
        }
        $.version = 3;
        $.floor = Tick.wrap(-9);
        $.locked = true;
        $.debts[_admin].push(7);
        $.debts[_admin].push(8);
        $.motto = "namespaced";
        fees.info.rate = 500;
        fees.earned[2] = 11;
    }
}

abstract contract Paused {
    bool paused;
    uint256[2] private __gap;
    uint8 level;

    function fillPaused() internal {
        paused = true;
        __gap[1] = 2;
        level = 200;
    }
}

contract Exchange is Owned, Paused {
    enum Side {
        Bid,
        Ask,
        Both
    }

    struct Info {
        uint128 liquidity;
        int24 tick;
        Flags flags;
        Side side;
        bool live;
        bytes3 tag;
        address owner;
        uint40[7] times;
        Fees.Info fee;
        mapping(int24 => int128) net;
        uint16[] history;
        string note;
    }

    struct Node {
        uint8 value;
        Node[] children;
        mapping(bool => Node) branches;
    }

    // Each of these names needs care in Rust.
    struct Address {
        uint8 _hidden;
        uint8 hidden;
        uint8 fn;
        uint8 self;
        uint8 zero;
        uint8 x;
        uint8 setX;
        uint8 feeA;
        uint8 fee_a;
        uint8 $;
        address owner;
    }

    struct Ring {
        uint16 next;
        Tick last;
        uint256[2 ** 200] entries;
    }

    int16 delta;
    Token token;
    uint64 config;
    bytes32 root;
    bytes1 mark;
    int8[2][3] grid;
    Info[2] pair;
    Info[] list;
    uint24[][] rows;
    bytes blob;
    string[4] texts;
    Node tree;
    Address names;
    mapping(bytes32 => Info) pools;
    mapping(address => mapping(address => uint256)) allowance;
    mapping(uint8 => uint8) byUint;
    mapping(int40 => uint8) byInt;
    mapping(bool => uint8) byBool;
    mapping(bytes4 => uint8) byFixed;
    mapping(bytes => uint8) byBytes;
    mapping(string => uint8) byString;
    mapping(Side => uint8) bySide;
    mapping(Token => uint8) byToken;
    mapping(Tick => uint8) byTick;
    mapping(Selector => uint8) bySelector;
    mapping(Currency => uint8) byCurrency;
    Ring ring;
    uint8 afterRing;

    bool transient entered;
    int32 transient depth;

    function fill() external {
        fillOwned();
        fillPaused();
        delta = -300;
        token = Token(0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAed);
        config = 0x1230;
        root = bytes32(uint256(1) << 255 | 5);
        mark = 0xfe;
        grid[2][1] = -128;
        grid[0][1] = 127;
        pair[1].times[6] = 6;
        list.push();
        list.push().fee.rate = 9;
        rows.push();
        rows.push();
        for (uint24 i; i < 11; i++) {
            rows[1].push(i < 9 ? 0 : i);
        }
        blob = hex"00ff00";
        texts[1] = "thirty-one bytes fit in a slot.";
        texts[2] = "thirty-two bytes do not fit one.";
        texts[3] = unicode"sixty-five bytes, with an é among them, take three slots of data";
        tree.children.push().branches[true].children.push().value = 4;
        names = Address(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, address(11));
        fillPool(pools[bytes32(uint256(0xab) << 248)]);
        fillMappings();
        ring.next = 2;
        ring.last = Tick.wrap(-1);
        ring.entries[2 ** 200 - 1] = 77;
        afterRing = 78;
    }

    function fillPool(Info storage pool) private {
        pool.liquidity = 1e18;
        pool.tick = -887272;
        pool.flags = Flags.wrap(0x0e5b);
        pool.side = Side.Both;
        pool.live = true;
        pool.tag = "abc";
        pool.owner = address(0xb0b);
        pool.times[5] = 2 ** 40 - 1;
        pool.times[6] = 1;
        pool.fee.rate = 3000;
        pool.net[-60] = type(int128).min;
        pool.history.push(65535);
        pool.note = "hi";
    }

    function fillMappings() private {
        allowance[address(1)][address(2)] = type(uint256).max;
        byUint[255] = 1;
        byInt[-5] = 2;
        byBool[true] = 3;
        byFixed[0x12345678] = 4;
        byBytes[hex"00c0de"] = 5;
        byBytes[""] = 6;
        byString["a]\"b.c"] = 7;
        byString["alice"] = 8;
        byString[unicode"é, and then more than thirty-two bytes"] = 9;
        byString["0x12"] = 10;
        bySide[Side.Ask] = 11;
        byToken[token] = 12;
        byTick[Tick.wrap(-2)] = 13;
        bySelector[Selector.wrap(0xa9059cbb)] = 14;
        byCurrency[Currency.wrap(address(token))] = 15;
    }

    function setBlob(uint256 length) external {
        bytes memory data = new bytes(length);
        for (uint256 i; i < length; i++) {
            data[i] = bytes1(uint8(i + 1));
        }
        blob = data;
    }

    /// Transient storage lasts one transaction, so it is written and read in one call.
    function transientWord(uint256 slot) external returns (uint256 word) {
        entered = true;
        depth = -7;
        assembly {
            word := tload(slot)
        }
    }
}

contract Moved is Paused layout at 2 ** 255 + 42 {
    mapping(uint256 => uint256[]) lists;

    function fill() external {
        fillPaused();
        lists[1].push(5);
    }
}

/// The rules of packing, and the nested mapping, that Solidity's documentation illustrates.
contract Rules {
    struct Pair {
        uint256 a;
        uint256 b;
    }

    struct Tight {
        uint128 a;
        uint128 b;
        uint256 c;
    }

    struct Loose {
        uint128 a;
        uint256 b;
        uint128 c;
    }

    uint256 x;
    mapping(uint256 => mapping(uint256 => Pair)) data;
    Tight tight;
    Loose loose;

    function fill() external {
        data[4][9].b = 1;
    }
}
