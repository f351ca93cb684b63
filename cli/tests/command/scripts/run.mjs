// Each line of cases.tsv is a module, an expression, and the expected value or `refused TEXT`.
import { readFileSync } from "node:fs";
import { inspect, isDeepStrictEqual } from "node:util";

let passed = 0;
for (const line of readFileSync("cases.tsv", "utf8").split("\n")) {
  const [file, expression, expected] = line.split("\t");
  const module = await import(`./out/${file.replace(/ts$/, "js")}`);
  const evaluate = (code) => new Function("m", `return ${code};`)(module);
  let result;
  try {
    result = evaluate(expression);
  } catch (error) {
    result = error;
  }
  const refusal = expected.match(/^refused (.*)/);
  if (
    refusal
      ? result instanceof RangeError && result.message.includes(refusal[1])
      : isDeepStrictEqual(result, evaluate(expected))
  ) {
    passed++;
  } else {
    console.log(`${expression}\n  gave ${inspect(result)}\n  not ${expected}`);
  }
}
console.log(`${passed} passed`);
