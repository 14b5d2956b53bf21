import { listSome } from '../../text';
import { type RuleComparison, titleOf } from '../coupling';
import { formatNumber } from '../format';
import type { Report } from '../report';
import type { Cell, Table } from '../table';

/** Past this, the forward laws are left to the panel and `--json`. */
const MOST_FORWARD_ROWS = 20;

export function perfectTables({ perfect, stopped }: Report): Table[] {
  if (!perfect) return [];
  const time = perfect.timeName.toLowerCase();
  const rows: Cell[][] = [
    [stopped ? 'samples before the stop' : 'exact samples', perfect.samples],
    [`mean ${time}`, perfect.meanTime],
    ['longest', perfect.longestTime],
  ];
  if (perfect.bound !== undefined) rows.push(['bound on the mean', formatNumber(perfect.bound, 4)]);
  return [{ title: 'Sampling', columns: [], rows }];
}

export function couplingTables({ couplings, heuristics = [] }: Report): Table[] {
  if (!couplings?.length) return [];
  const rules = [...couplings, ...heuristics];
  return [comparisonTable(rules), ...forwardTables(couplings), ...noteTables(rules)];
}

function verdictOf({ coalesces, witness }: RuleComparison): string {
  if (witness) return `never: ${witness.join(' and ')} cannot meet`;
  return coalesces === null ? 'undecided' : coalesces ? 'yes' : 'never';
}

function comparisonTable(rules: RuleComparison[]): Table {
  const columns: [string, (rule: RuleComparison) => Cell][] = [
    ['rule', titleOf],
    ['coalesces', verdictOf],
    ['mean time', ({ meanTime }) => meanTime ?? null],
    ['bound', ({ bound }) => (bound === undefined ? null : formatNumber(bound, 4))],
    ['forward bias', ({ forwardBias }) => (forwardBias === undefined ? null : formatNumber(forwardBias, 3))],
    ['runs', ({ samples }) => samples ?? null],
  ];
  const filled = columns.filter(([, cell]) => rules.some((rule) => cell(rule) !== null));
  return {
    title: 'Couplings',
    columns: filled.map(([name]) => name),
    rows: rules.map((rule) => filled.map(([, cell]) => cell(rule))),
  };
}

function forwardTables(couplings: RuleComparison[]): Table[] {
  const laws = couplings.flatMap(({ rule, forward }) => (forward ? [{ rule, forward }] : []));
  const states = laws[0]?.forward ?? [];
  const isWhole = laws.every(({ forward }) => forward.every(({ state }, i) => state === states[i]?.state));
  if (!isWhole || states[0]?.exact === undefined || states.length > MOST_FORWARD_ROWS) return [];
  return [
    {
      title: 'Where forward coupling stops, beside the stationary law',
      columns: ['state', 'stationary', ...laws.map(({ rule }) => rule)],
      rows: states.map(({ state, exact = 0 }, i) => [
        state,
        formatNumber(exact, 3),
        ...laws.map(({ forward }) => formatNumber(forward[i].value, 3)),
      ]),
    },
  ];
}

/** Each remark once, with the rules that it concerns. */
function noteTables(rules: RuleComparison[]): Table[] {
  const concerned = new Map<string, string[]>();
  for (const rule of rules) {
    for (const sentence of rule.note?.split(/(?<=\.) (?=[A-Z])/) ?? [])
      concerned.set(sentence, [...(concerned.get(sentence) ?? []), titleOf(rule)]);
  }
  const subjects = [...concerned.values()].map((titles) =>
    titles.length > 1 && titles.length === rules.length ? 'all' : listSome(titles, 2),
  );
  const rows = [...concerned.keys()].map((sentence, i) => [
    subjects[i] === subjects[i - 1] ? '' : subjects[i],
    sentence,
  ]);
  return rows.length > 0 ? [{ title: 'Notes', columns: [], rows }] : [];
}
