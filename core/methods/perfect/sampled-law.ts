import type { Estimate, Law } from '../../report/report';
import { proportionInterval } from '../../statistics/intervals';
import type { StateCoding } from './family';
import type { WordCounts } from './word-tally';

/** The names of the states in `cells`, oldest first. */
export function stateNames(states: StateCoding, cells: Int32Array): string[] {
  return Array.from({ length: cells.length / states.width }, (_, i) =>
    states.name(cells.subarray(i * states.width, (i + 1) * states.width)),
  );
}

/** Every state where the family numbers them and a sample is one state; else the words seen, in order. */
export function sampledLaw(words: WordCounts, states: StateCoding, confidence: number): Law {
  const samples = words.counts.reduce((a, b) => a + b, 0);
  const width = words.cells.length / words.counts.length;
  // Long laws repeat the same few counts, and each interval takes two quantiles.
  const intervals = new Map<number, Estimate>();
  const interval = (count: number): Estimate => {
    const known = intervals.get(count) ?? proportionInterval(count, samples, confidence);
    intervals.set(count, known);
    return known;
  };

  if (width === 1 && states.count !== undefined) {
    const counts = new Float64Array(states.count);
    words.counts.forEach((count, word) => (counts[words.cells[word]] = count));
    return {
      values: counts.map((count) => count / samples),
      entry: (state) => ({
        state: states.name(Int32Array.of(state)),
        ...(states.isImpossible?.(state) ? { value: 0, low: 0, high: 0 } : interval(counts[state])),
      }),
    };
  }

  const { cells, counts } = words;
  const order = Uint32Array.from(counts.keys()).sort((a, b) => {
    let i = 0;
    while (i < width - 1 && cells[a * width + i] === cells[b * width + i]) i++;
    return cells[a * width + i] - cells[b * width + i];
  });
  return {
    values: Float64Array.from(order, (word) => counts[word] / samples),
    entry: (index) => ({
      state: stateNames(states, cells.subarray(order[index] * width, (order[index] + 1) * width)).join(' '),
      ...interval(counts[order[index]]),
    }),
  };
}
