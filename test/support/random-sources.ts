/** Seeded random context trees, and the law of their words found without the product. */
import { keyFromSeed } from '../../core/random/key';
import { Stream } from '../../core/random/stream';

/** Words are arrays of symbols, oldest first. With `zeros`, some probabilities are 0. */
export function randomTree(size, depth, seed, zeros = false) {
  const random = new Stream(keyFromSeed(`tree ${size} ${depth} ${seed}`));
  const symbols = [...Array(size).keys()];
  const grow = (word) => {
    if (word.length === 0 || (word.length < depth && random.uniform() < 0.55))
      return symbols.flatMap((symbol) => grow([symbol, ...word]));
    const never = zeros && random.uniform() < 0.5 ? random.below(size) : -1;
    const weights = symbols.map((symbol) => (symbol === never ? 0 : 1 + random.below(6)));
    return [{ word, weights, total: weights.reduce((a, b) => a + b) }];
  };
  const contexts = grow([]);
  const lines = contexts.map(
    ({ word, weights, total }) =>
      `context ${word.join(' ')} : ${weights.map((w) => `${w}/${total}`).join(', ')}`,
  );
  return {
    size,
    depth,
    contexts,
    text: ['source', `alphabet ${symbols.join(', ')}`, ...lines, ''].join('\n'),
  };
}

export function allWords(size, length) {
  return length === 0
    ? [[]]
    : allWords(size, length - 1).flatMap((word) => [...Array(size).keys()].map((s) => [...word, s]));
}

/** The stationary law of `allWords(size, depth)`, by iterating the lazy chain on all of them. */
export function wordLaw({ size, depth, contexts }) {
  const words = allWords(size, depth);
  const next = words.map((past) =>
    contexts.find(({ word }) => past.slice(-word.length).join() === word.join()),
  );
  let law = words.map(() => 1 / words.length);
  for (let round = 0; round < 3000; round++) {
    const after = law.map((p) => p / 2);
    law.forEach((p, from) =>
      next[from].weights.forEach(
        (w, s) => (after[(from * size + s) % words.length] += (p * w) / next[from].total / 2),
      ),
    );
    law = after;
  }
  return law;
}

/** What a trie gives the past whose symbols are `symbolAt(0)`, the latest, `symbolAt(1)` and so on. */
export function symbolByTrie(trie, symbolAt) {
  for (let lag = 0; typeof trie !== 'number';) {
    let repeats = 0;
    while (repeats < trie.length && symbolAt(lag + repeats) === trie.symbol) repeats++;
    const isWhole = repeats === trie.length;
    lag += isWhole ? repeats : repeats + 1;
    trie = trie.children[isWhole ? trie.symbol : symbolAt(lag - 1)];
  }
  return trie;
}
