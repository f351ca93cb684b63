// `set-fee.ts URL POOL FEE` reads a pool's word, changes its fee and sends it back.
import { createWalletClient, getAddress, http, parseAbi, publicActions } from "viem";
import { foundry } from "viem/chains";
import { Slot0 } from "./generated/Slot0.js";

const [url, poolAddress, fee] = process.argv.slice(2);
if (url === undefined || poolAddress === undefined || fee === undefined) {
  throw new Error("usage: set-fee.ts URL POOL FEE");
}

const client = createWalletClient({ chain: foundry, transport: http(url) }).extend(publicActions);
// anvil signs for its own accounts.
const [account = null] = await client.getAddresses();
const pool = {
  address: getAddress(poolAddress),
  abi: parseAbi(["function slot0() view returns (uint256)", "function setSlot0(uint256 next)"]),
};

const word = await client.readContract({ ...pool, functionName: "slot0" });
console.log("before", Slot0.unpack(word));

const next = Slot0.withLpFee(word, Number(fee));
const hash = await client.writeContract({
  ...pool,
  account,
  functionName: "setSlot0",
  args: [next],
});
await client.waitForTransactionReceipt({ hash, pollingInterval: 100 });

// Storage comes back as hex, which is a word too.
const stored = await client.getStorageAt({ address: pool.address, slot: "0x0" });
console.log("after", Slot0.unpack(stored ?? 0n));
