import { checkMatrix } from '../../checks/matrix';
import { energyOf } from '../../kernel/energy';
import { limitReached } from '../../limits';
import type { Chain, RandomMap, TimeKind } from '../../model/chain';
import { metropolize } from '../../model/metropolis';
import { hasFaintMove } from '../../model/rows';
import type { WrittenMatrix } from '../../model/written-matrix';
import { counted } from '../../text';
import { Mistake, Mistakes, typeMistake } from '../mistakes';
import { type DeclarationOf, declarationsOf, type Node } from '../syntax/tree';
import { elementsOf } from '../typing/arrays';
import { distinct, type KnownNumber, type Lowering, single } from './context';
import { checkDefinitions } from './definitions';
import { type Rows, withHoldingRates } from './holding';
import { writtenMaps } from './maps';
import { StateFunctions } from './state-functions';
import { findStates, type States } from './states';
import { checkWeight, weightOf } from './weights';
import { writtenMatrix, writtenTransitions } from './written';

export function lowerChain(lowering: Lowering, kind: TimeKind): Chain | undefined {
  const { mistakes } = lowering;
  const states = findStates(lowering);
  if (!states) return undefined;
  const functions = new StateFunctions(lowering, states);
  checkDefinitions(lowering);
  const holding = single(lowering, 'holding');
  const rates = holding && mistakes.attempt(() => holdingRates(lowering, holding.value, states));
  const { matrix, maps } =
    mistakes.attempt(() => writtenForm(lowering, states, holding ? 'dtmc' : kind)) ?? {};
  let rows = matrix && checkedRows(lowering, matrix, rates);
  const law = single(lowering, 'target', 'energy');
  const energies = law && mistakes.attempt(() => energiesOf(lowering, functions, law, states));
  const initial = mistakes.attempt(() => functions.initialLaw());
  const rewards = functions.rewards();
  if (!matrix || !rows || !initial) return undefined;
  if (rates) rows = withHoldingRates(rows, rates);
  if (energies) rows = metropolize(rows, energies);
  const { names, places } = matrix;
  // The maps couple the chain as written, not one derived from it.
  return {
    ...rows,
    type: 'chain',
    kind,
    names,
    initial,
    rewards,
    ...(energies && hasFaintMove(rows) && { energies: Float64Array.from(energies) }),
    ...(maps && !holding && !law && { maps }),
    places,
  };
}

function writtenForm(
  lowering: Lowering,
  states: States,
  kind: TimeKind,
): { matrix?: WrittenMatrix; maps?: RandomMap[] } {
  const matrix = single(lowering, 'matrix');
  if (matrix) return { matrix: writtenMatrix(lowering, matrix, states, kind) };
  const maps = declarationsOf(lowering.tree, 'map');
  if (maps.length === 0) {
    return {
      matrix: writtenTransitions(lowering, declarationsOf(lowering.tree, 'transition'), states, kind),
    };
  }
  if (kind === 'dtmc') return writtenMaps(lowering, maps, states);
  throw new Mistake(
    'syntax',
    "Maps give probabilities, so in a ctmc they need exit rates: add 'holding'.",
    maps[0].keyword,
  );
}

function checkedRows(lowering: Lowering, written: WrittenMatrix, rates?: KnownNumber[]): Rows | undefined {
  const { mistakes, typer, options } = lowering;
  const { limits } = typer.build.work;
  // A state that is never left needs no jumps. The kind has been checked against the header already.
  const leaving = new Set(rates && written.from.filter((_, entry) => written.value[entry] !== 0));
  const absorb =
    options.absorb || (rates?.every(({ value }, state) => value === 0 || leaving.has(state)) ?? false);
  const { diagnostics, rows } = checkMatrix(written, { ...options, kind: undefined, absorb });
  for (const diagnostic of diagnostics) mistakes.add(diagnostic);
  if (rows && rows.value.length > limits.transitions) {
    throw limitReached('transitions', limits, 'The chain has too many transitions', lowering.header);
  }
  return rows;
}

function holdingRates(lowering: Lowering, node: Node, states: States): KnownNumber[] {
  const { typer } = lowering;
  const what = 'An exit rate';
  const size = states.names.length;
  if (node.kind === 'table') {
    const entries = distinct(node.entries, (entry) => entry.label, lowering.mistakes);
    const rates = new Map(entries.map(({ label, value }) => [states.find(label), value]));
    return states.names.map((name, state) => {
      const rate = rates.get(state);
      if (rate) return weightOf(lowering, rate, what);
      const message = `This gives no exit rate for '${name}'. If it is never left, give it 0.`;
      throw new Mistake('not-square', message, node.range);
    });
  }
  const array = typer.value(node);
  if (array.op !== 'array' || array.shape.length > 1) {
    throw typeMistake("'holding' takes each state's exit rate, as in [0.3, 1.2, 0.9].", node.range);
  }
  if (array.shape[0] !== size) {
    const message = `This gives ${counted(array.shape[0], 'exit rate')}, and the chain has ${counted(size, 'state')}.`;
    throw new Mistake('not-square', message, node.range);
  }
  states.warnIfUnsorted(lowering, 'exit rates', node.range);
  return elementsOf(typer.build, array).map((item, state) => {
    const value = typer.constantOf(item, what);
    checkWeight(value, what, node.kind === 'array' ? node.items[state].range : node.range);
    return { value, fraction: typer.build.fractionOf(item) };
  });
}

function energiesOf(
  { typer }: Lowering,
  functions: StateFunctions,
  law: DeclarationOf<'target' | 'energy'>,
  states: States,
): Float64Array {
  const { range } = law.value;
  const scale = law.kind === 'target' ? 'weight' : 'energy';
  const subject = (state: number) => `The weight of '${states.names[state]}'`;
  // The weights themselves may be beyond a double, so they are asked only for their signs.
  const weights =
    scale === 'weight' ? new Mistakes().attempt(() => functions.valuesOf(law.value)) : undefined;
  weights?.values.forEach((weight, state) => checkWeight(Math.min(weight, 0), subject(state), range));
  const { values } = functions.valuesOf(law.value, (value) => energyOf({ scale, value }, typer.build));
  const infinite = values.indexOf(-Infinity);
  if (infinite >= 0) checkWeight(Infinity, subject(infinite), range);
  if (values.some((energy) => energy < Infinity)) return values;
  throw new Mistake('bad-number', 'Every state has weight 0, so there is no law to aim at.', range);
}
