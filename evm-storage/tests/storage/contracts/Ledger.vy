# pragma version ^0.4.0

struct Position:
    size: uint128
    tick: int24
    note: String[40]
    owner: address

small: uint8
signed: int128
tag: bytes4
live: bool
balances: HashMap[address, uint256]
allowance: HashMap[address, HashMap[address, uint256]]
by_tick: HashMap[int24, int16]
by_tag: HashMap[bytes4, bytes3]
by_name: HashMap[String[50], uint8]
by_blob: HashMap[Bytes[8], bool]
grid: int8[2][3]
queue: DynArray[uint16, 5]
rows: HashMap[uint256, DynArray[DynArray[uint8, 3], 2]]
name: String[70]
blob: Bytes[5]
positions: HashMap[bytes32, Position]
last: uint8


@external
def fill():
    alice: address = 0x00000000000000000000000000000000000A11cE
    self.small = 200
    self.signed = -5
    self.tag = 0x01020304
    self.live = True
    self.balances[alice] = 10**18
    self.allowance[alice][empty(address)] = 7
    self.by_tick[-60] = -300
    self.by_tag[0xA9059CBB] = 0x616263
    self.by_name["a name of more than thirty-two bytes"] = 3
    self.by_blob[b"\x00\xff"] = True
    self.grid[2][1] = -128
    self.queue.append(5)
    self.queue.append(6)
    self.rows[9] = [[1], [2, 3]]
    self.name = "forty bytes need two slots after the one"
    self.blob = b"\x00\x01"
    self.positions[empty(bytes32)] = Position(size=4, tick=-2, note="hi", owner=alice)
    self.last = 1
