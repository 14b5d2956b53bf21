import { Refusal } from '../../diagnostics';
import type { TimeKind } from '../../model/chain';
import type { Work } from '../../work';
import type { WrittenChain } from '../written-chain';
import { EntryList } from './entry-list';
import type { Scanner } from './scanner';
import { StoredNames } from './stored-names';
import { headerLine } from './tra';

const BANNER =
  /^%%?MatrixMarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|complex|pattern)\s+(general|symmetric|skew-symmetric|hermitian)$/i;
/** Ours; without it, a CTMC that never moves could not be told from a broken DTMC. */
export const GENERATOR_COMMENT = '% generator of a CTMC';

const REFUSALS = new Map([
  ['complex', 'A complex matrix is not a Markov chain.'],
  ['pattern', 'A pattern matrix has no values: it is a graph, not a Markov chain.'],
  [
    'skew-symmetric',
    'A skew-symmetric matrix has negative entries off its diagonal, so it is not a Markov chain.',
  ],
]);

export function readMatrixMarket(scanner: Scanner, work: Work): WrittenChain {
  const banner = headerLine(
    scanner,
    BANNER,
    "'%%MatrixMarket matrix coordinate real general' or the like",
    '#',
  );
  const [, layout, field, symmetry] = banner.map((word) => word.toLowerCase());
  const refusal = REFUSALS.get(field) ?? REFUSALS.get(symmetry);
  if (refusal) throw new Refusal('unsupported', refusal, scanner.lineRange());
  const [isArray, isSymmetric] = [layout === 'array', symmetry !== 'general'];

  const storedNames = new StoredNames();
  let kind: TimeKind | undefined;
  while (scanner.nextLine() && (scanner.atLineEnd() || scanner.sees('%'))) {
    const comment = scanner.rest();
    storedNames.notice(comment);
    if (comment === GENERATOR_COMMENT) kind = 'ctmc';
  }
  scanner.hold();
  const [size, columns, listed] = headerLine(
    scanner,
    isArray ? /^(\d+)\s+(\d+)$/ : /^(\d+)\s+(\d+)\s+(\d+)$/,
    isArray ? "'rows columns'" : "'rows columns entries'",
  )
    .slice(1)
    .map(Number);
  const header = scanner.lineRange();
  if (size !== columns)
    throw new Refusal(
      'not-square',
      `The matrix has ${size} rows and ${columns} columns, but needs one of each for every state.`,
      header,
    );
  const expected = !isArray ? listed : isSymmetric ? (size * (size + 1)) / 2 : size * size;
  const entries = new EntryList(scanner, { first: 1, size, expected, header }, work);

  let [count, row, column] = [0, 0, 0];
  for (; scanner.nextContent('%'); count++) {
    if (isArray && column === size) continue;
    const isRead = isArray ? entries.entry(row, column) : entries.triple("'row column value'");
    if (isRead && isSymmetric) entries.mirror();
    if (isRead && !scanner.atLineEnd()) entries.rejectLine('one value on each line');
    // An array runs down its columns.
    if (isArray && ++row === size) [column, row] = [column + 1, isSymmetric ? column + 1 : 0];
  }
  entries.checkCount(count);
  const matrix = entries.toMatrix({ kind, diagonal: 'generator' });
  return {
    matrix: matrix && { ...matrix, names: storedNames.forStates(size, 1) ?? matrix.names },
    diagnostics: entries.found.list(),
  };
}
