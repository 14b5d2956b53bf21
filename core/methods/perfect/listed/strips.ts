import { formatNumber } from '../../../report/format';
import type { RuleStrips } from '../../../report/perfect';
import { forPicture } from '../../../report/pictures';
import type { Coupling } from './couplings';
import { piecesOf } from './rule-table';

const MOST_ROWS = 24;
const MOST_PIECES = 800;
const MOST_GUIDES = 64;

/** The first rows of a rule, for the panel; undefined if even one is too long to draw. */
export function stripsOf(coupling: Coupling): RuleStrips | undefined {
  const { table } = coupling;
  const strips = [];
  let room = MOST_PIECES;
  for (let state = 0; state < Math.min(table.size, MOST_ROWS); state++) {
    const pieces = piecesOf(table, state);
    if ((room -= pieces.length) < 0) break;
    strips.push(pieces);
  }
  if (strips.length === 0) return undefined;
  const named = [...new Set([...strips.keys(), ...strips.flat().map(({ to }) => to)])].sort((a, b) => a - b);
  return {
    states: named.map(coupling.nameOf),
    rows: strips.map((pieces, from) => ({
      from,
      pieces: pieces.map(({ to, end }) => ({ to: named.indexOf(to), end: forPicture(end) })),
    })),
    rowCount: table.size,
    guides: guidesOf(coupling).map(forPicture),
    caption: captionOf(coupling),
  };
}

function guidesOf({ table }: Coupling): number[] {
  if (table.layout === 'strips') return table.regeneration > 0 ? [table.regeneration] : [];
  if (table.layout === 'maps') return table.end.length > MOST_GUIDES ? [] : [...table.end.subarray(0, -1)];
  if (table.rowStart || table.independent || table.width > MOST_GUIDES) return [];
  return Array.from({ length: table.width - 1 }, (_, slot) => (slot + 1) / table.width);
}

function captionOf({ rule, table, monotone, bound }: Coupling): string {
  switch (rule) {
    case 'inverse':
      return (
        'Each strip lists its targets in order, each as wide as its probability.' +
        (monotone ? ' A later state never goes to an earlier target, so trajectories never cross.' : '')
      );
    case 'doeblin':
      return (
        `All strips agree below ${formatNumber(bound?.probability ?? 0, 4)}, the sum of the column minima: ` +
        'such a draw sends every state to the same one. The rest of a strip is what is left of its row.'
      );
    case 'alias':
      return (
        (table.layout === 'slots' && !table.rowStart
          ? `The matrix is the mean of ${table.width} matrices with at most two entries in a row, one for each slot. `
          : 'Each strip is cut into equal slots with at most two targets. ') +
        'The first slot begins with a step toward one root state, so a run of small draws brings all together.'
      );
    case 'independent':
      return 'Each state reads its strip with a draw of its own, so trajectories meet only by chance.';
    case 'maps':
      return "Each band is one of the file's maps, as wide as its weight.";
  }
}
