// The helpers of generated TypeScript. A module gets a copy of those that it uses. Each is one
// declaration after a blank line, and its name must not appear in a message.
const MAX_UINT256 = (1n << 256n) - 1n;

// ----

type HexString = `0x${string}`;

/** A word of up to 256 bits. */
type WordLike = bigint | HexString;

/** A `number` must be a safe integer. */
type IntegerLike = bigint | number;

/** The words of a packed struct, in the order of their slots. */
type WordList = readonly WordLike[];

/** An array of exactly `N` elements, as viem types a fixed array. */
type FixedArray<T, N, Done extends T[] = []> = Done["length"] extends N
	? Done
	: FixedArray<T, N, [...Done, T]>;

/** What `pack` takes for the fields `T`. */
type PackInput<T> = { readonly [Key in keyof T]?: Widened<T[Key]> };

type Widened<T> = T extends IntegerLike
	? IntegerLike
	: T extends readonly (infer Element)[]
		? readonly Widened<Element>[]
		: T;

function show(value: unknown): string {
	return typeof value === "string" ? JSON.stringify(value) : String(value);
}

function refusal(name: string, value: unknown, reason: string): RangeError {
	return new RangeError(`${name} cannot hold ${show(value)}; ${reason}`);
}

function toWord(word: unknown): bigint {
	if (typeof word === "bigint" && word >= 0n && word <= MAX_UINT256) {
		return word;
	}
	if (typeof word === "string" && /^0x[0-9a-f]{1,64}$/i.test(word)) {
		return BigInt(word);
	}
	throw refusal("a word", word, "it takes a bigint or 0x hex of 256 bits");
}

/** viem gives a word of up to 48 bits as a `number`. */
function toNarrowWord(word: unknown): bigint {
	return toWord(Number.isSafeInteger(word) ? BigInt(word as number) : word);
}

/** viem gives an `int256` whose top bit is set as a negative number. */
function toSignedWord(word: unknown): bigint {
	if (typeof word === "bigint" && word < 0n && word >= -(1n << 255n)) {
		return BigInt.asUintN(256, word);
	}
	return toWord(word);
}

function wordAt(words: WordList, count: number, at: number): bigint {
	if (!Array.isArray(words) || words.length !== count) {
		throw refusal("the struct", words, `it takes ${count} words`);
	}
	return toWord(words[at]);
}

function toWords(words: WordList, count: number): bigint[] {
	return Array.from({ length: count }, (_, at) => wordAt(words, count, at));
}

function sliceWords(
	words: WordList,
	count: number,
	at: number,
	length: number,
): bigint[] {
	return Array.from({ length }, (_, next) => wordAt(words, count, at + next));
}

function keepBits(word: bigint, mask: bigint): bigint {
	return word & mask;
}

function keepWords(words: WordList, masks: bigint[]): bigint[] {
	return masks.map((mask, at) => wordAt(words, masks.length, at) & mask);
}

function sameWords(words: WordList, others: bigint[]): boolean {
	return others.every((other, at) => toWord(words[at]) === other);
}

function insert(
	word: bigint,
	shift: bigint,
	mask: bigint,
	bits: bigint,
): bigint {
	return (word & ~(mask << shift)) | ((bits & mask) << shift);
}

function insertAt(
	words: bigint[],
	at: number,
	shift: bigint,
	mask: bigint,
	bits: bigint,
): bigint[] {
	words[at] = insert(toWord(words[at]), shift, mask, bits);
	return words;
}

function insertWords(words: bigint[], at: number, inner: bigint[]): bigint[] {
	words.splice(at, inner.length, ...inner);
	return words;
}

function formatHex(bits: bigint, byteLength: number): HexString {
	return `0x${bits.toString(16).padStart(2 * byteLength, "0")}`;
}

function toInteger(name: string, value: unknown): bigint {
	if (typeof value === "bigint") {
		return value;
	}
	if (Number.isSafeInteger(value)) {
		return BigInt(value as number);
	}
	throw refusal(name, value, "it takes a bigint or a safe integer");
}

function toAmount(name: string, value: unknown): bigint {
	const amount = toInteger(name, value);
	if (amount < 0n) {
		throw new RangeError(`${name} is unsigned, and takes no amount below 0`);
	}
	return amount;
}

function check(name: string, value: unknown, min: bigint, max: bigint): bigint {
	const integer = toInteger(name, value);
	if (integer < min || integer > max) {
		throw refusal(name, value, `its range is ${min} to ${max}`);
	}
	return integer;
}

function within(
	value: IntegerLike,
	min: bigint,
	max: bigint,
	sentinel?: bigint,
): boolean {
	return (value >= min && value <= max) || BigInt(value) === sentinel;
}

function checkIndex(name: string, index: number, length: number): void {
	if (!Number.isInteger(index) || index < 0 || index >= length) {
		const indices = `its indices are 0 to ${length - 1}`;
		throw new RangeError(`${name} has no element ${show(index)}; ${indices}`);
	}
}

function isVariant(bits: bigint, variants: Set<bigint>): boolean {
	return variants.has(bits);
}

function checkVariant(
	name: string,
	value: unknown,
	variants: Set<bigint>,
): bigint {
	const bits = toInteger(name, value);
	if (!variants.has(bits)) {
		const some = [...variants].slice(0, 16).join(", ");
		const more = variants.size > 16 ? ", ..." : "";
		throw refusal(name, value, `its variants are ${some}${more}`);
	}
	return bits;
}

function fromFlag(name: string, value: unknown): bigint {
	if (typeof value !== "boolean") {
		throw refusal(name, value, "it takes true or false");
	}
	return value ? 1n : 0n;
}

function fromBytes(name: string, value: unknown, byteLength: number): bigint {
	const isHex = typeof value === "string" && /^0x[0-9a-f]+$/i.test(value);
	if (!isHex || value.length !== 2 + 2 * byteLength) {
		throw refusal(name, value, `it takes 0x and ${2 * byteLength} hex digits`);
	}
	return BigInt(value);
}

function fromAddress(name: string, value: unknown): bigint {
	return fromBytes(name, value, 20);
}

/** "down" is toward zero, and "up" is away from it. */
function divide(
	name: string,
	value: bigint,
	unit: bigint,
	rounding?: "down" | "up",
): bigint {
	const down = value / unit;
	if (down * unit === value || rounding === "down") {
		return down;
	}
	if (rounding === "up") {
		return value < 0n ? down - 1n : down + 1n;
	}
	throw refusal(name, value, `it is not a multiple of ${unit}`);
}

function toFloat(
	name: string,
	value: bigint,
	mantissaWidth: bigint,
	exponentWidth: bigint,
	rounding?: "down" | "up",
): bigint {
	const excess = BigInt(value.toString(2).length) - mantissaWidth;
	const exponent = excess > 0n ? excess : 0n;
	const mantissa = divide(name, value, 1n << exponent, rounding);
	// Rounding up may carry out of the mantissa.
	const carry = mantissa >> mantissaWidth;
	return ((mantissa >> carry) << exponentWidth) | (exponent + carry);
}

function floatFits(bits: bigint, exponentWidth: bigint): boolean {
	const exponent = bits & ((1n << exponentWidth) - 1n);
	return (bits >> exponentWidth) << exponent <= MAX_UINT256;
}

function refuseZeros(name: string, value: bigint, bits: bigint): bigint {
	if (bits === 0n) {
		throw refusal(name, value, "its bits would read as another value");
	}
	return bits;
}

/** Reads an array of any depth. The caller's type says what the result is. */
function readAll<Word, Result>(
	word: Word,
	read: (word: Word, ...indices: number[]) => unknown,
	...lengths: number[]
): Result {
	const from = (...indices: number[]): unknown => {
		const length = lengths[indices.length];
		return length === undefined
			? read(word, ...indices)
			: Array.from({ length }, (_, index) => from(...indices, index));
	};
	return from() as Result;
}

/** Writes an array of any depth. */
function writeAll<Word>(
	name: string,
	values: unknown,
	word: Word,
	write: (word: Word, ...indicesAndValue: never[]) => Word,
	...lengths: number[]
): Word {
	const into = (start: Word, value: unknown, ...indices: number[]): Word => {
		const length = lengths[indices.length];
		if (length === undefined) {
			return write(start, ...([...indices, value] as never[]));
		}
		if (!Array.isArray(value) || value.length !== length) {
			throw refusal(name, value, `it takes an array of ${length}`);
		}
		// Unlike `reduce`, this does not skip the holes of a sparse array.
		let result = start;
		for (let index = 0; index < length; index++) {
			result = into(result, value[index], ...indices, index);
		}
		return result;
	};
	return into(word, values);
}

function packFields<Word>(
	name: string,
	zero: Word,
	fields: Readonly<Record<string, unknown>>,
	setters: Record<string, (word: Word, value: never) => Word>,
): Word {
	if (typeof fields !== "object" || fields === null) {
		throw refusal(name, fields, "it takes an object of fields");
	}
	for (const key of Object.keys(fields)) {
		if (!Object.keys(setters).includes(key)) {
			throw new RangeError(`${name} has no field ${show(key)}`);
		}
	}
	let word = zero;
	for (const [key, write] of Object.entries(setters)) {
		if (key in fields) {
			word = write(word, fields[key] as never);
		}
	}
	return word;
}
