// `stage.mjs BINARY VERSION FOLDER` lays out the two npm packages of this platform for `npm pack`:
// the launcher in FOLDER/launcher, and the native command in FOLDER/native.
import { chmodSync, cpSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";

const [binary, version, folder] = process.argv.slice(2);
const here = fileURLToPath(new URL(".", import.meta.url));

/**
 * @param {string} name
 * @param {string} program
 * @param {string} place
 * @param {object} manifest
 * @returns {void}
 */
function stage(name, program, place, manifest) {
  cpSync(program, join(folder, name, place));
  chmodSync(join(folder, name, place), 0o755);
  for (const file of ["README.md", "LICENSE-APACHE", "LICENSE-MIT"]) {
    cpSync(join(here, "../..", file), join(folder, name, file));
  }
  writeFileSync(join(folder, name, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
}

const manifest = JSON.parse(readFileSync(join(here, "package.json"), "utf8"));
const natives = Object.keys(manifest.optionalDependencies);
const native = `@evm-bitfield/${process.platform}-${process.arch}`;
if (!natives.includes(native)) {
  throw new Error(`add ${native} to packages/npm/package.json`);
}

const launcher = manifest.bin["evm-bitfield"];
stage("launcher", join(here, launcher), launcher, {
  ...manifest,
  version,
  optionalDependencies: Object.fromEntries(natives.map((name) => [name, version])),
});
stage("native", binary, basename(binary), {
  name: native,
  version,
  description: `The native command that evm-bitfield runs on ${process.platform} ${process.arch}`,
  license: manifest.license,
  os: [process.platform],
  cpu: [process.arch],
  // Yarn would otherwise keep the package in a zip file, from which no program can run.
  preferUnplugged: true,
});
