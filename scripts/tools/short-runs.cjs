// scripts/test loads this into every Node process. The tests start solc's WebAssembly build hundreds
// of times, and V8 would spend half of each short run on optimizing code that is about to exit.
require("node:v8").setFlagsFromString("--wasm-tiering-budget=500000000");
