import { checkMatrix } from '../checks/matrix';
import { type Diagnostic, hasErrors, type Range } from '../diagnostics';
import { limitReached } from '../limits';
import type { ChainReward, SparseLaw, TimeKind } from '../model/chain';
import { divide, parseDecimal, type Rational } from '../model/rational';
import type { WrittenMatrix } from '../model/written-matrix';
import { groupDigits } from '../text';
import type { Work } from '../work';
import type { Reading } from './input';
import type { ReadOptions } from './read-options';

/** What the reader of a table or an explicit format found. */
export interface WrittenChain {
  /** Absent when the file is too broken for its sums to mean anything. */
  matrix?: WrittenMatrix;
  diagnostics: Diagnostic[];
  /** By default, the first state. */
  initial?: SparseLaw;
  /** What a transition earns depends on whether its value is a rate, which may be settled late. */
  rewards?: (kind: TimeKind) => { rewards: ChainReward[]; notes: Diagnostic[] };
}

export const FILE_START: Range = { line: 1, column: 1, endLine: 1, endColumn: 1 };

/** Past these sizes, a chain carries no fractions and no place for each state. */
export const MOST_EXACT_ENTRIES = 2500;
export const MOST_PLACED_STATES = 10_000;

export function finishChain(written: WrittenChain, options: ReadOptions): Reading {
  const { matrix } = written;
  if (!matrix) return { diagnostics: written.diagnostics };
  const checked = checkMatrix(matrix, options);
  const diagnostics = [...written.diagnostics, ...checked.diagnostics];
  if (!checked.rows || hasErrors(diagnostics)) return { diagnostics };
  const { names, places } = matrix;
  const initial = written.initial ?? uniformOver([0]);
  const { rewards = [], notes = [] } = written.rewards?.(checked.rows.kind) ?? {};
  diagnostics.push(...notes);
  return { model: { type: 'chain', ...checked.rows, names, initial, rewards, places }, diagnostics };
}

export function uniformOver(states: ArrayLike<number>): SparseLaw {
  const probabilities = new Float64Array(states.length).fill(1 / states.length);
  return { states: Uint32Array.from(states), probabilities };
}

export function requireWithin(
  name: 'states' | 'transitions',
  count: number,
  work: Work,
  range?: Range,
): void {
  // States and transitions are numbered in 32 bits, whatever the limit.
  if (count <= Math.min(work.limits[name], 2 ** 32 - 2)) return;
  const amount = count < 1e21 ? `at least ${groupDigits(count)}` : 'far too many';
  throw limitReached(name, work.limits, `The file has ${amount} ${name}`, range);
}

/** The fraction that `0.25` or `1/3` stands for. A long decimal is a rounded double, and has none. */
export function exactValue(text: string): Rational | undefined {
  const [numerator, denominator] = text.split('/').map((part) => {
    const significant = part.replace(/e.*|\D/gi, '').replace(/^0+/, '');
    return part.length > 40 || /[1-9]/.test(significant.slice(14)) ? undefined : parseDecimal(part);
  });
  if (!text.includes('/')) return numerator;
  return numerator && denominator?.numerator ? divide(numerator, denominator) : undefined;
}
