import type { Key } from '../../random/key';

/** MurmurHash3's finaliser: a bijection of 32-bit words in which every bit moves every other. */
function mix(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

/** The key of one run. `deriveKey` costs far more than a short run does, and there may be millions. */
export function runKey(key: Key, run: number, into: Key = new Uint32Array(key.length)): Key {
  const low = Math.imul(run, 0x9e3779b9);
  const high = Math.floor(run / 2 ** 32);
  for (let i = 0; i < key.length; i++) into[i] = mix(mix(key[i] + low) + key[(i + 1) % key.length] + high);
  return into;
}
