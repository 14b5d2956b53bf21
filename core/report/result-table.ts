import { titleOf } from './coupling';
import { csvLine } from './csv';
import type { Estimate, Report, StateEstimate } from './report';
import type { Solution } from './solve';

/** What the table needs of a report; the laws may be longer than a report could hold. */
export interface Results extends Omit<Report, 'distribution' | 'final'> {
  distribution?: Iterable<StateEstimate>;
  final?: Iterable<StateEstimate>;
}

/** One long table of every number: the swept parameters lead, after the run line if there are several. */
export class ResultTable {
  private readonly parameters: string[];
  private readonly sources: ('line' | 'command')[];

  constructor(all: readonly Pick<Report, 'command' | 'line' | 'sweep'>[]) {
    this.parameters = [...new Set(all.flatMap(({ sweep }) => Object.keys(sweep ?? {})))];
    this.sources = all.some(({ line }) => line !== all[0].line) ? ['line', 'command'] : [];
  }

  header(): string {
    return csvLine([...this.sources, ...this.parameters, 'quantity', 'name', 'value', 'low', 'high']);
  }

  *lines(results: Results): Iterable<string> {
    const lead = [
      ...this.sources.map((key) => results[key]),
      ...this.parameters.map((name) => results.sweep?.[name]),
    ];
    for (const [quantity, name, estimate] of rowsOf(results)) {
      if (estimate) yield csvLine([...lead, quantity, name, estimate.value, estimate.low, estimate.high]);
    }
  }
}

type Row = [quantity: string, name: string, estimate?: Estimate];

function* rowsOf(results: Results): Iterable<Row> {
  const { distribution = [], final = [], rewards = [], hitting, solution, couplings = [] } = results;
  for (const entry of results.fit?.transitions ?? [])
    yield ['transition', `${entry.from} -> ${entry.to}`, entry];
  for (const entry of distribution) yield ['state', entry.state, entry];
  for (const entry of final) yield ['final', entry.state, entry];
  for (const reward of rewards) yield ['reward', reward.name, reward];
  for (const reward of solution?.accumulated ?? []) yield ['accumulated', reward.name, reward];
  yield ['hitting', 'probability', hitting?.probability];
  yield ['hitting', 'time', hitting?.time];
  if (solution) yield* solutionRows(solution);
  for (const rule of couplings) yield ['coupling-time', titleOf(rule), rule.meanTime];
  yield* fieldRows('structure', results.structure);
}

function* solutionRows({
  passage = [],
  classes = [],
  absorption,
  returnTimes = [],
  mixing,
}: Solution): Iterable<Row> {
  for (const { state, probability } of passage) yield ['passage-probability', state, probability];
  for (const { state, time } of passage) yield ['passage-time', state, time];
  for (const { state, probability } of classes) yield ['class', state, probability];
  yield ['absorption', 'time', absorption?.time];
  const transient = absorption?.states ?? [];
  for (const { state, time } of transient) yield ['absorption-time', state, time];
  for (const { state, into = [] } of transient)
    for (const [index, probability] of into.entries())
      yield ['absorption-probability', `${state} -> ${classes[index].state}`, probability];
  for (const { state, visits } of transient) yield ['visits', state, visits];
  for (const entry of returnTimes) yield ['return-time', entry.state, entry];
  yield* fieldRows('mixing', mixing);
}

/** The numbers among an object's fields, under their names in the report. Yes is 1 and no is 0. */
function* fieldRows(quantity: string, fields: object = {}): Iterable<Row> {
  for (const [name, value] of Object.entries(fields))
    if (typeof value === 'number' || typeof value === 'boolean')
      yield [quantity, name, { value: Number(value) }];
}
