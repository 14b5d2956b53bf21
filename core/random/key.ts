import seedrandom from 'seedrandom';

/** 256 bits that fix a stream of random numbers: the state of xoshiro256++, low words first. */
export type Key = Uint32Array;

export function keyFromSeed(seed: string): Key {
  // The terminator keeps seedrandom's ARC4 from giving "ab" and "abab" one key. Its schedule keeps
  // only 8 bits of a character, so the rest are spelled out.
  const source = seedrandom(`${JSON.stringify(seed).replace(/[^ -~]/g, (c) => `\\u${c.charCodeAt(0)};`)}\0`);
  return Uint32Array.from({ length: 8 }, () => source.int32());
}

/** A key of its own for each path, such as `deriveKey(key, 'pilot', 3)`. */
export function deriveKey(key: Key, ...path: (string | number)[]): Key {
  return keyFromSeed(JSON.stringify([...path, [...key].map((word) => word.toString(36)).join()]));
}
