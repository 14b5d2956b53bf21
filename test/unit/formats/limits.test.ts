import assert from 'node:assert/strict';
import { errorOf, modelOf, workbook } from '../../support/reading';

/** Makes every part of an archive claim this unpacked size. */
function claiming(archive, size) {
  const bytes = Buffer.from(archive);
  for (let at = 0; (at = bytes.indexOf('PK\x01\x02', at + 1)) >= 0;) bytes.writeUInt32LE(size, at + 24);
  return bytes;
}

const SMALL_BOOK = workbook({
  P: [
    [0, 1],
    [1, 0],
  ],
});
const prism = (value) => `dtmc module m x : [0..1]; endmodule rewards true : ${value}; endrewards`;
const doubling = Array.from({ length: 40 }, (_, at) => `formula f${at + 1} = f${at} + f${at};`).join('\n');

describe('limits of the readers', () => {
  for (const [what, name, content, limit, limits] of [
    ['a long file', 'a.csv', '0,1\n1,0\n', 'fileBytes', { fileBytes: 7 }],
    ['a long table', 'a.csv', '0,1\n1,0\n', 'textBytes', { textBytes: 7 }],
    ['many cells', 'a.csv', '0,1\n1,0\n', 'tableCells', { tableCells: 3 }],
    ['many states in a table', 'a.csv', '0,1\n1,0\n', 'states', { states: 1 }],
    ['many transitions in a table', 'a.csv', '0,1\n1,0\n', 'transitions', { transitions: 1 }],
    [
      'many transitions with no header to say so',
      'a.tra',
      'dtmc\n0 1 1\n1 0 1',
      'transitions',
      { transitions: 1 },
    ],
    ['a header with absurd states', 'a.tra', `${'9'.repeat(400)} 1\n0 0 1`, 'states'],
    ['a header with absurd transitions', 'a.tra', '1 99999999999\n0 0 1', 'transitions'],
    ['a header past 32 bits, whatever the limit', 'a.tra', '5000000000 1\n0 0 1', 'states', { states: 1e12 }],
    ['an absurd state number', 'a.tra', 'ctmc\n0 4294967296 1', 'states'],
    [
      'an absurd array',
      'a.mtx',
      '%%MatrixMarket matrix array real general\n1000000 1000000\n1',
      'transitions',
    ],
    ['an absurd DRN header', 'a.drn', '@type: DTMC\n@nr_states\n99999999999\n@model', 'states'],
    ['deep JSON', 'a.json', '['.repeat(100_000), 'nesting'],
    ['a zip bomb', 'a.xlsx', workbook({ P: ' '.repeat(3e6) }), 'textBytes', { textBytes: 1e6 }],

    [
      'a cell in the far corner',
      'a.xlsx',
      workbook({ P: '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>' }),
      'tableCells',
    ],
    ['deep parentheses', 'a.pm', prism('('.repeat(100_000)), 'nesting'],
    ['many signs', 'a.pm', prism(`${'-'.repeat(100_000)}1`), 'nesting'],
    [
      'formulas that double',
      'a.pm',
      `formula f0 = x; ${doubling} ${prism('f40')}`,
      'evaluationWork',
      { evaluationWork: 1e6 },
    ],
  ]) {
    it(`stops at ${what}, and names the setting`, async () => {
      const { code, message } = await errorOf(name, content, { limits });
      assert.equal(code, 'limit');
      assert.match(message, new RegExp(`--limit ${limit}=`));
    });
  }

  it('sets aside no more than the file could hold', async () => {
    assert.match((await errorOf('a.tra', '1 99999999\n0 0 1')).message, /announces 99,999,999 entries/);
  });

  it('refuses an archive that misstates its size', async () => {
    assert.equal((await errorOf('a.xlsx', claiming(SMALL_BOOK, 2e9))).code, 'syntax');
    assert.equal((await errorOf('a.xlsx', claiming(workbook({ P: ' '.repeat(3e6) }), 600))).code, 'syntax');
  });

  it('reads a sum of twenty thousand terms in a renamed module', async () => {
    const text = `ctmc module a x : [0..1]; [] true -> ${'x+'.repeat(20_000)}1 : true; endmodule module b = a [x=y] endmodule`;
    assert.equal((await modelOf('a.sm', text)).events.length, 2);
  });
});
