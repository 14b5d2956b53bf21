import assert from 'node:assert/strict';
import { matrixFromCells } from '../../../core/formats/paste';
import { afterFix, denseOf, errorOf, modelOf, namesOf, read, textAt, workbook } from '../../support/reading';
import { example } from '../../support/run';

const MATRIX = [
  [0.5, 0.25, 0.25],
  [0.1, 0.3, 0.6],
  [0, 0.4, 0.6],
];
const NAMES = ['sun', 'cloud', 'rain'];
const PLAIN = '0.5,0.25,0.25\n0.1,0.3,0.6\n0,0.4,0.6\n';
const LABELLED = ',sun,cloud,rain\nsun,0.5,0.25,0.25\ncloud,0.1,0.3,0.6\nrain,0,0.4,0.6\n';
const LIST =
  'sun,sun,0.5\nsun,cloud,0.25\nsun,rain,0.25\ncloud,sun,0.1\ncloud,cloud,0.3\ncloud,rain,0.6\nrain,cloud,0.4\nrain,rain,0.6\n';
const JSON_ROWS = JSON.stringify(MATRIX);

const relabelled = (header, labels, text = PLAIN) =>
  `${header}\n${text
    .trim()
    .split('\n')
    .map((line, at) => `${labels[at]},${line}`)
    .join('\n')}\n`;
const european = (text) => text.replaceAll(',', ';').replaceAll('.', ',');
const utf16 = (text) => Buffer.from(text, 'utf16le');

/** The same chain as people and programs save it, with the names that it should get. */
const SAVED = {
  'a bare matrix': [PLAIN, ['1', '2', '3']],
  'labels on both sides': [LABELLED],
  'a byte-order mark and CRLF': [`\ufeff${LABELLED.replaceAll('\n', '\r\n')}`],
  'bare carriage returns': [LABELLED.replaceAll('\n', '\r')],
  'UTF-16 with tabs': [utf16(`\ufeff${LABELLED.replaceAll(',', '\t')}`)],
  'big-endian UTF-16 with no mark': [utf16(LABELLED).swap16()],
  'a Windows code page': [
    Buffer.from(LABELLED.replaceAll('sun', '\x80t\xe9'), 'latin1'),
    ['€té', 'cloud', 'rain'],
  ],
  'semicolons and decimal commas': [european(LABELLED)],
  'decimal commas with no labels': [european(PLAIN), ['1', '2', '3']],
  'decimal commas between spaces': [european(PLAIN).replaceAll(';', ' '), ['1', '2', '3']],
  'quoted decimal commas': [LABELLED.replace(/(\d)\.(\d+)/g, '"$1,$2"')],
  "Excel's sep= line": [`sep=;\n${european(LABELLED)}`],
  'percent signs': [relabelled(',sun,cloud,rain', NAMES, '50%,25 %,25%\n10%,30%,60%\n0%,40%,60%')],
  'percentages without signs': [relabelled(',sun,cloud,rain', NAMES, '50,25,25\n10,30,60\n0,40,60')],
  fractions: [relabelled(',sun,cloud,rain', NAMES, '1/2,1/4,¼\n1/10,3/10,3 / 5\n0,2/5,3/5')],
  'a blank for zero': [LABELLED.replace('rain,0,', 'rain,,')],
  'a dash for zero': [LABELLED.replace('rain,0,', 'rain,–,')],
  'a title and a footnote': [`Weather,,,\n"Daily, 2020",,,\n${LABELLED}\nSource: our own records\n`],
  'a title with a number': [`Year,2020\n${LABELLED}`],
  'a title above a bare matrix': [`Transition matrix\n${PLAIN.replaceAll(',', ' ')}`, ['1', '2', '3']],
  'a merged heading above the header': [`,To,,\n${LABELLED}`],
  'empty rows and columns': [
    `,,,,,\n${LABELLED.replace(/^(?=.)(\w*),/gm, ',$1,,').replaceAll('\n', ',\n\n')}`,
  ],
  comments: [`# made by hand, 3 states\n${LABELLED}# end\n`],
  'a totals column': [LABELLED.replace('rain\n', 'rain,Total\n').replace(/(\d)\n/g, '$1,1\n')],
  'an unnamed totals column': [PLAIN.replaceAll('\n', ',1\n'), ['1', '2', '3']],
  'a totals row': [`${LABELLED}Sum,0.6,0.95,1.45\n`],
  'a column of remarks': [LABELLED.replace('rain\n', 'rain,Notes\n').replace(/(\d)\n/g, '$1,checked\n')],
  'labels in the last column': [
    'rain,cloud,sun,state\n0.25,0.25,0.5,sun\n0.6,0.3,0.1,cloud\n0.6,0.4,0,rain\n',
  ],
  'columns in another order': [',rain,sun,cloud\nsun,0.25,0.5,0.25\ncloud,0.6,0.1,0.3\nrain,0.6,0,0.4\n'],
  'a header alone': [`sun,cloud,rain\n${PLAIN}`],
  'labels alone': [relabelled('', NAMES)],
  'a numeric header': [`0,1,2\n${PLAIN}`, ['0', '1', '2']],
  "pandas' index": [relabelled(',0,1,2', [0, 1, 2]), ['0', '1', '2']],
  'numbers for names under a corner': [relabelled('state,10,20,30', [10, 20, 30]), ['10', '20', '30']],
  'numbers and words for names': [relabelled('claims,0,1,2+', [0, 1, '2+']), ['0', '1', '2+']],
  'V1 against 1': [relabelled('"","V1","V2","V3"', ['"1"', '"2"', '"3"']), ['1', '2', '3']],
  'V1 against 0': [relabelled(',V1,V2,V3', [0, 1, 2]), ['0', '1', '2']],
  'To X against X, out of order': [
    ',To rain,To sun,To cloud\nsun,0.25,0.5,0.25\ncloud,0.6,0.1,0.3\nrain,0.6,0,0.4\n',
  ],
  'To X against From X': [
    relabelled(
      ',To sun,To cloud,To rain',
      NAMES.map((name) => `From ${name}`),
    ),
  ],
  "R's mangled names": [relabelled(',a.b,X2x,c', ['a b', '2x', 'c']), ['a b', '2x', 'c']],
  'names that differ by case': [relabelled(',d,D,e', ['d', 'D', 'e']), ['d', 'D', 'e']],
  'states called start and end': [
    relabelled(',start,end,count', ['start', 'end', 'count']),
    ['start', 'end', 'count'],
  ],
  'a state called total': [
    relabelled(',none,partial,total', ['none', 'partial', 'total']),
    ['none', 'partial', 'total'],
  ],
  "R's write.table": ['"sun" "cloud" "rain"\n"sun" 0.5 0.25 0.25\n"cloud" 0.1 0.3 0.6\n"rain" 0 0.4 0.6\n'],
  "R's printout": [
    '     [,1] [,2] [,3]\n[1,]  0.5 0.25 0.25\n[2,]  0.1 0.30 0.60\n[3,]  0.0 0.40 0.60\n',
    ['1', '2', '3'],
  ],
  "NumPy's savetxt": [
    MATRIX.map((row) => row.map((value) => value.toExponential(18)).join(' ')).join('\n'),
    ['1', '2', '3'],
  ],
  "NumPy's header comment": [`# sun,cloud,rain\n${PLAIN}`],
  "NumPy's printout": ['[[0.5  0.25\n  0.25]\n [0.1  0.3  0.6 ]\n [0.   0.4  0.6 ]]\n', ['1', '2', '3']],
  "MATLAB's literal": ['% weather\nP = [0.5 0.25 0.25; 0.1 0.3 0.6\n 0 .4 .6];\n', ['1', '2', '3']],
  "Fortran's output, after its size": [
    ' 3\n 0.5D+00 0.25D+00 2.5D-01\n 0.1D+00 0.3D+00 0.6D+00\n 0.0D+00 0.4D+00 0.6D+00\n',
    ['1', '2', '3'],
  ],
  'a Markdown table': [
    '| | sun | cloud | rain |\n|---|---|---|---|\n| sun | 0.5 | 0.25 | 0.25 |\n| cloud | 0.1 | 0.3 | 0.6 |\n| rain | 0 | 0.4 | 0.6 |\n',
  ],
  'JSON in a Markdown fence': [`\`\`\`json\n${JSON_ROWS}\n\`\`\`\n`, ['1', '2', '3']],
  "MATLAB's continued line": ['[0.5 0.25 ...\n 0.25\n 0.1 0.3 0.6\n 0 .4 .6]', ['1', '2', '3']],
  'a list that calls its probabilities rates': [`from,to,rate\n${LIST}`],
  'a list that spells its numbers in two ways': [
    `from,to,p\n${LIST.replace(/(\w+),(\w+)/g, (_, from, to) => `${NAMES.indexOf(from)},${NAMES.indexOf(to)}.0`)}`,
    ['0', '1', '2'],
  ],
  'a JSON array': [JSON_ROWS, ['1', '2', '3']],
  'JSON with names': [`{ "states": ${JSON.stringify(NAMES)}, "P": ${JSON_ROWS} }`],
  'JSON objects within an object': [
    '{"sun":{"sun":0.5,"cloud":0.25,"rain":0.25},"cloud":{"sun":0.1,"cloud":0.3,"rain":0.6},"rain":{"cloud":0.4,"rain":0.6}}',
  ],
  'JSON records': [
    JSON.stringify(
      LIST.trim()
        .split('\n')
        .map((line) => line.split(','))
        .map(([from, to, p]) => ({ from, to, p: +p })),
    ),
  ],
  'a list': [`from,to,probability\n${LIST}`],
  'a list with no header': [LIST],
  'a list with unknown titles': [european(`von,nach,Wert\n${LIST}`)],
  'a list with its columns shuffled': [
    `p,target,id,source\n${LIST.replace(/(\w+),(\w+),(.*)/g, '$3,$2,7,$1')}`,
  ],
  'a list of numbers': [LIST.replace(/[a-z]+/g, (name) => `${NAMES.indexOf(name)}`), ['0', '1', '2']],
  'a workbook': [
    workbook({
      Notes: [['Read me']],
      P: [
        ['Weather'],
        [],
        [null, null, ...NAMES],
        ...MATRIX.map((row, at) => [null, NAMES[at], ...row.map((value) => value || null)]),
      ],
    }),
  ],
};

describe('tables', () => {
  for (const [trait, [content, names = NAMES]] of Object.entries(SAVED)) {
    it(`reads ${trait}, whatever the extension`, async () => {
      const chain = await modelOf('chain.dat', content);
      assert.deepEqual([chain.kind, namesOf(chain), denseOf(chain)], ['dtmc', names, MATRIX]);
    });
  }

  it('says nothing about a clean file, and keeps its fractions', async () => {
    const { model, diagnostics } = await read('a.csv', LABELLED);
    assert.deepEqual(diagnostics, []);
    assert.deepEqual(model.exact[3], { numerator: 1n, denominator: 10n });
  });

  it('says when it matches by position', async () => {
    for (const [header, severity] of [
      [',S,C,R', 'info'],
      [',sun,Cl,Rn', 'info'],
      [',x,y,z', 'warning'],
    ]) {
      const { model, diagnostics } = await read('a.csv', relabelled(header, NAMES));
      assert.deepEqual([namesOf(model), denseOf(model)], [NAMES, MATRIX]);
      assert.deepEqual(
        diagnostics.map((found) => [found.severity, /by position/.test(found.message)]),
        [[severity, true]],
      );
    }
  });

  it('does not take a square table for a chain when its rows and columns are different states', async () => {
    const text = 'place;exit;bar;shop\nbar;0.2;0.5;0.3\ndoor;0;0.5;0.5\nshop;0.6;0.1;0.3\n';
    assert.equal(textAt(text, (await errorOf('a.csv', text)).range), 'exit');
    const chain = await modelOf('a.csv', text, { absorb: true });
    assert.deepEqual(namesOf(chain), ['bar', 'door', 'shop', 'exit']);
    assert.deepEqual(denseOf(chain)[1], [0.5, 0, 0.5, 0]);
  });

  it('keeps A+ and A- apart', async () => {
    assert.match((await errorOf('a.csv', ',A-,B\nA+,0.5,0.5\nB,0.5,0.5\n')).message, /'A-' has no row/);
  });

  it('does not take a symmetric matrix for one with labels', async () => {
    assert.equal((await modelOf('a.csv', ',0.3,0.7\n0.3,,0.7\n0.7,0.3,\n')).size, 3);
    assert.equal((await modelOf('a.csv', '0,1,2\n1,5,3\n2,4,4\n', { normalize: true })).size, 3);
  });

  it('keeps a blank column that is a state', async () => {
    assert.deepEqual(denseOf(await modelOf('a.csv', ',1\n,1\n')), [
      [0, 1],
      [0, 1],
    ]);
  });

  for (const [doubt, text, options, message] of [
    ['a blank row and column', ',,2\n,,\n,3,\n', { kind: 'ctmc' }, /could be states too/],
    ['a label with no entries', 'a,,.5,.5\nb,,.2,.8\nc,,,\n', { absorb: true }, /could be states too/],
    ['columns called From', ',from a,from b\nto a,3,1\nto b,5,2', { normalize: true }, /--transpose/],
    ['a corner To/From', 'to/from,a,b,c\na,0,1,0\nb,0,0,1\nc,1,0,0', {}, /--transpose/],
    ['a named column that adds up', ',a,b,c\na,1,2,3\nb,2,2,4', { normalize: true }, /'c' is the sum/],
  ]) {
    it(`warns of ${doubt}`, async () => {
      const { diagnostics } = await read('a.csv', text, options);
      assert.match(diagnostics.find(({ severity }) => severity === 'warning').message, message);
    });
  }

  it('lets --kind choose between a column of rates and one of probabilities', async () => {
    const text = 'from,to,rate,probability\na,b,3,1\nb,a,2,1\n';
    assert.match((await errorOf('a.csv', text)).message, /--kind chooses/);
    assert.deepEqual([...(await modelOf('a.csv', text, { kind: 'ctmc' })).value], [3, 2]);
    assert.deepEqual([...(await modelOf('a.csv', text, { kind: 'dtmc' })).value], [1, 1]);
  });

  it('asks whether 1.000 among counts is a thousand', async () => {
    assert.match((await errorOf('a.tsv', '1.000\t5\n2\t7', { normalize: true })).message, /--decimal/);
  });

  it('keeps a last column that takes half of every row', async () => {
    assert.equal(
      (await modelOf('a.csv', ',a,b,out\na,0.2,0.3,0.5\nb,0.4,0.1,0.5\n', { absorb: true })).size,
      3,
    );
  });

  it('drops the margins of a table of counts', async () => {
    const chain = await modelOf('a.csv', ',a,b,All\na,3,1,4\nb,2,6,8\nAll,5,7,12\n', { normalize: true });
    assert.deepEqual(denseOf(chain), [
      [0.75, 0.25],
      [0.25, 0.75],
    ]);
  });

  it('mends a credit table with no default row by one quick fix', async () => {
    const published = example('credit-migration.csv');
    const saved = european(published.trim()).replace(/^/gm, ';').replaceAll('\n', '\r\n');
    for (const text of [published, saved]) {
      const { diagnostics } = await read('a.csv', text);
      assert.equal(diagnostics.filter(({ severity }) => severity === 'error').length, 1);
      const mended = afterFix(text, diagnostics, /Make 'Default' absorbing/);
      assert.match(mended, /Default([,;]0%){5}[,;]100%\n?$/);
      assert.deepEqual(
        denseOf(await modelOf('a.csv', mended)),
        denseOf(await modelOf('a.csv', text, { absorb: true })),
      );
    }
  });

  it('asks before making a generator state with no row absorbing', async () => {
    assert.match((await errorOf('a.csv', ',up,dead\nup,-2,2\n')).message, /'dead' has no row.*--absorb/);
  });

  it('asks whether 1,234 is a decimal', async () => {
    const text = '-1,234;1,234\n2;-2\n';
    assert.match((await errorOf('a.csv', text)).message, /--decimal comma.*--decimal point/);
    assert.equal(denseOf(await modelOf('a.csv', text, { decimal: 'comma' }))[0][1], 1.234);
    assert.equal(denseOf(await modelOf('a.csv', text, { decimal: 'point' }))[0][1], 1234);
    assert.equal(denseOf(await modelOf('a.csv', '-1.234;1.234\n0,5;-0,5\n'))[0][1], 1234);
  });

  it('reads a list of rates, and points out a slip in a name', async () => {
    const { model, diagnostics } = await read('a.csv', 'from,to,rate\nup,down,2\ndown,up,30\ndown,Up,1\n');
    assert.equal(model.kind, 'ctmc');
    assert.deepEqual(
      diagnostics.map(({ code }) => code),
      ['assumed', 'similar-name'],
    );
  });

  it('asks whether whole numbers in a list are counts or rates', async () => {
    assert.match(
      (await errorOf('a.csv', 'from,to,value\na,b,2\nb,a,3\n')).message,
      /--normalize.*--kind ctmc/,
    );
  });

  for (const [fault, text, code, place] of [
    ['a word in a cell', LABELLED.replace('0.3', 'n/a'), 'bad-number', 'n/a'],
    ['a word in the first cell', PLAIN.replace('0.5', 'abc'), 'bad-number', 'abc'],
    ['a row of words', PLAIN.replace('0.1,0.3,0.6', 'NA,NA,NA'), 'bad-number', 'NA'],
    ['a date made of a fraction', LABELLED.replace('0.3', '3-Oct'), 'bad-number', '3-Oct'],
    ['a bad value in JSON', JSON_ROWS.replace('0.3', '"x"'), 'bad-number', '"x"'],
    ['broken JSON', JSON_ROWS.slice(0, -1), 'syntax', ''],
    ['a negative entry', LABELLED.replace('0.1,0.3', '-0.1,0.5'), 'negative-entry', '-0.1'],
    ['a short row', PLAIN.replace('0,0.4', '0.4'), 'not-square', '0.4,0.6'],
    ['a long row', LABELLED.replace('0.3', '0,3'), 'not-square', 'cloud,0.1,0,3,0.6'],
    ['a missing row', '0.5,0.25,0.25\n0.1,0.3,0.6\n', 'not-square', '0.5,0.25,0.25'],
    ['a row too many', '0.5,0.5\n0.2,0.8\n1,0\n', 'not-square', '0.5,0.5'],
    ['a repeated row', `${LABELLED}"sun",1,0,0\n`, 'duplicate', '"sun"'],
    ['an abridged printout', '[[1 ... 0]\n ...\n [0 ... 1]]', 'syntax', '.'],
    ['a long row in JSON', '{"states":["a","b"],"P":[[0,1,1],[1,0,1]]}', 'not-square', '0,1,1'],
    ['an index that could be counts', '1,,10\n2,,10\n', 'ambiguous', '1,,10'],
    ['an open quote', LABELLED.replace('\ncloud', '\n"cloud'), 'syntax', '"'],
    ['an empty file', '', 'syntax', ''],
  ]) {
    it(`points at ${fault}`, async () => {
      const found = await errorOf('a.csv', text);
      assert.deepEqual([found.code, textAt(text, found.range)], [code, place]);
    });
  }

  it('reads the sheet that is asked for, and names the others', async () => {
    const book = workbook({
      Old: [
        [0, 1],
        [1, 0],
      ],
      New: MATRIX,
    });
    assert.match((await read('a.xlsx', book)).diagnostics[0].message, /'Old' was read.*--sheet.*'New'/);
    assert.deepEqual(denseOf(await modelOf('a.xlsx', book, { sheet: 'New' })), MATRIX);
    assert.equal((await errorOf('a.xlsx', book, { sheet: 'Other' })).code, 'usage');
    assert.match((await errorOf('a.xlsx', book.subarray(0, 300))).message, /damaged/);
  });

  it('never takes a formula with no value for a blank', async () => {
    const sheet = (cell) =>
      workbook({
        P: `<row r="1"><c r="A1"><v>0</v></c>${cell}</row><row r="2"><c r="A2"><v>2</v></c><c r="B2"><v>0</v></c></row><row r="1048576"><c r="Z1048576" s="0"/></row>`,
      });
    const options = { kind: 'ctmc' };
    assert.deepEqual(denseOf(await modelOf('a.xlsx', sheet('<c r="B1"><f>1/4</f><v/></c>'), options)), [
      [0, 0.25],
      [2, 0],
    ]);
    for (const cell of ['<c r="B1"><f>A2*2</f></c>', '<c r="B1" t="e"><f>1/0</f><v>#DIV/0!</v></c>']) {
      const { code, range } = await errorOf('a.xlsx', sheet(cell), options);
      assert.deepEqual([code, range.line, range.column], ['bad-number', 1, 2]);
    }
  });

  it('joins rows that Fortran wrapped', async () => {
    const text = ' .1 .2 .3\n .4\n 1. 0. 0.\n 0.\n 0. 1. 0.\n 0.\n 0. 0. 1.\n 0.\n';
    assert.deepEqual(denseOf(await modelOf('fort.7', text))[0], [0.1, 0.2, 0.3, 0.4]);
    const spoiled = text.replace('.4', '-.4');
    assert.equal(textAt(spoiled, (await errorOf('fort.7', spoiled)).range), '-.4');
  });

  it('tells a model with no extension from a table', async () => {
    for (const text of [
      'dtmc; a -> a : 1',
      'ctmc; var n : 0..1 = 0; event e rate 1 { n = 1 - n }',
      'dtmc;\na -> a : 1',
    ])
      await modelOf('untitled', text);
    for (const text of ['a -> a : 1', 'param p = 1\na -> a : p'])
      assert.match((await errorOf('untitled', text)).message, /'dtmc'/);
    assert.equal((await modelOf('untitled', 'source;target;value\na;a;1')).size, 1);
    assert.equal((await modelOf('untitled', 'dtmc;a;b\na;0;1\nb;1;0')).size, 2);
  });

  it('names a binary format that it cannot read', async () => {
    assert.match(
      (await errorOf('a.xls', Uint8Array.of(0xd0, 0xcf, 0x11, 0xe0, 0, 0, 0, 0))).message,
      /Save it as \.xlsx/,
    );
  });
});

describe('pasting cells', () => {
  it('gives a matrix that reads as the same chain', async () => {
    const pasted = matrixFromCells(european(LABELLED).replaceAll(';', '\t').replaceAll('sun', 'clear sky'));
    const chain = await modelOf('a.markov', `dtmc\n${pasted}`);
    assert.deepEqual([namesOf(chain), denseOf(chain)], [['clear sky', 'cloud', 'rain'], MATRIX]);
  });

  it('keeps percentages, fractions and wrong sums as they were typed', () => {
    assert.equal(matrixFromCells('33,30%\t1/2\r\n\t1\r\n'), 'matrix {\n  33.30%  1/2\n  0       1\n}\n');
  });

  it('leaves other text alone', () => {
    for (const text of [
      '0.5, 0.5\n0.5, 0.5',
      '\ta -> b : 1\n\tb -> a : 2',
      '1\t0',
      'name\tage\nAda\t3',
      '\t0.5 0.5\n\t0.5 0.5',
    ])
      assert.equal(matrixFromCells(text), undefined);
  });
});
