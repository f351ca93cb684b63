// Generated `unpack` beside shifts that check nothing. Both give the same object.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

const ROUNDS = 51;
const PASSES = 20;
const MASK_160 = (1n << 160n) - 1n;

/** @typedef {(word: bigint) => object} Unpack */

/** @type {Record<string, Unpack>} */
const byHand = {
  Slot0: (word) => ({
    sqrtPriceX96: word & MASK_160,
    tick: Number(BigInt.asIntN(24, word >> 160n)),
    protocolFee: Number((word >> 184n) & 0xffffffn),
    lpFee: Number((word >> 208n) & 0xffffffn),
  }),
  ReserveConfiguration: (word) => ({
    ltv: Number(word & 0xffffn),
    liquidationThreshold: Number((word >> 16n) & 0xffffn),
    liquidationBonus: Number((word >> 32n) & 0xffffn),
    decimals: Number((word >> 48n) & 0xffn),
    active: (word & 0x100000000000000n) !== 0n,
    frozen: (word & 0x200000000000000n) !== 0n,
    borrowingEnabled: (word & 0x400000000000000n) !== 0n,
    stableRateBorrowingEnabled: (word & 0x800000000000000n) !== 0n,
    paused: (word & 0x1000000000000000n) !== 0n,
    borrowableInIsolation: (word & 0x2000000000000000n) !== 0n,
    siloedBorrowing: (word & 0x4000000000000000n) !== 0n,
    flashLoanEnabled: (word & 0x8000000000000000n) !== 0n,
    reserveFactor: Number((word >> 64n) & 0xffffn),
    borrowCap: Number((word >> 80n) & 0xfffffffffn),
    supplyCap: Number((word >> 116n) & 0xfffffffffn),
    liquidationProtocolFee: Number((word >> 152n) & 0xffffn),
    eModeCategory: Number((word >> 168n) & 0xffn),
    unbackedMintCap: Number((word >> 176n) & 0xfffffffffn),
    debtCeiling: Number((word >> 212n) & 0xffffffffffn),
  }),
  BalanceDelta: (word) => ({
    amount1: BigInt.asIntN(128, word),
    amount0: BigInt.asIntN(128, word >> 128n),
  }),
  Market: (word) => {
    const supply = (word >> 74n) & 0xffffffffffffffffn;
    return {
      status: Number(word & 0x3n),
      swapFee: ((word >> 2n) & 0xffffffn) * 100_000_000_000n,
      validUntil: Number((word >> 26n) & 0xffffffffffffn) || 0xffffffffffff,
      supply: BigInt.asUintN(256, (supply >> 8n) << (supply & 0xffn)),
      tiers: [
        Number((word >> 138n) & 0xfffn),
        Number((word >> 150n) & 0xfffn),
        Number((word >> 162n) & 0xfffn),
      ],
      nonce: Number((word >> 174n) & 0xffffffffn),
    };
  },
};

const words = readFileSync("words.txt", "utf8").trim().split("\n").map(BigInt);
/** The results are kept, so that the optimizer cannot drop the work. */
const results = words.map(() => ({}));

/**
 * @param {Unpack} unpack
 * @returns {number} nanoseconds of processor time for each word
 */
function time(unpack) {
  const start = process.cpuUsage();
  for (let pass = 0; pass < PASSES; pass++) {
    for (let at = 0; at < words.length; at++) {
      results[at] = unpack(words[at]);
    }
  }
  const { user, system } = process.cpuUsage(start);
  return (1000 * (user + system)) / (PASSES * words.length);
}

/** @type {[string, Unpack, Unpack][]} */
const races = [];
for (const [name, theirs] of Object.entries(byHand)) {
  races.push([name, (await import(`./${name}.js`))[name].unpack, theirs]);
}
// Every function runs once first, so that `time` is compiled alike for all of them.
for (const [, ours, theirs] of races) {
  assert.deepEqual(words.map(ours), words.map(theirs));
  time(ours);
  time(theirs);
}
for (const [name, ours, theirs] of races) {
  const rounds = Array.from({ length: ROUNDS }, () => [time(ours), time(theirs)]);
  // The machine's speed drifts, so the round whose ratio is the median stands for them all.
  const [generated, plain] = rounds.sort(([a, b], [c, d]) => a / b - c / d)[ROUNDS >> 1];
  const figures = [generated.toFixed(0), plain.toFixed(0), (generated / plain).toFixed(2)];
  console.log(`| TypeScript | \`${name}\` | ${figures.join(" | ")} |`);
}
