// Slot0 words on standard input to JSON lines, as one would write it with BigInt.
import { createInterface } from "node:readline";

/**
 * @param {bigint} word
 * @returns {string}
 */
function decode(word) {
  return JSON.stringify({
    sqrt_price_x96: BigInt.asUintN(160, word).toString(),
    tick: Number(BigInt.asIntN(24, word >> 160n)),
    protocol_fee: Number(BigInt.asUintN(24, word >> 184n)),
    lp_fee: Number(BigInt.asUintN(24, word >> 208n)),
  });
}

// `--batched` writes a thousand lines at once, which is what the plain script would be tuned to.
const batchSize = process.argv.includes("--batched") ? 1000 : 1;
/** @type {string[]} */
const batch = [];

/** @returns {void} */
function flush() {
  if (batch.length > 0) {
    process.stdout.write(`${batch.join("\n")}\n`);
    batch.length = 0;
  }
}

createInterface({ input: process.stdin })
  .on("line", (line) => {
    if (batch.push(decode(BigInt(line))) === batchSize) {
      flush();
    }
  })
  .on("close", flush);
