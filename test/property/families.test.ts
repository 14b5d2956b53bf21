import assert from 'node:assert/strict';
import { readMarkov } from '../../core/language/read-markov';
import { DEFAULT_LIMITS } from '../../core/limits';
import { RuleTries } from '../../core/methods/perfect/source/rule-tries';
import { Level, UNDECIDED } from '../../core/model/memory/level';
import { memoryOf, review } from '../../core/model/memory/memory';
import { keyFromSeed } from '../../core/random/key';
import { Stream } from '../../core/random/stream';
import { unattended } from '../../core/work';
import { symbolByTrie } from '../support/random-sources';

const LONGEST_RUN = 150;
/** Each tends to 0, so that every family settles on the same law. */
const SWINGS = [
  ['1 / (k + 3)', (k) => 1 / (k + 3)],
  ['(-1)^k / (k + 2)^2', (k) => (-1) ** k / (k + 2) ** 2],
  ['2^k / (2^k + 2) - 1', (k) => 2 ** k / (2 ** k + 2) - 1],
  ['0 * k', () => 0],
];

/** One random family, and the contexts that the fixes of its gaps add. */
function randomDictionary(random) {
  const word = () => Array.from({ length: random.below(3) }, () => random.below(2)).join(' ');
  const symbol = random.below(2);
  const run = `${symbol}^(${1 + random.below(3)}*k+${random.below(3)})`;
  const patterns = [`${word()} ${1 - symbol} ${run} ${word()} for k in ${random.below(3)}..inf`.trim()];
  const sourceWith = (lawOf) => {
    const contexts = patterns.map((pattern, i) => `context ${pattern} : ${lawOf(i)}, rest`);
    return readMarkov(['source', 'alphabet 0, 1', ...contexts].join('\n'), {}, unattended()).model;
  };
  for (
    let gaps;
    (gaps = review(
      sourceWith(() => 0.5),
      unattended(),
    ).diagnostics).length > 0;
  )
    patterns.push(...gaps.map(({ fixes }) => fixes[0].title.replace('Add the context ', '')));

  const laws = patterns.map((pattern) => {
    const size = random.below(9) / 10 - 0.4;
    const [text, swing] = pattern.includes('inf') ? SWINGS[random.below(SWINGS.length)] : ['1', () => 1];
    return { text: `0.5 + ${size} * (${text})`, chanceOfZero: (k) => 0.5 + size * swing(k) };
  });
  return { patterns, laws, source: sourceWith((i) => laws[i].text) };
}

/** Each context written out, oldest symbol first, with its chance of a 0. */
function membersOf({ patterns, laws }) {
  return patterns.flatMap((pattern, i) => {
    const [runs, from] = pattern.split(' for k in ');
    const indices = from ? Array.from({ length: LONGEST_RUN + 30 }, (_, k) => parseInt(from) + k) : [0];
    const countOf = (count, k) => {
      const [, slope, offset = 0] = /^\((\d+)\*k(?:\+(\d+))?\)$/.exec(count) ?? [];
      return slope ? slope * k + Number(offset) : count === 'k' ? k : Number(count);
    };
    const write = (k) =>
      runs
        .trim()
        .split(/ +/)
        .map((run) => run[0].repeat(run.length > 1 ? countOf(run.slice(2), k) : 1));
    return indices.map((k) => ({ word: write(k).join(''), chanceOfZero: laws[i].chanceOfZero(k) }));
  });
}

describe('random dictionaries with infinite families', () => {
  it('give each past the law of its one context, level by level and by tries', () => {
    const random = new Stream(keyFromSeed('families'));
    const noise = (length) => Array.from({ length }, () => random.below(2)).join('');
    for (let trial = 0; trial < 40; trial++) {
      const dictionary = randomDictionary(random);
      const members = membersOf(dictionary);
      const root = new Level(memoryOf(dictionary.source, unattended()).root);
      const tries = new RuleTries(root, DEFAULT_LIMITS, { charge: () => undefined });
      for (let draw = 0; draw < 60; draw++) {
        const run = noise(1).repeat(LONGEST_RUN ** random.uniform());
        const past = `${'01'.repeat(5)}${noise(4)}${run}${noise(random.below(3))}`;
        const symbolAt = (lag) => Number(past.at(-1 - lag));
        const matching = members.filter(({ word }) => past.endsWith(word));
        assert.equal(matching.length, 1);

        const u = 1 - 0.002 ** random.uniform();
        let [level, chanceOfZero, symbol] = [root, 0, UNDECIDED];
        for (let lag = 0; ; level = level.older(symbolAt(lag++))) {
          chanceOfZero += level.ends[0] - level.start;
          if (symbol === UNDECIDED) symbol = level.symbolFor(u);
          if (level.end === 1) break;
        }
        assert.ok(Math.abs(chanceOfZero - matching[0].chanceOfZero) < 1e-12, dictionary.patterns.join('\n'));
        assert.equal(symbolByTrie(tries.at(u), symbolAt), symbol);
      }
    }
  });
});
