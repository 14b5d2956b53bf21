/** The Hastings ratio q(y, x) / q(x, y), where each event moves one cell and reads no other. */
import { Refusal } from '../../diagnostics';
import type { EventSystem } from '../../model/event-system';
import type { Variable } from '../../model/program';
import { keyFromSeed } from '../../random/key';
import type { Work } from '../../work';
import { createStepper } from '../create-stepper';
import { levelCount, levelOfValue, levelRange, valueOfLevel } from './levels';
import { NoEnvelope } from './refusal';
import type { Cell, Term } from './term';
import type { Terms } from './terms';

/** Of all cells together, the pairs of an old and a new value. */
const MOST_PAIRS = 4e6;
/** Sums of the same probabilities in another order differ by less than this. */
const ROUNDING = 1e-13;

/** The logarithm of the ratio for a move of a cell between two levels. */
export type LogRatio = (cell: Cell, from: Term, to: Term) => Term;

export function logRatios(terms: Terms, system: EventSystem, work: Work): LogRatio {
  const tables = new Map(
    [...proposalTables(system, work)].map(([variable, table]) => [variable, ratiosOf(table, variable)]),
  );
  return ({ variable, range, args: [position] }, from, to) => {
    const [table, size] = [tables.get(variable) as Float64Array, levelCount(variable)];
    const row = table.length === size ** 2 ? terms.of(0) : terms.binary('-', position, variable.offset);
    const index = [from, to].reduce(
      (outer, level) =>
        terms.binary('+', terms.binary('*', outer, size), terms.binary('-', level, range.low)),
      row,
    );
    return terms.lookup(table, index);
  };
}

/**
 * For each variable, the probability of each proposal, by cell, old level and new level. No event sees
 * another's cell, so one state with every cell at the same level shows that level's moves for all cells.
 */
function proposalTables(system: EventSystem, work: Work): Map<Variable, Float64Array> {
  const { variables, header } = system;
  const pairsOf = (variable: Variable): number => variable.cellCount * levelCount(variable) ** 2;
  if (variables.reduce((sum, variable) => sum + pairsOf(variable), 0) > MOST_PAIRS)
    throw new NoEnvelope(
      'Under a target, the cells have too many values to tabulate their proposals.',
      header,
    );
  const tables = new Map(variables.map((variable) => [variable, new Float64Array(pairsOf(variable))]));
  const owners = variables.flatMap((variable) => Array<Variable>(variable.cellCount).fill(variable));
  const proposal = { ...system, target: undefined, constraint: undefined, rewards: [] };
  try {
    const stepper = createStepper(proposal, { clock: 'mean' }, work);
    stepper.seed(keyFromSeed('proposals'));
    for (let from = 0; variables.some((variable) => from < levelCount(variable)); from++) {
      work.checkpoint('Tabulating the proposals');
      const valueOf = (variable: Variable): number =>
        valueOfLevel(variable, Math.min(levelRange(variable).low + from, levelRange(variable).high));
      stepper.setState(Int32Array.from(owners, valueOf));
      for (const { changes, rate } of stepper.successors()) {
        const variable = owners[changes[0]];
        const size = levelCount(variable);
        const to = levelOfValue(variable, changes[1]) - levelRange(variable).low;
        const table = tables.get(variable) as Float64Array;
        if (from < size) table[((changes[0] - variable.offset) * size + from) * size + to] += rate;
      }
    }
  } catch (thrown) {
    if (!(thrown instanceof Refusal) || thrown.diagnostic.code === 'timeout') throw thrown;
    const cause = thrown.diagnostic.code === 'limit' ? 'too many outcomes' : 'a fault';
    throw new NoEnvelope(
      `Under a target, the proposals from every declared value are needed, and one has ${cause}.`,
      thrown.diagnostic.range ?? header,
    );
  }
  return tables;
}

/** A move that is never proposed gets 0. Where all cells agree, only the first one's ratios are kept. */
function ratiosOf(proposals: Float64Array, variable: Variable): Float64Array {
  const size = levelCount(variable);
  const ratios = proposals.map((forth, at) => {
    const [from, to] = [Math.floor(at / size) % size, at % size];
    const ratio = Math.log(proposals[at + (to - from) * (size - 1)] / forth);
    return forth === 0 || Math.abs(ratio) < ROUNDING ? 0 : ratio;
  });
  return ratios.every((ratio, at) => ratio === ratios[at % size ** 2]) ? ratios.slice(0, size ** 2) : ratios;
}
