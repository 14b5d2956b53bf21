import { csvLine } from './csv';
import type { Estimate, Report, StateEstimate } from './report';

/** What the table needs of a report; the laws may be longer than a report could hold. */
export interface Results extends Pick<Report, 'command' | 'sweep' | 'rewards' | 'hitting'> {
  distribution?: Iterable<StateEstimate>;
  final?: Iterable<StateEstimate>;
}

/** One long table of every number: the swept parameters lead, and the command if there are several. */
export class ResultTable {
  private readonly parameters: string[];
  private readonly namesCommand: boolean;

  constructor(all: readonly Pick<Report, 'command' | 'sweep'>[]) {
    this.parameters = [...new Set(all.flatMap(({ sweep }) => Object.keys(sweep ?? {})))];
    this.namesCommand =
      all.filter(({ sweep }) => !sweep).length > 1 || all.some(({ command }) => command !== all[0].command);
  }

  header(): string {
    return csvLine([
      ...(this.namesCommand ? ['command'] : []),
      ...this.parameters,
      'quantity',
      'name',
      'value',
      'low',
      'high',
    ]);
  }

  *lines(results: Results): Iterable<string> {
    const lead = [
      ...(this.namesCommand ? [results.command] : []),
      ...this.parameters.map((name) => results.sweep?.[name]),
    ];
    const line = (quantity: string, name: string, { value, low, high }: Estimate): string =>
      csvLine([...lead, quantity, name, value, low, high]);
    for (const entry of results.distribution ?? []) yield line('state', entry.state, entry);
    for (const entry of results.final ?? []) yield line('final', entry.state, entry);
    for (const reward of results.rewards ?? []) yield line('reward', reward.name, reward);
    if (results.hitting) yield line('hitting', 'probability', results.hitting.probability);
    if (results.hitting?.time) yield line('hitting', 'time', results.hitting.time);
  }
}
