import fc from 'fast-check';
import assert from 'node:assert/strict';
import { readMarkov } from '../../core/language/read-markov';
import { DEFAULT_LIMITS } from '../../core/limits';
import { Process } from '../../core/methods/perfect/source/process';
import { RuleTries } from '../../core/methods/perfect/source/rule-tries';
import { evaluate } from '../../core/model/evaluate';
import { Bounds } from '../../core/model/memory/bounds';
import { Level, UNDECIDED } from '../../core/model/memory/level';
import { memoryOf } from '../../core/model/memory/memory';
import { pastEnvironment } from '../../core/model/memory/next-law';
import { keyFromSeed } from '../../core/random/key';
import { Stream } from '../../core/random/stream';
import { unattended } from '../../core/work';
import { allWords, randomTree, symbolByTrie, wordLaw } from '../support/random-sources';
import { assertClose, attempt, codesOf, example, run } from '../support/run';
import { fitsLaw } from '../support/statistics';

const FREE = { charge: () => undefined };
const check = (arbitrary, test, numRuns) => fc.assert(fc.property(arbitrary, test), { seed: 6, numRuns });

function sourceOf(text) {
  const { model, diagnostics } = readMarkov(text, {}, unattended());
  assert.ok(model, JSON.stringify(diagnostics));
  return model;
}

const FAMILIES = [
  example('renewal'),
  'source\nalphabet 0, 1\ncontext 1 0^k for k in 0..inf : 0.7 / (k + 2)^0.75 + 0.1, rest',
  `source\nalphabet a, b, c
   context b : 0.2, 0.3, 0.5
   context a c : 0.3, 0.3, 0.4
   context b c : 0.1, 0.6, 0.3
   context a c^k for k in 2..inf : k / (2 * k + 1), 0.1, rest
   context a b c^k for k in 2..inf : 0.5 - 1 / k^2, 0.1 + (k mod 2) / k^3, rest
   context b b c^k for k in 2..inf : 0.5, rest, 0.4 + 0.5^(k + 2)
   context c b c^k for k in 2..inf : 0.5, 0.1, 0.4
   context b a : 0.5, 0.25, 0.25
   context c a : 0.1, 0.1, 0.8
   context b a^k for k in 2..inf : 0.3 + 1 / (k * k), 0.2, rest
   context c a^k for k in 2..inf : 0.3, 0.2 - 0.1 / k^2, rest`,
  `source\nalphabet 0, 1
   context 0 1^(2*k) for k in 0..inf : 0.5 + 0.4 / (k + 1)^2, rest
   context 0 0 1^(2*k+1) for k in 0..inf : 0.5 - 0.3 * 2^k / (3^k + k), rest
   context 1 0 1^(2*k+1) for k in 0..inf : 0.5 + (-1)^k / (k + 3)^2, rest`,
];

describe('random finite trees', () => {
  const SAMPLES = 5000;
  const countsOf = ({ distribution }, words) =>
    words.map((word) =>
      Math.round(SAMPLES * (distribution.find(({ state }) => state === word.join(' '))?.value ?? 0)),
    );

  for (const [size, depth] of [
    [2, 5],
    [3, 3],
    [4, 3],
  ]) {
    it(`on ${size} symbols give words that fit the law from solve, by every rule that applies`, async () => {
      for (const seed of [0, 1, 2, 3]) {
        const tree = randomTree(size, depth, seed, seed >= 2);
        const words = allWords(size, depth);
        const isWord = (word) => word.map((symbol, i) => `past(${depth - i}) == ${symbol}`).join(' and ');
        const rewards = words.map((word, i) => `reward w${i} = ${isWord(word)}`).join('\n');
        const solved = (await run('solve', tree.text + rewards)).rewards.map(({ value }) => value);
        wordLaw(tree).forEach((p, word) => assert.ok(Math.abs(p - solved[word]) < 1e-9));
        for (const coupling of ['auto', 'trie', 'regeneration']) {
          const { report, status } = await attempt('perfect', tree.text, {
            coupling,
            length: depth,
            samples: SAMPLES,
            seed,
          });
          if (coupling === 'regeneration' && status !== 0) {
            assert.ok(
              tree.contexts[0].weights.every((_, s) => tree.contexts.some(({ weights }) => weights[s] === 0)),
            );
            assert.equal(codesOf(report).at(-1), 'no-coalescence');
          } else assert.ok(fitsLaw(countsOf(report, words), solved), `${coupling}, seed ${seed}`);
        }
      }
    });
  }

  it('do not fit when words start from a fixed past', () => {
    const tree = randomTree(2, 5, 0);
    const process = new Process(memoryOf(sourceOf(tree.text), unattended()), 'trie', DEFAULT_LIMITS, FREE);
    process.seed(keyFromSeed('fixed'));
    const counts = Array(32).fill(0);
    for (let sample = 0; sample < SAMPLES; sample++) {
      process.restart([0, 0, 0, 0, 0]);
      for (let step = 0; step < 5; step++) process.step();
      counts[[5, 4, 3, 2, 1].reduce((word, lag) => 2 * word + process.symbolAt(lag), 0)]++;
    }
    assert.ok(!fitsLaw(counts, wordLaw(tree)));
  });
});

describe('the two rules for sources', () => {
  it('find the same past from the same draws', () => {
    const trees = [2, 3, 4].map((size) => randomTree(size, 4, 7).text);
    for (const text of [
      ...trees,
      'source\nalphabet 0, 1\nnext : rest, 0.3 + 0.2 * past(2) + 0.3 * past(5)',
      example('autoregression'),
      FAMILIES[1],
      FAMILIES[2],
      FAMILIES[3],
    ]) {
      const both = ['trie', 'regeneration'].map(
        (rule) => new Process(memoryOf(sourceOf(text), unattended()), rule, DEFAULT_LIMITS, FREE),
      );
      for (let seed = 0; seed < 300; seed++) {
        const key = keyFromSeed(`${seed}`);
        const [byTries, byRegeneration] = both.map((process) => {
          process.seed(key);
          process.restart();
          return [1, 2, 3, 4].map((lag) => process.symbolAt(lag));
        });
        assert.deepEqual(byTries, byRegeneration);
      }
    }
  });
});

describe('the trie of a draw, with its runs as single edges', () => {
  it('gives what the rule gives level by level', () => {
    const random = new Stream(keyFromSeed('runs'));
    for (const source of FAMILIES.map(sourceOf)) {
      const root = new Level(memoryOf(source, unattended()).root);
      const tries = new RuleTries(root, DEFAULT_LIMITS, FREE);
      const size = source.alphabet.length;
      for (let trial = 0; trial < 2000; trial++) {
        const u = 1 - random.uniform() ** 3 * 0.999 - 1e-4;
        const [symbol, run] = [random.below(size), Math.floor(400 ** random.uniform())];
        const older = Array.from({ length: 8 }, (_, i) => (i ? random.below(size) : (symbol + 1) % size));
        const symbolAt = (lag) => (lag < run ? symbol : (older[lag - run] ?? lag % size));
        let level = root;
        for (let lag = 0; level.symbolFor(u) === UNDECIDED; lag++) level = level.older(symbolAt(lag));
        assert.equal(symbolByTrie(tries.at(u), symbolAt), level.symbolFor(u));
      }
    }
  });

  it('is one edge of length 1/(1 - u)² on the renewal model, however near u is to 1', () => {
    const root = new Level(memoryOf(sourceOf(example('renewal')), unattended()).root);
    const tries = new RuleTries(root, DEFAULT_LIMITS, FREE);
    for (const gap of [0.03, 1.1e-3, 1e-5, 1e-8, 1e-11]) {
      const { length, children } = tries.at(1 - gap);
      assert.deepEqual(children, [1, 0]);
      assertClose(length, Math.floor(gap ** -2) + 1, 1e-13 / gap);
    }
    assert.ok(tries.at(1 - 2 ** -53).length > 1e25);
  });
});

describe('bounds on expressions of a source', () => {
  const expressionOver = (...atoms) =>
    fc.letrec((tie) => ({
      any: fc.oneof(
        { maxDepth: 4 },
        fc.constantFrom(...atoms, '0.5', '2', '3'),
        fc
          .tuple(tie('any'), fc.constantFrom('+', '-', '*', '/', 'mod'), tie('any'))
          .map((p) => `(${p.join(' ')})`),
        fc
          .tuple(fc.constantFrom('sqrt', 'abs', 'exp', 'floor', '-'), tie('any'))
          .map(([f, x]) => `${f}(${x})`),
        fc.tuple(tie('any'), fc.constantFrom('2', '0.5', '(-1)')).map(([x, p]) => `(${x})^${p}`),
        fc
          .tuple(tie('any'), tie('any'), tie('any'))
          .map(([a, b, c]) => `(if ${a} < ${b} then ${c} else ${a})`),
      ),
    })).any;

  function assertHolds(bounds, node, environment) {
    let value;
    try {
      value = evaluate(node, environment);
    } catch {
      return;
    }
    const { low, high } = bounds.of(node);
    const slack = 1e-9 * (1 + Math.abs(value));
    if (Number.isFinite(value))
      assert.ok(!(value < low - slack || value > high + slack), `${value} in ${low}..${high}`);
  }

  it('hold every member of a range of the index, endless or not', () => {
    const test = ([text, low, width, offset]) => {
      const { model } = readMarkov(
        `source\nalphabet 0, 1\ncontext 0 1^k for k in 0..inf : ${text}, 0`,
        {},
        unattended(),
      );
      if (!model) return;
      const [{ family, probabilities }] = model.kernel.contexts;
      const bounds = new Bounds(model, [], { slot: family.slot, index: { low, high: low + width } });
      assertHolds(bounds, probabilities[0], {
        locals: Array(model.slotCount).fill(low + Math.min(offset, width)),
      });
    };
    check(
      fc.tuple(
        expressionOver('k', 'k', 'k', '(2^k)', '(0.5^(k+1))', '((-0.9)^(2-k))', 'exp(k/3)'),
        fc.nat(50),
        fc.constantFrom(1, 7, 100, Infinity),
        fc.nat(200),
      ),
      test,
      1500,
    );
  });

  it('hold every past that ends in the known symbols', () => {
    const atoms = [
      'past(1)',
      'past(3)',
      'discounted(0.5)',
      'past(2 + past(1))',
      'count(past(i) > 0 for i in 1..3 + past(2))',
    ];
    const test = ([text, past, known]) => {
      const { model } = readMarkov(`source\nalphabet -1, 0, 2\nnext : ${text}, 0, 0`, {}, unattended());
      if (!model) return;
      const environment = pastEnvironment(model, past, 0, DEFAULT_LIMITS);
      assertHolds(new Bounds(model, past.slice(0, known)), model.kernel.probabilities[0], environment);
    };
    check(
      fc.tuple(expressionOver(...atoms), fc.array(fc.nat(2), { minLength: 6, maxLength: 6 }), fc.nat(5)),
      test,
      1000,
    );
  });
});
