// Prints whether OpenZeppelin's checker lets `old/N.sol:C` be upgraded to `new/N.sol:C`, for each N.
// Arguments: the folder of node_modules, and a file with solc's `input` and `output`.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

const [modules, file] = process.argv.slice(2);
const require = createRequire(`${modules}/`);
const oz = require("@openzeppelin/upgrades-core");
const solc = require("solc");
const { input, output } = JSON.parse(readFileSync(file, "utf8"));

// As OpenZeppelin's plugins do, compile once more to learn the slots within namespaces.
const namespaced = JSON.parse(solc.compile(JSON.stringify(oz.makeNamespacedInput(input, output))));
const decoder = oz.solcInputOutputDecoder(input, output);
const version = solc.version().split("+")[0];
const data = oz.validate(output, decoder, version, input, namespaced);
const layout = (path) => oz.getStorageLayout(data, oz.getContractVersion(data, `${path}:C`));

const verdicts = {};
for (const path of Object.keys(input.sources).filter((path) => path.startsWith("old/"))) {
  const [before, after] = [layout(path), layout(path.replace("old/", "new/"))];
  try {
    const report = oz.getStorageUpgradeReport(before, after, oz.withValidationDefaults({}));
    verdicts[path] = { ok: report.ok, why: report.explain(false) };
  } catch (error) {
    if (!(error instanceof oz.UpgradesError)) throw error;
    verdicts[path] = { ok: false, why: error.message };
  }
}
console.log(JSON.stringify(verdicts));
