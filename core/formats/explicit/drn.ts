/** Storm's direct encoding. */
import { Refusal, warning } from '../../diagnostics';
import type { TimeKind } from '../../model/chain';
import { quoted } from '../../text';
import type { Work } from '../../work';
import { spellNumber, valueOf } from '../grid/cell-number';
import { FILE_START, type WrittenChain } from '../written-chain';
import { Annotations } from './annotations';
import { EntryList, type StatedSum } from './entry-list';
import type { Scanner } from './scanner';
import { requireChain } from './tra';

const LOSES_TRANSITIONS =
  'Of several transitions between two states, PRISM may write only one to DRN. Export a .tra or a .pexp instead.';

interface Header {
  kind: TimeKind;
  size: number;
  rewardNames: string[];
  placeholders: Map<string, string>;
}

function refuse(scanner: Scanner, code: string, message: string): never {
  throw new Refusal(code, message, scanner.lineRange());
}

/** The line below a keyword is its value, even when it is empty. */
function valueLine(scanner: Scanner): string {
  if (!scanner.nextLine()) return '';
  if (!scanner.sees('@')) return scanner.rest();
  scanner.hold();
  return '';
}

function readHeader(scanner: Scanner): Header {
  let kind: TimeKind | undefined;
  let size = NaN;
  let rewardNames: string[] = [];
  const placeholders = new Map<string, string>();
  while (scanner.nextContent('/')) {
    const [, keyword, value] = /^([@$]\w+)\s*:?\s*(.*)$/.exec(scanner.rest()) ?? [];
    if (keyword === '@model') {
      if (kind && Number.isInteger(size)) return { kind, size, rewardNames, placeholders };
      break;
    } else if (keyword === '@type') kind = requireChain(value, scanner);
    else if (keyword === '@nr_states') size = Number(valueLine(scanner) || NaN);
    else if (keyword === '@nr_choices') valueLine(scanner);
    else if (keyword === '@reward_models') rewardNames = valueLine(scanner).split(/\s+/).filter(Boolean);
    else if (keyword?.startsWith('$')) placeholders.set(keyword, value);
    else if (keyword === '@parameters') {
      if (valueLine(scanner)) refuse(scanner, 'unsupported', 'Parametric models are not supported.');
    } else if (keyword === '@value_type') {
      if (/interval/i.test(value)) refuse(scanner, 'unsupported', 'Interval models are not supported.');
    } else if (keyword !== '@placeholders') refuse(scanner, 'syntax', "Expected a keyword such as '@model'.");
  }
  return refuse(scanner, 'syntax', "Expected '@type' and '@nr_states', then '@model'.");
}

export function readDrn(scanner: Scanner, work: Work): WrittenChain {
  const isFromPrism = scanner.nextLine() && /^\/\/ Exported by prism/i.test(scanner.rest());
  scanner.hold();
  const { kind, size, rewardNames, placeholders } = readHeader(scanner);
  const entries = new EntryList(scanner, { first: 0, size, header: scanner.lineRange() }, work);
  const annotations = new Annotations(size, work);
  const numberIn = (text: string) => {
    const value = valueOf(spellNumber(placeholders.get(text) ?? text, 'point') ?? 'NaN');
    return Number.isFinite(value)
      ? value
      : refuse(scanner, 'bad-number', `${quoted(text)} is not a finite number.`);
  };
  const amountsIn = (line: string) =>
    (/\[([^[\]]*)\]/.exec(line.replace(/"[^"]*"/g, ''))?.[1].split(',') ?? [])
      .filter((text) => text.trim() !== '')
      .map((text, at) => ({
        structure: annotations.structure(rewardNames[at] ?? `reward${at + 1}`),
        amount: numberIn(text.trim()),
      }));

  let state = -1;
  let actions = 0;
  // The exit rate is compared with the rates, and never used.
  let stated: StatedSum | undefined;
  const remedy = isFromPrism ? LOSES_TRANSITIONS : 'Add the missing transitions, or correct the exit rate.';
  while (scanner.nextContent('/')) {
    if (scanner.sees('s')) {
      if (stated) entries.checkSum(stated, remedy);
      const [, id, rate, tail] = /^state\s+(\d+)(?:\s*!(\S+))?(.*)$/.exec(scanner.rest()) ?? [];
      if (Number(id) !== ++state || state === size)
        refuse(
          scanner,
          'syntax',
          state < size ? `Expected 'state ${state}'.` : `The header announces only ${size} states.`,
        );
      for (const { structure, amount } of amountsIn(tail)) structure.perState[state] = amount;
      for (const [, inQuotes, bare] of tail.matchAll(/"([^"]*)"|\[[^[\]]*\]|(\S+)/g))
        if (inQuotes ?? bare) annotations.label(inQuotes ?? bare).push(state);
      actions = 0;
      const total = kind === 'dtmc' ? Number(isFromPrism) : rate ? numberIn(rate) : 0;
      stated = total > 0 ? { state, first: entries.count, total, range: scanner.lineRange() } : undefined;
    } else if (state < 0) refuse(scanner, 'syntax', "Expected 'state 0'.");
    else if (scanner.sees('a')) {
      if (++actions > 1)
        refuse(
          scanner,
          'unsupported',
          'A second action makes this an MDP. Only DTMCs and CTMCs are supported.',
        );
      for (const { structure, amount } of amountsIn(scanner.rest()))
        if (amount !== 0) (structure.perExit ??= new Float64Array(size))[state] = amount;
    } else {
      const to = entries.state("'target : value'");
      if (to < 0) continue;
      if (!scanner.take(':')) entries.rejectLine("'target : value'");
      else if (scanner.sees('$')) entries.add(state, to, numberIn(scanner.rest()));
      else if (entries.entry(state, to) && !scanner.atLineEnd() && !scanner.sees('/'))
        entries.rejectLine("'target : value' and no more");
    }
  }
  if (stated) entries.checkSum(stated, remedy);
  if (state + 1 < size)
    refuse(
      scanner,
      'syntax',
      `The header announces ${size} states, but there are ${state + 1}. The file may have been cut short.`,
    );
  if (isFromPrism && annotations.hasExitRewards) {
    const message =
      'DRN holds one transition reward for each state, and PRISM writes that of the first transition alone, so such rewards may be wrong here. Export a .tra or a .pexp instead.';
    entries.found.add(warning('assumed', message, FILE_START));
  }
  const matrix = entries.toMatrix({ kind, diagonal: 'ignored', fixesDeadlocks: true });
  const rewards = matrix && (() => annotations.rewards(matrix, kind));
  return { matrix, diagnostics: entries.found.list(), initial: annotations.initial, rewards };
}
