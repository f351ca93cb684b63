#!/usr/bin/env node
// Runs the native command, which npm installs as one of this package's optional dependencies.
import { spawn } from "node:child_process";
import { createRequire } from "node:module";
import { constants } from "node:os";

const require = createRequire(import.meta.url);

/**
 * @param {string} problem
 * @returns {never}
 */
function fail(problem) {
  console.error(`error: ${problem}`);
  process.exit(2);
}

/** @returns {string} */
function nativeCommand() {
  const platform = `${process.platform}-${process.arch}`;
  const name = `@evm-bitfield/${platform}`;
  try {
    return require.resolve(`${name}/evm-bitfield${process.platform === "win32" ? ".exe" : ""}`);
  } catch {
    return fail(
      name in require("../package.json").optionalDependencies
        ? `${name} is not installed; install evm-bitfield again, with its optional dependencies`
        : `evm-bitfield has no package for ${platform}; build it with cargo`,
    );
  }
}

const command = nativeCommand();
/** @type {NodeJS.Signals[]} */
const signals = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"];

// The handlers come first, or a signal just after the start would leave the command running.
for (const signal of signals) {
  process.on(signal, () => child.kill(signal));
}
const child = spawn(command, process.argv.slice(2), { stdio: "inherit" });

child.on("error", (error) => {
  const lacksLoader = process.platform === "linux" && error.message.endsWith("ENOENT");
  fail(`cannot run ${command}: ${lacksLoader ? "it needs glibc" : error.message}`);
});
child.on("exit", (status, signal) => {
  if (signal === null) {
    process.exit(status);
  }
  // End by the same signal, so that a shell sees an interruption. Node ignores a few, as SIGPIPE.
  process.exitCode = 128 + constants.signals[signal];
  process.removeAllListeners(signal);
  process.kill(process.pid, signal);
});
