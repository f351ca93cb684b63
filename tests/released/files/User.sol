// SPDX-License-Identifier: MIT
pragma solidity ^0.8.19;

import "./Flags.sol";
import "./Order.sol";
import "./Slot0.sol";
import "./Many.sol";
import "./Wide.sol";
import "./VaultWord0.sol";
import "./Delta.sol";
import {Mode, ModeLib, eqMode, neMode} from "./Mode.sol";

// The user's own names. A generated one that was the same would clash.
function addOrder(Order a, Order) pure returns (Order) { return a; }
function subOrder(Order a, Order) pure returns (Order) { return a; }
function addSlot0(Slot0 a, Slot0) pure returns (Slot0) { return a; }
function subSlot0(Slot0 a, Slot0) pure returns (Slot0) { return a; }

library Own {
    function isValid(Order) internal pure returns (bool) {}
    function isZero(Order) internal pure returns (bool) {}
    function validate(Order) internal pure returns (bool) {}
    function raw(Order) internal pure returns (uint256) {}
    function add(Order, Order) internal pure returns (Order) {}
    function sub(Order, Order) internal pure returns (Order) {}
    function checkedAdd(Order, Order) internal pure returns (Order) {}
    function tierRaw(Order) internal pure returns (uint8) {}
    function withTierRaw(Order, uint8) internal pure returns (Order) {}
    function addTier(Order, uint8) internal pure returns (Order) {}
    function subTier(Order, uint8) internal pure returns (Order) {}
    function withTierUnchecked(Order, uint8) internal pure returns (Order) {}
    function isValid(Slot0) internal pure returns (bool) {}
    function isValid(Delta) internal pure returns (bool) {}
    function isValid(VaultWord0) internal pure returns (bool) {}
}

contract User {
    using Own for *;

    function own(Order w, Slot0 s, Delta d, VaultWord0 v) external pure {
        w.isValid();
        w.isZero();
        w.validate();
        w.raw();
        w.add(w);
        w.sub(w);
        w.checkedAdd(w);
        w.tierRaw();
        w.withTierRaw(1);
        w.addTier(1);
        w.subTier(1);
        w.withTierUnchecked(1);
        (s.isValid(), d.isValid(), v.isValid(), d + d - d);
    }

    function enums(Mode m) external pure {
        (m == ModeLib.SLOW, m != ModeLib.FAST_LANE, eqMode(m, m), neMode(m, Mode.wrap(uint8(1))));
        (Side.Bid, Side.Ask, Open.No, Open.Yes);
    }

    function useFlags(Flags self) external pure {
        { uint8 raw = Flags.unwrap(self); Flags.wrap(raw); }
        (self == self, self != self, eqFlags(self, self), neFlags(self, self));
        { uint256 c = FlagsLib.USED_MASK; c; }
        { uint256 c = FlagsLib.LIVE_OFFSET; c; }
        { uint256 c = FlagsLib.LIVE_WIDTH; c; }
        { uint256 c = FlagsLib.LIVE_MASK; c; }
        { uint256 c = FlagsLib.STEP_OFFSET; c; }
        { uint256 c = FlagsLib.STEP_WIDTH; c; }
        { uint256 c = FlagsLib.STEP_MASK; c; }
        { int8 c = FlagsLib.STEP_MIN; c; }
        { int8 c = FlagsLib.STEP_MAX; c; }
        if (false) revert FlagsLib.StepOutOfRange();
        { function(Flags) pure returns (bool) f = FlagsLib.live; f; self.live(); }
        { function(Flags, bool) pure returns (Flags) f = FlagsLib.withLive; f; bool value; self.withLive({value: value}); }
        { function(Flags) pure returns (int8) f = FlagsLib.step; f; self.step(); }
        { function(Flags, int8) pure returns (Flags) f = FlagsLib.withStep; f; int8 value; self.withStep({value: value}); }
        { function(Flags, int256) pure returns (Flags) f = FlagsLib.withStepChecked; f; int256 value; self.withStepChecked({value: value}); }
        { function(Flags, int256) pure returns (Flags) f = FlagsLib.withStepTruncated; f; int256 value; self.withStepTruncated({value: value}); }
        { function(bool, int8) pure returns (Flags) f = FlagsLib.pack; f; bool _live; int8 _step; FlagsLib.pack({_live: _live, _step: _step}); }
        { function(Flags) pure returns (bool, int8) f = FlagsLib.unpack; f; self.unpack(); }
        { function(Flags) pure returns (Flags) f = FlagsLib.sanitize; f; self.sanitize(); }
    }

    function useOrder(Order self) external pure {
        { uint256 raw = Order.unwrap(self); Order.wrap(raw); }
        (self == self, self != self, eqOrder(self, self), neOrder(self, self));
        { uint256 c = OrderLib.USED_MASK; c; }
        { uint256 c = OrderLib.SIDE_OFFSET; c; }
        { uint256 c = OrderLib.SIDE_WIDTH; c; }
        { uint256 c = OrderLib.SIDE_MASK; c; }
        { uint256 c = OrderLib.MODE_OFFSET; c; }
        { uint256 c = OrderLib.MODE_WIDTH; c; }
        { uint256 c = OrderLib.MODE_MASK; c; }
        { uint256 c = OrderLib.TIER_OFFSET; c; }
        { uint256 c = OrderLib.TIER_WIDTH; c; }
        { uint256 c = OrderLib.TIER_MASK; c; }
        { uint8 c = OrderLib.TIER_MIN; c; }
        { uint8 c = OrderLib.TIER_MAX; c; }
        { uint256 c = OrderLib.PAID_OFFSET; c; }
        { uint256 c = OrderLib.PAID_WIDTH; c; }
        { uint256 c = OrderLib.PAID_MASK; c; }
        { uint256 c = OrderLib.TICK_OFFSET; c; }
        { uint256 c = OrderLib.TICK_WIDTH; c; }
        { uint256 c = OrderLib.TICK_MASK; c; }
        { int24 c = OrderLib.TICK_MIN; c; }
        { int24 c = OrderLib.TICK_MAX; c; }
        { uint256 c = OrderLib.FLAGS_OFFSET; c; }
        { uint256 c = OrderLib.FLAGS_WIDTH; c; }
        { uint256 c = OrderLib.FLAGS_MASK; c; }
        { uint256 c = OrderLib.FEES_OFFSET; c; }
        { uint256 c = OrderLib.FEES_WIDTH; c; }
        { uint256 c = OrderLib.FEES_MASK; c; }
        { uint256 c = OrderLib.FEES_LENGTH; c; }
        { uint8 c = OrderLib.FEES_MIN; c; }
        { uint8 c = OrderLib.FEES_MAX; c; }
        { uint256 c = OrderLib.TYPE_OFFSET; c; }
        { uint256 c = OrderLib.TYPE_WIDTH; c; }
        { uint256 c = OrderLib.TYPE_MASK; c; }
        { uint256 c = OrderLib.MAKER_OFFSET; c; }
        { uint256 c = OrderLib.MAKER_WIDTH; c; }
        { uint256 c = OrderLib.MAKER_MASK; c; }
        { uint256 c = OrderLib.RETIRED_OFFSET; c; }
        { uint256 c = OrderLib.RETIRED_WIDTH; c; }
        { uint256 c = OrderLib.RETIRED_MASK; c; }
        { uint8 c = OrderLib.RETIRED_MIN; c; }
        { uint8 c = OrderLib.RETIRED_MAX; c; }
        { uint256 c = OrderLib.GROUP_TERMS; c; }
        if (false) revert OrderLib.TierOutOfRange();
        if (false) revert OrderLib.TickOutOfRange();
        if (false) revert OrderLib.FlagsOutOfRange();
        if (false) revert OrderLib.FeesOutOfRange();
        if (false) revert OrderLib.RetiredOutOfRange();
        { function(Order) pure returns (Side) f = OrderLib.side; f; self.side(); }
        { function(Order, Side) pure returns (Order) f = OrderLib.withSide; f; Side value; self.withSide({value: value}); }
        { function(Order) pure returns (Mode) f = OrderLib.mode; f; self.mode(); }
        { function(Order, Mode) pure returns (Order) f = OrderLib.withMode; f; Mode value; self.withMode({value: value}); }
        { function(Order) pure returns (uint8) f = OrderLib.tier; f; self.tier(); }
        { function(Order, uint8) pure returns (Order) f = OrderLib.withTier; f; uint8 value; self.withTier({value: value}); }
        { function(Order, uint256) pure returns (Order) f = OrderLib.withTierChecked; f; uint256 value; self.withTierChecked({value: value}); }
        { function(Order, uint256) pure returns (Order) f = OrderLib.withTierTruncated; f; uint256 value; self.withTierTruncated({value: value}); }
        { function(Order) pure returns (bool) f = OrderLib.paid; f; self.paid(); }
        { function(Order, bool) pure returns (Order) f = OrderLib.withPaid; f; bool value; self.withPaid({value: value}); }
        { function(Order) pure returns (int24) f = OrderLib.tick; f; self.tick(); }
        { function(Order, int24) pure returns (Order) f = OrderLib.withTick; f; int24 value; self.withTick({value: value}); }
        { function(Order, int256) pure returns (Order) f = OrderLib.withTickChecked; f; int256 value; self.withTickChecked({value: value}); }
        { function(Order, int256) pure returns (Order) f = OrderLib.withTickTruncated; f; int256 value; self.withTickTruncated({value: value}); }
        { function(Order) pure returns (Flags) f = OrderLib.flags; f; self.flags(); }
        { function(Order, Flags) pure returns (Order) f = OrderLib.withFlags; f; Flags value; self.withFlags({value: value}); }
        { function(Order, uint256) pure returns (uint8) f = OrderLib.feesAt; f; uint256 index; self.feesAt({index: index}); }
        { function(Order, uint256, uint8) pure returns (Order) f = OrderLib.withFeesAt; f; uint256 index; uint8 value; self.withFeesAt({index: index, value: value}); }
        { function(Order, uint256, uint256) pure returns (Order) f = OrderLib.withFeesAtChecked; f; uint256 index; uint256 value; self.withFeesAtChecked({index: index, value: value}); }
        { function(Order, uint256, uint256) pure returns (Order) f = OrderLib.withFeesAtTruncated; f; uint256 index; uint256 value; self.withFeesAtTruncated({index: index, value: value}); }
        { function(Order) pure returns (uint8[3] memory) f = OrderLib.fees; f; self.fees(); }
        { function(Order, uint8[3] memory) pure returns (Order) f = OrderLib.withFees; f; uint8[3] memory values; self.withFees({values: values}); }
        { function(Order) pure returns (bytes4) f = OrderLib.type_; f; self.type_(); }
        { function(Order, bytes4) pure returns (Order) f = OrderLib.withType; f; bytes4 value; self.withType({value: value}); }
        { function(Order) pure returns (address) f = OrderLib.maker; f; self.maker(); }
        { function(Order, address) pure returns (Order) f = OrderLib.withMaker; f; address value; self.withMaker({value: value}); }
        { function(Order) pure returns (uint8) f = OrderLib.retired; f; self.retired(); }
        { function(Order, uint8) pure returns (Order) f = OrderLib.withRetired; f; uint8 value; self.withRetired({value: value}); }
        { function(Order, uint256) pure returns (Order) f = OrderLib.withRetiredChecked; f; uint256 value; self.withRetiredChecked({value: value}); }
        { function(Order, uint256) pure returns (Order) f = OrderLib.withRetiredTruncated; f; uint256 value; self.withRetiredTruncated({value: value}); }
        { function(Order, int24, uint8) pure returns (Order) f = OrderLib.withTerms; f; int24 _tick; uint8 _tier; self.withTerms({_tick: _tick, _tier: _tier}); }
        { function(Side, Mode, uint8, bool, int24, Flags, uint8[3] memory, bytes4, address, uint8) pure returns (Order) f = OrderLib.pack; f; Side _side; Mode _mode; uint8 _tier; bool _paid; int24 _tick; Flags _flags; uint8[3] memory _fees; bytes4 _type; address _maker; uint8 _retired; OrderLib.pack({_side: _side, _mode: _mode, _tier: _tier, _paid: _paid, _tick: _tick, _flags: _flags, _fees: _fees, _type: _type, _maker: _maker, _retired: _retired}); }
        { function(Order) pure returns (Side, Mode, uint8, bool, int24, Flags, uint8[3] memory, bytes4, address, uint8) f = OrderLib.unpack; f; self.unpack(); }
        { function(Order) pure returns (Order) f = OrderLib.sanitize; f; self.sanitize(); }
    }

    function useSlot0(Slot0 self) external pure {
        { bytes32 raw = Slot0.unwrap(self); Slot0.wrap(raw); }
        (self == self, self != self, eqSlot0(self, self), neSlot0(self, self));
        { uint256 c = Slot0Lib.USED_MASK; c; }
        { uint256 c = Slot0Lib.PRICE_OFFSET; c; }
        { uint256 c = Slot0Lib.PRICE_WIDTH; c; }
        { uint256 c = Slot0Lib.PRICE_MASK; c; }
        { uint160 c = Slot0Lib.PRICE_MIN; c; }
        { uint160 c = Slot0Lib.PRICE_MAX; c; }
        { uint256 c = Slot0Lib.TICK_OFFSET; c; }
        { uint256 c = Slot0Lib.TICK_WIDTH; c; }
        { uint256 c = Slot0Lib.TICK_MASK; c; }
        { int24 c = Slot0Lib.TICK_MIN; c; }
        { int24 c = Slot0Lib.TICK_MAX; c; }
        { uint256 c = Slot0Lib.LP_FEE_OFFSET; c; }
        { uint256 c = Slot0Lib.LP_FEE_WIDTH; c; }
        { uint256 c = Slot0Lib.LP_FEE_MASK; c; }
        { uint24 c = Slot0Lib.LP_FEE_MIN; c; }
        { uint24 c = Slot0Lib.LP_FEE_MAX; c; }
        if (false) revert Slot0Lib.PriceOutOfRange();
        if (false) revert Slot0Lib.TickOutOfRange();
        if (false) revert Slot0Lib.LpFeeOutOfRange();
        { function(Slot0) pure returns (uint160) f = Slot0Lib.price; f; self.price(); }
        { function(Slot0, uint160) pure returns (Slot0) f = Slot0Lib.withPrice; f; uint160 value; self.withPrice({value: value}); }
        { function(Slot0, uint256) pure returns (Slot0) f = Slot0Lib.withPriceChecked; f; uint256 value; self.withPriceChecked({value: value}); }
        { function(Slot0, uint256) pure returns (Slot0) f = Slot0Lib.withPriceTruncated; f; uint256 value; self.withPriceTruncated({value: value}); }
        { function(Slot0) pure returns (int24) f = Slot0Lib.tick; f; self.tick(); }
        { function(Slot0, int24) pure returns (Slot0) f = Slot0Lib.withTick; f; int24 value; self.withTick({value: value}); }
        { function(Slot0, int256) pure returns (Slot0) f = Slot0Lib.withTickChecked; f; int256 value; self.withTickChecked({value: value}); }
        { function(Slot0, int256) pure returns (Slot0) f = Slot0Lib.withTickTruncated; f; int256 value; self.withTickTruncated({value: value}); }
        { function(Slot0) pure returns (uint24) f = Slot0Lib.lpFee; f; self.lpFee(); }
        { function(Slot0, uint24) pure returns (Slot0) f = Slot0Lib.withLpFee; f; uint24 value; self.withLpFee({value: value}); }
        { function(Slot0, uint256) pure returns (Slot0) f = Slot0Lib.withLpFeeChecked; f; uint256 value; self.withLpFeeChecked({value: value}); }
        { function(Slot0, uint256) pure returns (Slot0) f = Slot0Lib.withLpFeeTruncated; f; uint256 value; self.withLpFeeTruncated({value: value}); }
        { function(uint160, int24, uint24) pure returns (Slot0) f = Slot0Lib.pack; f; uint160 _price; int24 _tick; uint24 _lpFee; Slot0Lib.pack({_price: _price, _tick: _tick, _lpFee: _lpFee}); }
        { function(Slot0) pure returns (uint160, int24, uint24) f = Slot0Lib.unpack; f; self.unpack(); }
        { function(Slot0) pure returns (Slot0) f = Slot0Lib.sanitize; f; self.sanitize(); }
    }

    function useMany(Many self) external pure {
        { uint24 raw = Many.unwrap(self); Many.wrap(raw); }
        (self == self, self != self, eqMany(self, self), neMany(self, self));
        { ManyFields memory f; f = ManyFields({range: f.range, scale: f.scale, bias: f.bias, float: f.float, inverted: f.inverted, zeroMeans: f.zeroMeans, ops: f.ops, order: f.order, raw: f.raw, rawRaw: f.rawRaw, valid: f.valid, add: f.add}); }
        { ManyAllFields memory f; f = ManyAllFields({range: f.range, scale: f.scale, bias: f.bias, float: f.float, inverted: f.inverted, zeroMeans: f.zeroMeans, ops: f.ops, order: f.order, raw: f.raw, rawRaw: f.rawRaw, valid: f.valid, add: f.add}); }
        { uint256 c = ManyLib.USED_MASK; c; }
        { uint256 c = ManyLib.RANGE_OFFSET; c; }
        { uint256 c = ManyLib.RANGE_WIDTH; c; }
        { uint256 c = ManyLib.RANGE_MASK; c; }
        { uint256 c = ManyLib.SCALE_OFFSET; c; }
        { uint256 c = ManyLib.SCALE_WIDTH; c; }
        { uint256 c = ManyLib.SCALE_MASK; c; }
        { uint256 c = ManyLib.BIAS_OFFSET; c; }
        { uint256 c = ManyLib.BIAS_WIDTH; c; }
        { uint256 c = ManyLib.BIAS_MASK; c; }
        { uint256 c = ManyLib.FLOAT_OFFSET; c; }
        { uint256 c = ManyLib.FLOAT_WIDTH; c; }
        { uint256 c = ManyLib.FLOAT_MASK; c; }
        { uint256 c = ManyLib.INVERTED_OFFSET; c; }
        { uint256 c = ManyLib.INVERTED_WIDTH; c; }
        { uint256 c = ManyLib.INVERTED_MASK; c; }
        { uint256 c = ManyLib.ZERO_MEANS_OFFSET; c; }
        { uint256 c = ManyLib.ZERO_MEANS_WIDTH; c; }
        { uint256 c = ManyLib.ZERO_MEANS_MASK; c; }
        { uint256 c = ManyLib.OPS_OFFSET; c; }
        { uint256 c = ManyLib.OPS_WIDTH; c; }
        { uint256 c = ManyLib.OPS_MASK; c; }
        { uint256 c = ManyLib.ORDER_OFFSET; c; }
        { uint256 c = ManyLib.ORDER_WIDTH; c; }
        { uint256 c = ManyLib.ORDER_MASK; c; }
        { uint256 c = ManyLib.RAW_OFFSET; c; }
        { uint256 c = ManyLib.RAW_WIDTH; c; }
        { uint256 c = ManyLib.RAW_MASK; c; }
        { uint8 c = ManyLib.RAW_MIN; c; }
        { uint8 c = ManyLib.RAW_MAX; c; }
        { uint256 c = ManyLib.RAW_RAW_OFFSET; c; }
        { uint256 c = ManyLib.RAW_RAW_WIDTH; c; }
        { uint256 c = ManyLib.RAW_RAW_MASK; c; }
        { uint8 c = ManyLib.RAW_RAW_MIN; c; }
        { uint8 c = ManyLib.RAW_RAW_MAX; c; }
        { uint256 c = ManyLib.VALID_OFFSET; c; }
        { uint256 c = ManyLib.VALID_WIDTH; c; }
        { uint256 c = ManyLib.VALID_MASK; c; }
        { uint256 c = ManyLib.ADD_OFFSET; c; }
        { uint256 c = ManyLib.ADD_WIDTH; c; }
        { uint256 c = ManyLib.ADD_MASK; c; }
        { uint256 c = ManyLib.GROUP_ALL; c; }
        if (false) revert ManyLib.RawOutOfRange();
        if (false) revert ManyLib.RawRawOutOfRange();
        { function(Many) pure returns (bool) f = ManyLib.range; f; self.range(); }
        { function(Many, bool) pure returns (Many) f = ManyLib.withRange; f; bool value; self.withRange({value: value}); }
        { function(Many) pure returns (bool) f = ManyLib.scale; f; self.scale(); }
        { function(Many, bool) pure returns (Many) f = ManyLib.withScale; f; bool value; self.withScale({value: value}); }
        { function(Many) pure returns (bool) f = ManyLib.bias; f; self.bias(); }
        { function(Many, bool) pure returns (Many) f = ManyLib.withBias; f; bool value; self.withBias({value: value}); }
        { function(Many) pure returns (bool) f = ManyLib.float; f; self.float(); }
        { function(Many, bool) pure returns (Many) f = ManyLib.withFloat; f; bool value; self.withFloat({value: value}); }
        { function(Many) pure returns (bool) f = ManyLib.inverted; f; self.inverted(); }
        { function(Many, bool) pure returns (Many) f = ManyLib.withInverted; f; bool value; self.withInverted({value: value}); }
        { function(Many) pure returns (bool) f = ManyLib.zeroMeans; f; self.zeroMeans(); }
        { function(Many, bool) pure returns (Many) f = ManyLib.withZeroMeans; f; bool value; self.withZeroMeans({value: value}); }
        { function(Many) pure returns (Open) f = ManyLib.ops; f; self.ops(); }
        { function(Many, Open) pure returns (Many) f = ManyLib.withOps; f; Open value; self.withOps({value: value}); }
        { function(Many) pure returns (bool) f = ManyLib.order; f; self.order(); }
        { function(Many, bool) pure returns (Many) f = ManyLib.withOrder; f; bool value; self.withOrder({value: value}); }
        { function(Many) pure returns (uint8) f = ManyLib.raw; f; self.raw(); }
        { function(Many, uint8) pure returns (Many) f = ManyLib.withRaw; f; uint8 value; self.withRaw({value: value}); }
        { function(Many, uint256) pure returns (Many) f = ManyLib.withRawChecked; f; uint256 value; self.withRawChecked({value: value}); }
        { function(Many, uint256) pure returns (Many) f = ManyLib.withRawTruncated; f; uint256 value; self.withRawTruncated({value: value}); }
        { function(Many) pure returns (uint8) f = ManyLib.rawRaw; f; self.rawRaw(); }
        { function(Many, uint8) pure returns (Many) f = ManyLib.withRawRaw; f; uint8 value; self.withRawRaw({value: value}); }
        { function(Many, uint256) pure returns (Many) f = ManyLib.withRawRawChecked; f; uint256 value; self.withRawRawChecked({value: value}); }
        { function(Many, uint256) pure returns (Many) f = ManyLib.withRawRawTruncated; f; uint256 value; self.withRawRawTruncated({value: value}); }
        { function(Many) pure returns (bool) f = ManyLib.valid; f; self.valid(); }
        { function(Many, bool) pure returns (Many) f = ManyLib.withValid; f; bool value; self.withValid({value: value}); }
        { function(Many) pure returns (bool) f = ManyLib.add; f; self.add(); }
        { function(Many, bool) pure returns (Many) f = ManyLib.withAdd; f; bool value; self.withAdd({value: value}); }
        { function(Many, ManyAllFields memory) pure returns (Many) f = ManyLib.withAll; f; ManyAllFields memory fields; self.withAll({fields: fields}); }
        { function(ManyFields memory) pure returns (Many) f = ManyLib.pack; f; ManyFields memory fields; ManyLib.pack({fields: fields}); }
        { function(Many) pure returns (ManyFields memory) f = ManyLib.unpack; f; self.unpack(); }
        { function(Many) pure returns (Many) f = ManyLib.sanitize; f; self.sanitize(); }
    }

    function useWide(Wide self) external pure {
        { uint256 raw = Wide.unwrap(self); Wide.wrap(raw); }
        (self == self, self != self, eqWide(self, self), neWide(self, self));
        { uint256 c = WideLib.USED_MASK; c; }
        { uint256 c = WideLib.TOTAL_OFFSET; c; }
        { uint256 c = WideLib.TOTAL_WIDTH; c; }
        { uint256 c = WideLib.TOTAL_MASK; c; }
        { uint104 c = WideLib.TOTAL_MIN; c; }
        { uint104 c = WideLib.TOTAL_MAX; c; }
        { uint256 c = WideLib.DEBT_OFFSET; c; }
        { uint256 c = WideLib.DEBT_WIDTH; c; }
        { uint256 c = WideLib.DEBT_MASK; c; }
        { int104 c = WideLib.DEBT_MIN; c; }
        { int104 c = WideLib.DEBT_MAX; c; }
        { uint256 c = WideLib.SIDES_OFFSET; c; }
        { uint256 c = WideLib.SIDES_WIDTH; c; }
        { uint256 c = WideLib.SIDES_MASK; c; }
        { uint256 c = WideLib.SIDES_LENGTH; c; }
        if (false) revert WideLib.TotalOutOfRange();
        if (false) revert WideLib.DebtOutOfRange();
        { function(Wide) pure returns (uint104) f = WideLib.total; f; self.total(); }
        { function(Wide, uint104) pure returns (Wide) f = WideLib.withTotal; f; uint104 value; self.withTotal({value: value}); }
        { function(Wide, uint256) pure returns (Wide) f = WideLib.withTotalChecked; f; uint256 value; self.withTotalChecked({value: value}); }
        { function(Wide, uint256) pure returns (Wide) f = WideLib.withTotalTruncated; f; uint256 value; self.withTotalTruncated({value: value}); }
        { function(Wide) pure returns (int104) f = WideLib.debt; f; self.debt(); }
        { function(Wide, int104) pure returns (Wide) f = WideLib.withDebt; f; int104 value; self.withDebt({value: value}); }
        { function(Wide, int256) pure returns (Wide) f = WideLib.withDebtChecked; f; int256 value; self.withDebtChecked({value: value}); }
        { function(Wide, int256) pure returns (Wide) f = WideLib.withDebtTruncated; f; int256 value; self.withDebtTruncated({value: value}); }
        { function(Wide, uint256) pure returns (Side) f = WideLib.sidesAt; f; uint256 index; self.sidesAt({index: index}); }
        { function(Wide, uint256, Side) pure returns (Wide) f = WideLib.withSidesAt; f; uint256 index; Side value; self.withSidesAt({index: index, value: value}); }
        { function(Wide) pure returns (Side[2] memory) f = WideLib.sides; f; self.sides(); }
        { function(Wide, Side[2] memory) pure returns (Wide) f = WideLib.withSides; f; Side[2] memory values; self.withSides({values: values}); }
        { function(uint104, int104, Side[2] memory) pure returns (Wide) f = WideLib.pack; f; uint104 _total; int104 _debt; Side[2] memory _sides; WideLib.pack({_total: _total, _debt: _debt, _sides: _sides}); }
        { function(Wide) pure returns (uint104, int104, Side[2] memory) f = WideLib.unpack; f; self.unpack(); }
        { function(Wide) pure returns (Wide) f = WideLib.sanitize; f; self.sanitize(); }
    }

    function useVaultWord0(VaultWord0 self) external pure {
        { uint256 raw = VaultWord0.unwrap(self); VaultWord0.wrap(raw); }
        (self == self, self != self, eqVaultWord0(self, self), neVaultWord0(self, self));
        { uint256 c = VaultWord0Lib.USED_MASK; c; }
        { uint256 c = VaultWord0Lib.OPEN_OFFSET; c; }
        { uint256 c = VaultWord0Lib.OPEN_WIDTH; c; }
        { uint256 c = VaultWord0Lib.OPEN_MASK; c; }
        { uint256 c = VaultWord0Lib.SIDE_OFFSET; c; }
        { uint256 c = VaultWord0Lib.SIDE_WIDTH; c; }
        { uint256 c = VaultWord0Lib.SIDE_MASK; c; }
        { uint256 c = VaultWord0Lib.FLAGS_OFFSET; c; }
        { uint256 c = VaultWord0Lib.FLAGS_WIDTH; c; }
        { uint256 c = VaultWord0Lib.FLAGS_MASK; c; }
        { uint256 c = VaultWord0Lib.NONCE_OFFSET; c; }
        { uint256 c = VaultWord0Lib.NONCE_WIDTH; c; }
        { uint256 c = VaultWord0Lib.NONCE_MASK; c; }
        { uint32 c = VaultWord0Lib.NONCE_MIN; c; }
        { uint32 c = VaultWord0Lib.NONCE_MAX; c; }
        if (false) revert VaultWord0Lib.NonceOutOfRange();
        { function(VaultWord0) pure returns (bool) f = VaultWord0Lib.open; f; self.open(); }
        { function(VaultWord0, bool) pure returns (VaultWord0) f = VaultWord0Lib.withOpen; f; bool value; self.withOpen({value: value}); }
        { function(VaultWord0) pure returns (Side) f = VaultWord0Lib.side; f; self.side(); }
        { function(VaultWord0, Side) pure returns (VaultWord0) f = VaultWord0Lib.withSide; f; Side value; self.withSide({value: value}); }
        { function(VaultWord0) pure returns (Flags) f = VaultWord0Lib.flags; f; self.flags(); }
        { function(VaultWord0, Flags) pure returns (VaultWord0) f = VaultWord0Lib.withFlags; f; Flags value; self.withFlags({value: value}); }
        { function(VaultWord0) pure returns (uint32) f = VaultWord0Lib.nonce; f; self.nonce(); }
        { function(VaultWord0, uint32) pure returns (VaultWord0) f = VaultWord0Lib.withNonce; f; uint32 value; self.withNonce({value: value}); }
        { function(VaultWord0, uint256) pure returns (VaultWord0) f = VaultWord0Lib.withNonceChecked; f; uint256 value; self.withNonceChecked({value: value}); }
        { function(VaultWord0, uint256) pure returns (VaultWord0) f = VaultWord0Lib.withNonceTruncated; f; uint256 value; self.withNonceTruncated({value: value}); }
        { function(bool, Side, Flags, uint32) pure returns (VaultWord0) f = VaultWord0Lib.pack; f; bool _open; Side _side; Flags _flags; uint32 _nonce; VaultWord0Lib.pack({_open: _open, _side: _side, _flags: _flags, _nonce: _nonce}); }
        { function(VaultWord0) pure returns (bool, Side, Flags, uint32) f = VaultWord0Lib.unpack; f; self.unpack(); }
        { function(VaultWord0) pure returns (VaultWord0) f = VaultWord0Lib.sanitize; f; self.sanitize(); }
    }

    function useDelta(Delta self) external pure {
        { uint256 c = DeltaLib.USED_MASK; c; }
        { uint256 c = DeltaLib.AMOUNT1_OFFSET; c; }
        { uint256 c = DeltaLib.AMOUNT1_WIDTH; c; }
        { uint256 c = DeltaLib.AMOUNT1_MASK; c; }
        { int128 c = DeltaLib.AMOUNT1_MIN; c; }
        { int128 c = DeltaLib.AMOUNT1_MAX; c; }
        { uint256 c = DeltaLib.AMOUNT0_OFFSET; c; }
        { uint256 c = DeltaLib.AMOUNT0_WIDTH; c; }
        { uint256 c = DeltaLib.AMOUNT0_MASK; c; }
        { int128 c = DeltaLib.AMOUNT0_MIN; c; }
        { int128 c = DeltaLib.AMOUNT0_MAX; c; }
        if (false) revert DeltaLib.Amount1OutOfRange();
        if (false) revert DeltaLib.Amount0OutOfRange();
        { function(Delta) pure returns (int128) f = DeltaLib.amount1; f; self.amount1(); }
        { function(Delta, int128) pure returns (Delta) f = DeltaLib.withAmount1; f; int128 value; self.withAmount1({value: value}); }
        { function(Delta, int256) pure returns (Delta) f = DeltaLib.withAmount1Checked; f; int256 value; self.withAmount1Checked({value: value}); }
        { function(Delta, int256) pure returns (Delta) f = DeltaLib.withAmount1Truncated; f; int256 value; self.withAmount1Truncated({value: value}); }
        { function(Delta) pure returns (int128) f = DeltaLib.amount0; f; self.amount0(); }
        { function(Delta, int128) pure returns (Delta) f = DeltaLib.withAmount0; f; int128 value; self.withAmount0({value: value}); }
        { function(Delta, int256) pure returns (Delta) f = DeltaLib.withAmount0Checked; f; int256 value; self.withAmount0Checked({value: value}); }
        { function(Delta, int256) pure returns (Delta) f = DeltaLib.withAmount0Truncated; f; int256 value; self.withAmount0Truncated({value: value}); }
        { function(int128, int128) pure returns (Delta) f = DeltaLib.pack; f; int128 _amount1; int128 _amount0; DeltaLib.pack({_amount1: _amount1, _amount0: _amount0}); }
        { function(Delta) pure returns (int128, int128) f = DeltaLib.unpack; f; self.unpack(); }
        { function(Delta) pure returns (Delta) f = DeltaLib.sanitize; f; self.sanitize(); }
    }
}
