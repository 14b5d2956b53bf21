import { error, type Fix, type Range, warning } from '../../diagnostics';
import { limitReached } from '../../limits';
import { listSome } from '../../text';
import { didYouMean, Mistake, unknownName } from '../mistakes';
import { isIntegerLabel, writeLabel } from '../syntax/labels';
import { type DeclarationOf, declarationsOf, endOf, type Name } from '../syntax/tree';
import type { Labels } from '../typing/values';
import { distinct, labelsOf, type Lowering, single } from './context';

/** Past this many states, nobody typed the names, so they are not searched for slips. */
const MOST_TYPED_STATES = 300;

/** The states of a listed chain. */
export class States {
  readonly names: string[];
  readonly labels: Labels;

  constructor(
    /** Where each is declared or first mentioned. */
    readonly mentions: Name[],
    readonly declaration?: DeclarationOf<'states'>,
  ) {
    this.names = mentions.map(({ name }) => name);
    this.labels = labelsOf('state', this.names);
  }

  /** `mayDeclare` where the chain would still be whole with one more state. */
  find(label: Name, mayDeclare = false): number {
    const state = this.labels.positions.get(label.name);
    if (state !== undefined) return state;
    const { message, fixes = [] } = unknownName(label, 'state', this.names).diagnostic;
    const declare: Fix[] =
      mayDeclare && this.declaration
        ? [
            {
              title: `Declare the state '${label.name}'`,
              edits: [{ range: endOf(this.declaration.range), text: `, ${writeLabel(label.name)}` }],
            },
          ]
        : [];
    throw new Mistake('unknown-name', message, label.range, [...fixes, ...declare]);
  }

  /** For a list with an item for each state: numbered states are easily taken to be in the order of their numbers. */
  warnIfUnsorted({ mistakes }: Lowering, items: string, range: Range): void {
    const { numbers } = this.labels;
    if (this.declaration || !numbers?.some((number, at) => number < numbers[at - 1])) return;
    const message = `The ${items} are taken in the order in which the states are first mentioned (${listSome(this.names)}). Say which order is meant with 'states'.`;
    mistakes.add(warning('state-order', message, range));
  }
}

/** From `states`, or else from row labels, first mentions or positions. Undefined if that is unclear. */
export function findStates(lowering: Lowering): States | undefined {
  const { mistakes, typer } = lowering;
  const declaration = single(lowering, 'states');
  if (declaration?.broken) return undefined;
  const mentions = declaration
    ? distinct(declaration.labels, (label) => label, mistakes)
    : impliedStates(lowering);
  const { limits } = typer.build.work;
  if (mentions && mentions.length > limits.states) {
    throw limitReached('states', limits, 'The chain has too many states', lowering.header);
  }
  return mentions && new States(mentions, declaration);
}

function numbered(ranges: Range[], first: number): Name[] {
  return ranges.map((range, position) => ({ name: String(first + position), range }));
}

function impliedStates(lowering: Lowering): Name[] | undefined {
  const { tree, mistakes } = lowering;
  const [matrix] = declarationsOf(tree, 'matrix');
  if (matrix) {
    const unlabelled = matrix.rows.filter((row) => !row.label);
    if (unlabelled.length === matrix.rows.length)
      return numbered(
        matrix.rows.map((row) => row.range),
        1,
      );
    const labels = matrix.rows.flatMap((row) => row.label ?? []);
    if (unlabelled.length === 0) return distinct(labels, (label) => label, mistakes);
    const message = "Other rows have labels. Label this one too, or name the states with 'states'.";
    if (!unlabelled[0].broken) mistakes.add(error('syntax', message, unlabelled[0].range));
    return undefined;
  }
  const maps = declarationsOf(tree, 'map');
  if (maps.length === 0) {
    const mentions = declarationsOf(tree, 'transition').flatMap(({ from, to }) => [from, to]);
    const states = firstMentions(mentions);
    if (states.length <= MOST_TYPED_STATES) warnOfSlips(lowering, mentions, states);
    return states;
  }
  const mentioned = firstMentions(maps.flatMap((map) => map.images));
  const ranges = maps[0].images.map((image) => image.range);
  for (const first of [1, 0]) {
    const fits = ({ name }: Name) => isIntegerLabel(name) && +name >= first && +name < first + ranges.length;
    if (mentioned.every(fits)) return numbered(ranges, first);
  }
  warnOfOrder(lowering, maps[0], mentioned);
  return mentioned;
}

/** Maps list images by position, so `map swap = [b, a]` puts b first and is then no swap at all. */
function warnOfOrder({ mistakes }: Lowering, { keyword }: DeclarationOf<'map'>, states: Name[]): void {
  const names = states.map(({ name }) => writeLabel(name));
  const sorted = [...names].sort();
  if (names.every((name, at) => name === sorted[at])) return;
  const message = `The states are taken in the order of their first mention (${listSome(names)}), and each map as their images in that order. Say which order is meant with 'states'.`;
  const range = { ...keyword, endColumn: keyword.column };
  const fixes = [names, sorted].map((order) => ({
    title: `Add 'states ${listSome(order)}'`,
    edits: [{ range, text: `states ${order.join(', ')}\n` }],
  }));
  mistakes.add(warning('state-order', message, keyword, fixes));
}

function firstMentions(mentions: Name[]): Name[] {
  const first = new Map<string, Name>();
  for (const mention of mentions) if (!first.has(mention.name)) first.set(mention.name, mention);
  return [...first.values()];
}

/** Without `states`, a misspelled name would silently become one more state. */
function warnOfSlips({ mistakes }: Lowering, mentions: Name[], states: Name[]): void {
  const counts = new Map<string, number>();
  for (const { name } of mentions) counts.set(name, (counts.get(name) ?? 0) + 1);
  // Names that differ in a number or a one-letter suffix belong to a series.
  const stem = (name: string) => name.replace(/\d+|_.$|(?<=\p{Ll})\p{Lu}$/gu, '');
  for (const state of states) {
    // Codes such as HHT or aab are meant to look alike.
    const isWord = state.name.length > 3 && new Set(state.name.match(/\p{Ll}/gu)).size > 2;
    if (counts.get(state.name) !== 1 || !isWord) continue;
    const others = states.map(({ name }) => name).filter((name) => stem(name) !== stem(state.name));
    const { hint, fixes } = didYouMean(
      state,
      others.filter((name) => isSlip(state.name, name)),
    );
    const message = `'${state.name}' is mentioned only here.${hint} If it is a state of its own, list it in 'states'.`;
    if (hint) mistakes.add(warning('similar-name', message, state.range, fixes));
  }
}

/** Whether two names differ by one letter, or by a swap of two neighbours. */
function isSlip(first: string, second: string): boolean {
  const [a, b] = [first.toLowerCase(), second.toLowerCase()];
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  const sameAfter = (skipA: number, skipB: number) => a.slice(at + skipA) === b.slice(at + skipB);
  return (
    sameAfter(1, 1) ||
    sameAfter(1, 0) ||
    sameAfter(0, 1) ||
    (a[at] === b[at + 1] && a[at + 1] === b[at] && sameAfter(2, 2))
  );
}
