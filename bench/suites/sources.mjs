// Tries against backward coupling of every history, in C; then a deep tree, and unbounded memory.
import { baseline, figure, scratchFile, timeMarkov, timeProcess } from '../harness.mjs';

/** The chance of a 0 after a 1 and then k zeros; at the full depth, after zeros alone. */
const chanceOfZero = (k) => 0.4 + 0.075 * ((7 * k) % 5);

/** A comb: `depth + 1` leaves. */
function combSource(depth) {
  const law = (k) => `0.4 + 0.075 * ((7 * ${k}) mod 5), rest`;
  const contexts = `context 1 0^k for k in 0..${depth - 1} : ${law('k')}\ncontext 0^${depth} : ${law(depth)}`;
  return scratchFile(`comb-${depth}.markov`, `source\nalphabet 0, 1\n${contexts}\n`);
}

/** The same source on all histories, whose latest symbol is the lowest bit. */
function combChain(depth) {
  const states = 2 ** depth;
  const rows = Array.from({ length: states }, (_, history) => {
    const zero = chanceOfZero(history === 0 ? depth : Math.log2(history & -history));
    const next = (2 * history) % states;
    return `${history} ${next} ${zero}\n${history} ${next + 1} ${1 - zero}\n`;
  });
  return scratchFile(`comb-${depth}.tra`, `${states} ${2 * states}\n${rows.join('')}`);
}

function samplesPerSecond(file, samples, ...options) {
  const common = ['--coupling', 'trie', '--threads', 2, '--seed', 1, '--top', 1];
  return samples / timeMarkov(['perfect', file, '--samples', samples, ...common, ...options]).seconds;
}

export default async function () {
  const textbook =
    500 / timeProcess(baseline('cftp_all_states'), [combChain(16), 500], { repeats: 1 }).seconds;
  // Both draw whole histories of 16 symbols.
  const tries = samplesPerSecond(combSource(16), 500_000, '--length', 16);
  figure('depth 16, 17 leaves, against coupling all 65,536 histories', tries / textbook, {
    unit: 'x',
    atLeast: 100,
    detail: `${Math.round(tries)} and ${Math.round(textbook)} samples a second`,
  });
  figure('depth 100, words of 100 symbols', samplesPerSecond(combSource(100), 100_000, '--length', 100), {
    unit: 'samples/s',
  });
  figure('renewal', samplesPerSecond('examples/renewal.markov', 500_000), {
    unit: 'samples/s',
    atLeast: 1e5,
  });
}
