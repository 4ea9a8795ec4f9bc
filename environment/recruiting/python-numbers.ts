/** Python's `round(value)`: a half goes to the even neighbour. */
function roundEven(value: number): number {
  const rounded = Math.round(value);
  return Math.abs(value % 1) === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

export const wholePercent = (fraction: number): bigint => BigInt(roundEven(fraction * 100));

/** NumPy rounds the scaled number. */
export const scaledTenths = (value: number): number => roundEven(value * 10) / 10;

/** Python rounds the exact number, in which only quarters can be ties. */
export const tenths = (value: number): number =>
  Number.isInteger(value * 4) ? scaledTenths(value) : Number(value.toFixed(1));

const WORDS = 624;

/** The draws of Python's `random.Random(seed).random()`: the Mersenne Twister, seeded by a one-word key. */
export function* pythonRandom(seed: number): Generator<number, never> {
  const state = new Uint32Array(WORDS);
  const word = (index: number): number => state[index % WORDS] as number;
  const mixed = (index: number, factor: number): number =>
    Math.imul(word(index - 1) ^ (word(index - 1) >>> 30), factor);
  state[0] = 19650218;
  for (let index = 1; index < WORDS; index++) state[index] = mixed(index, 1812433253) + index;
  for (let step = 0, index = 1; step < 2 * WORDS - 1; step++) {
    state[index] =
      step < WORDS
        ? (word(index) ^ mixed(index, 1664525)) + seed
        : (word(index) ^ mixed(index, 1566083941)) - index;
    if (++index === WORDS) [state[0], index] = [word(WORDS - 1), 1];
  }
  state[0] = 0x80000000;
  let position = 0;
  const next = (): number => {
    const joined = (word(position) & 0x80000000) | (word(position + 1) & 0x7fffffff);
    let bits = word(position + 397) ^ (joined >>> 1) ^ (joined & 1 ? 0x9908b0df : 0);
    state[position++ % WORDS] = bits;
    bits ^= bits >>> 11;
    bits ^= (bits << 7) & 0x9d2c5680;
    bits ^= (bits << 15) & 0xefc60000;
    return (bits ^ (bits >>> 18)) >>> 0;
  };
  for (;;) yield ((next() >>> 5) * 2 ** 26 + (next() >>> 6)) / 2 ** 53;
}
