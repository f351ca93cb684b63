// Every kind of value goes through viem's encoder and decoder and back into a word, with no cast.
import assert from "node:assert/strict";
import { decodeAbiParameters, encodeAbiParameters, parseAbiParameters } from "viem";
import { All, Delta, Mode, Side, Small } from "./Kinds.js";

const fields = parseAbiParameters(
  "(bool live, uint48 low, uint56 high, int24 tick, uint8 side, bytes2 tag, uint8[2] fees) all",
);
const word = All.pack({ live: true, low: 1, high: 2n, tick: -3, side: Side.Ask, tag: "0xab00" });
const [all] = decodeAbiParameters(fields, encodeAbiParameters(fields, [All.unpack(word)]));
assert.deepEqual(all, All.unpack(word));
assert.equal(All.pack(all), word);
assert.equal(All.withFees(All.withSide(word, all.side), all.fees), word);

const words = parseAbiParameters("int256, bytes32, uint16, address");
const owner = "0xf39Fd6e51aad88F6F4ce6aB8827279cffFb92266";
const [delta, mode, small] = [Delta.pack({ high: -1n }), Mode.pack({ owner }), Small.withA(0, 5)];
const encoded = encodeAbiParameters(words, [
  Delta.toAbi(delta),
  Mode.toAbi(mode),
  Small.toAbi(small),
  Mode.owner(mode),
]);
const back = decodeAbiParameters(words, encoded);
assert.deepEqual(Delta.unpack(back[0]), { low: 0n, high: -1n });
assert.equal(Mode.withOwner(back[1], back[3]), mode);
assert.equal(Small.a(back[2]), 5);

// @ts-expect-error: a misspelt field must not be left zero in silence.
assert.throws(() => All.pack({ tock: 1 }), /All has no field "tock"/);
// @ts-expect-error: nor must a value that is missing.
assert.throws(() => All.pack({ tick: undefined }), /All.tick cannot hold undefined/);
