/** The four layouts that share the extension `.tra`. Each reader starts before its header. */
import { Refusal } from '../../diagnostics';
import type { TimeKind } from '../../model/chain';
import type { Work } from '../../work';
import type { WrittenChain } from '../written-chain';
import { EntryList } from './entry-list';
import type { Scanner } from './scanner';
import { sectionOpenedBy } from './sections';

/** Model checkers store rates, not a generator. */
function finish(entries: EntryList, kind?: TimeKind): WrittenChain {
  entries.checkCount();
  const matrix = entries.toMatrix({ kind, diagonal: 'ignored', fixesDeadlocks: true });
  return { matrix, diagnostics: entries.found.list() };
}

export function requireChain(type: string, scanner: Scanner): TimeKind {
  const kind = type.toLowerCase();
  if (kind === 'dtmc' || kind === 'ctmc') return kind;
  const message = `This file holds a model of type ${type.toUpperCase()}. Only DTMCs and CTMCs are supported.`;
  throw new Refusal('unsupported', message, scanner.lineRange());
}

/** The next line that is not a comment, which must match `pattern`. */
export function headerLine(scanner: Scanner, pattern: RegExp, shape: string, commentMark = '#'): string[] {
  const match = pattern.exec(scanner.nextContent(commentMark) ? scanner.rest() : '');
  if (!match) throw new Refusal('syntax', `Expected ${shape}.`, scanner.lineRange());
  return match;
}

function readTriples(scanner: Scanner, entries: EntryList): void {
  while (scanner.nextContent('#'))
    if (entries.triple() && !scanner.atLineEnd()) entries.rejectLine("'from to value' and no more");
}

/** Stops at the end of the file, or before the header of the next section of a `.pexp`. */
export function readPrismTransitions(scanner: Scanner, work: Work): WrittenChain {
  let kind: TimeKind | undefined;
  while (scanner.nextLine() && (scanner.atLineEnd() || scanner.sees('#'))) {
    const type = /^#\s*Transitions\s*\((\w+)\)$/.exec(scanner.rest())?.[1];
    if (type) kind = requireChain(type, scanner);
  }
  scanner.hold();
  const shape = "the numbers of states and of transitions, such as '3 5'";
  const sizes = headerLine(scanner, /^\d+(\s+\d+){1,3}$/, shape)[0]
    .split(/\s+/)
    .map(Number);
  if (sizes.length > 2) {
    const type = sizes.length === 3 ? 'an MDP or an LTS' : 'a POMDP';
    const message = `A first line of ${sizes.length} numbers announces ${type}. Only DTMCs and CTMCs are supported; they start with ${shape}.`;
    throw new Refusal('unsupported', message, scanner.lineRange());
  }
  const [size, expected] = sizes;
  const entries = new EntryList(scanner, { first: 0, size, expected, header: scanner.lineRange() }, work);
  let isByRows: boolean | undefined;
  while (scanner.nextLine()) {
    if (scanner.atLineEnd()) continue;
    if (scanner.sees('#')) {
      if (!sectionOpenedBy(scanner.rest())) continue;
      scanner.hold();
      break;
    }
    if (isByRows === undefined) {
      isByRows = /^\d+(\s+[\d./eE+-]+:|$)/.test(scanner.rest());
      scanner.hold();
    } else if (isByRows) readRow(scanner, entries);
    else if (entries.triple() && !scanner.atLineEnd() && !Number.isNaN(scanner.number()))
      entries.rejectLine("'from to value', then at most the name of an action");
  }
  return finish(entries, kind);
}

function readRow(scanner: Scanner, entries: EntryList): void {
  const shape = "'from value:to value:to ...'";
  const from = entries.state(shape);
  while (from >= 0 && !scanner.atLineEnd() && entries.entry(from, from, ':')) {
    const to = scanner.take(':') ? entries.state(shape) : entries.rejectLine(shape);
    if (to < 0) return;
    entries.retarget(to);
    if (scanner.take(':')) scanner.finishToken();
  }
}

export function readStormTransitions(scanner: Scanner, work: Work): WrittenChain {
  const kind = requireChain(headerLine(scanner, /^\w+$/, "'dtmc' or 'ctmc'")[0], scanner);
  const entries = new EntryList(scanner, { first: 0, header: scanner.lineRange() }, work);
  readTriples(scanner, entries);
  return finish(entries, kind);
}

export function readMrmcTransitions(scanner: Scanner, work: Work): WrittenChain {
  const size = Number(headerLine(scanner, /^STATES\s+(\d+)$/i, "'STATES' and their number")[1]);
  const header = scanner.lineRange();
  const expected = Number(headerLine(scanner, /^TRANSITIONS\s+(\d+)$/i, "'TRANSITIONS' and their number")[1]);
  const entries = new EntryList(scanner, { first: 1, size, expected, header }, work);
  readTriples(scanner, entries);
  return finish(entries);
}

export function readMatlabTransitions(scanner: Scanner, work: Work): WrittenChain {
  const pattern = /^([PR])\s*=\s*sparse\(\s*(\d+)\s*,\s*\2\s*\)\s*;?$/;
  const [, letter, size] = headerLine(scanner, pattern, "'P = sparse(n,n);' or 'R = sparse(n,n);'", '%');
  const entries = new EntryList(scanner, { first: 1, size: Number(size), header: scanner.lineRange() }, work);
  const shape = `'${letter}(from,to)=value;'`;
  while (scanner.nextContent('%')) {
    const from = scanner.take(letter) && scanner.take('(') ? entries.state(shape) : entries.rejectLine(shape);
    if (from < 0) continue;
    const to = scanner.take(',') ? entries.state(shape) : entries.rejectLine(shape);
    if (to < 0) continue;
    if (!scanner.take(')') || !scanner.take('=')) entries.rejectLine(shape);
    else if (entries.entry(from, to, ';')) {
      scanner.take(';');
      if (!scanner.atLineEnd() && !scanner.sees('%')) entries.rejectLine(`one ${shape} on each line`);
    }
  }
  return finish(entries, letter === 'P' ? 'dtmc' : 'ctmc');
}
