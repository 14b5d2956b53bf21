import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Scanner } from '../../core/formats/explicit/scanner';
import { textInput } from '../../core/formats/input';
import { matrixFromCells } from '../../core/formats/paste';
import { writeChain } from '../../core/formats/write/write-chain';
import { unattended } from '../../core/work';
import { modelOf, namesOf, read, workbook } from '../support/reading';
import { example } from '../support/run';

/** FUZZ_SCALE=100 makes a long round of these quick ones. */
const runs = (count) => ({ seed: 20_240_917, numRuns: count * Number(process.env.FUZZ_SCALE ?? 1) });

const HOSTILE = [
  ...['<script>alert(1)</script>', '&amp;', '"', "'", "'=x", '=1+1', '@SUM(A1)', '+1', '-', '$(rm x)', '`x`'],
  ...[
    'a\nb',
    'a\r\nb',
    '\n',
    ' a ',
    '\t',
    'a,b',
    'a;b',
    'a|b',
    '\\',
    '\\"',
    '# c',
    '% c',
    '// c',
    '{',
    '[0,5)',
    '\u2028',
  ],
  ...[
    '0',
    '1',
    '007',
    '-1',
    '0.5',
    '1e3',
    '50%',
    '1/3',
    'V1',
    'To a',
    'a',
    'A',
    'from',
    'to',
    'rate',
    'Total',
    'from/to',
  ],
  ...['rest', 'state', 'matrix', 'initial', 'reward', 'true', 'endmodule', '__proto__', 'é', 'e\u0301', '😀'],
];
const name = fc.oneof(
  { arbitrary: fc.constantFrom(...HOSTILE), weight: 4 },
  fc.string({ minLength: 1, maxLength: 5 }),
);
const weight = fc.oneof(
  fc.constant(0),
  fc.integer({ min: 1, max: 4 }),
  fc.double({ min: 1e-30, max: 1e30, noNaN: true }),
);

const chains = fc.uniqueArray(name, { minLength: 1, maxLength: 15, size: 'max' }).chain((names) => {
  const perState = (item) => fc.array(item, { minLength: names.length, maxLength: names.length });
  const parts = {
    kind: fc.constantFrom('dtmc', 'ctmc'),
    weights: perState(perState(weight)),
    starts: fc.subarray([...names.keys()], { minLength: 1 }),
    cost: perState(fc.integer({ min: -5, max: 5 }).map((value) => value / 3)),
    isUp: perState(fc.constantFrom(0, 1)),
  };
  return fc.record(parts).map((drawn) => chainOf(names, drawn));
});

function chainOf(names, { kind, weights, starts, cost, isUp }) {
  const rows = weights.map((row, from) => {
    const kept = [...row.entries()].filter(([to, value]) => value > 0 && (kind === 'dtmc' || to !== from));
    const sum = kept.reduce((total, [, value]) => total + value, 0);
    return kind === 'ctmc' ? kept : sum === 0 ? [[from, 1]] : kept.map(([to, value]) => [to, value / sum]);
  });
  return {
    type: 'chain',
    kind,
    size: names.length,
    names: { scheme: 'list', names },
    rowStart: Uint32Array.from([...rows.keys(), rows.length], (row) => rows.slice(0, row).flat().length),
    target: Uint32Array.from(rows.flat(), ([to]) => to),
    value: Float64Array.from(rows.flat(), ([, value]) => value),
    initial: {
      states: Uint32Array.from(starts),
      probabilities: Float64Array.from(starts, () => 1 / starts.length),
    },
    rewards: [
      { name: 'up', isSet: true, values: Float64Array.from(isUp) },
      { name: 'cost', isSet: false, values: Float64Array.from(cost) },
    ],
  };
}

function filesOf(chain, path) {
  const files = {};
  const open = (file) => ({ write: (text) => (files[file] = (files[file] ?? '') + text) });
  const { diagnostics } = writeChain(chain, path, open, unattended());
  return { files, lost: diagnostics.map(({ message }) => message).join(' ') };
}

function assertAlike(actual, expected) {
  assert.equal(actual.length, expected.length);
  expected.forEach((value, at) =>
    assert.ok(Math.abs(actual[at] - value) <= 1e-15 * Math.abs(value), `${actual[at]} is not ${value}`),
  );
}

describe('writing then reading', () => {
  for (const extension of ['markov', 'csv', 'mtx', 'tra', 'pexp']) {
    it(`gives the same chain through .${extension}`, async () => {
      const path = `chain.${extension}`;
      const holdsAll = !['csv', 'mtx'].includes(extension);
      const property = fc.asyncProperty(chains, async (chain) => {
        // A CTMC that never moves is written as a list, which has a test of its own.
        fc.pre(extension !== 'csv' || chain.value.length > 0);
        const { files, lost } = filesOf(chain, path);
        const copy = await modelOf(path, files[path], { companions: files });
        assert.deepEqual(
          [copy.kind, namesOf(copy), copy.rowStart, copy.target],
          [chain.kind, namesOf(chain), chain.rowStart, chain.target],
        );
        assertAlike(copy.value, chain.value);
        if (!holdsAll) return assert.match(lost, /rewards/);
        assert.deepEqual([lost, copy.initial.states], ['', chain.initial.states]);
        assertAlike(copy.initial.probabilities, chain.initial.probabilities);
        assert.deepEqual(
          copy.rewards.map(({ name, isSet, values }) => ({ name, isSet, values })),
          chain.rewards,
        );
      });
      await fc.assert(property, runs(100));
    });
  }

  it('keeps every name inside its label in DOT', () => {
    const unescaped = (label) =>
      label.replace(/\\(.)|&#(\d+);|&amp;/g, (_, letter, code) =>
        code ? String.fromCharCode(code) : letter === 'n' ? '\n' : (letter ?? '&'),
      );
    const property = fc.property(chains, (chain) => {
      const lines = filesOf(chain, 'a.dot').files['a.dot'].split('\n').slice(2, -2);
      const nodes = lines
        .slice(0, chain.size)
        .map((line) => /^ {2}\d+ \[label="((?:[^"\\]|\\.)*)"(?:, penwidth=2)?\];$/.exec(line)[1]);
      const edges = lines
        .slice(chain.size)
        .map((line) => /^ {2}\d+ -> (\d+) \[label="[^"]*", value="(.*)"\];$/.exec(line).slice(1).map(Number));
      assert.deepEqual(nodes.map(unescaped), namesOf(chain));
      assert.deepEqual(
        edges,
        Array.from(chain.target, (to, entry) => [to, chain.value[entry]]),
      );
    });
    fc.assert(property, runs(50));
  });
});

describe('the streaming number parser', () => {
  it('rounds as Number does', () => {
    const double = fc.double({ noNaN: true, noDefaultInfinity: true });
    const spelled = fc.oneof(
      double.map(String),
      fc.tuple(double, fc.integer({ min: 0, max: 40 })).map(([value, digits]) => value.toExponential(digits)),
      fc.stringMatching(/^-?\d{1,25}\.\d{0,25}(E[+-]?\d{1,3})?$/),
      // Exactly halfway between two doubles, and just beside that.
      fc
        .tuple(
          fc.bigInt(2n ** 52n, 2n ** 53n),
          fc.constantFrom('.5', '.4999999999999999999', '.5000000000000000001'),
        )
        .map((parts) => parts.join('')),
    );
    const property = fc.property(fc.array(spelled, { minLength: 200, maxLength: 200 }), (texts) => {
      const scanner = new Scanner(textInput('a.tra', texts.join('\n')), unattended());
      for (const text of texts) assert.equal(scanner.nextLine() && scanner.number(), Number(text), text);
    });
    fc.assert(property, runs(50));
  });
});

describe('damaged files', () => {
  const chain = chainOf(['a', 'b c'], {
    kind: 'dtmc',
    weights: [
      [1, 3],
      [1, 0],
    ],
    starts: [1],
    cost: [2, 0],
    isUp: [0, 1],
  });
  const SAMPLES = {
    'credit.csv': example('credit-migration.csv'),
    'numeric.csv': ',0,1,Total\n0,0.5,0.5,1\n1,1,,1\n',
    'spaced.txt': 'a b\n"a" -1 1\n"b" 2,5 -2,5\n',
    'cells.tsv': '\ta\tb\na\t50%\t1/2\nb\t1\t0\n',
    'list.csv': 'from;to;rate\na;b;1,5\nb;a;2\n',
    'named.json': '{"states":["a","b"],"P":[[0.5,0.5],[1,0]]}',
    'records.json': '[{"from":"a","to":"b","p":1},{"from":"b","to":"a","p":1}]',
    'nested.json': '{"a":{"b":1},"b":{"a":0.5,"b":0.5}}',
    'book.xlsx': Buffer.from(
      workbook({
        P: [
          [0, 1],
          [1, 0],
        ],
      }),
    ).toString('latin1'),
    'a.mtx': filesOf(chain, 'a.mtx').files['a.mtx'],
    'array.mtx': '%%MatrixMarket matrix array real symmetric\n2 2\n.25\n.75\n.25\n',
    'a.pexp': filesOf(chain, 'a.pexp').files['a.pexp'],
    'rows.tra': '2 3\n0 0.5:0 0.5:1\n1 1:0\n',
    'storm.tra': 'ctmc\n0 1 2\n1 0 3\n#DECLARATION\ninit\n#END\n1 init\n',
    'matlab.tra': 'P = sparse(2,2);\nP(1,2)=1;\nP(2,1)=1;\n',
    'a.drn':
      '@type: DTMC\n@parameters\n\n@reward_models\nr\n@nr_states\n2\n@model\nstate 0 [1] init\naction 0 [2]\n1 : 1\nstate 1\naction 0\n0 : 1\n',
    'tandem.sm': example('tandem-queue.sm').replace(/\/\/.*/g, ''),
    'ring.pm':
      "dtmc formula f = x=y; global g : bool; module a x : [0..1]; [s] f -> 0.5 : (x'=0) + 0.5 : (x'=pow(x,2)); [] !f -> (g'=true); endmodule module b = a [x=y, y=x] endmodule init true endinit rewards [s] true : 1; endrewards",
  };
  const scrap = fc.oneof(
    fc.constantFrom('', '', '\n', '\n\n', '0', '-1', '99', '1e999', '/0', ...',;:\t "#%[]{}()=\\'),
    name,
  );
  const damage = fc.array(fc.tuple(fc.nat(10_000), fc.constantFrom(0, 0, 1, 1, 2, 5, 20, 1000), scrap), {
    minLength: 1,
    maxLength: 4,
  });

  for (const [file, sample] of Object.entries(SAMPLES)) {
    it(`gives a sound model or an error for ${file}`, async () => {
      const property = fc.asyncProperty(damage, async (edits) => {
        const text = edits.reduce((whole, [place, length, inserted]) => {
          const at = place % (whole.length + 1);
          return whole.slice(0, at) + inserted + whole.slice(at + length);
        }, sample);
        const { model, diagnostics } = await read(
          file,
          file.endsWith('xlsx') ? Buffer.from(text, 'latin1') : text,
          { limits: { states: 1000 } },
        );
        assert.equal(
          model === undefined,
          diagnostics.some(({ severity }) => severity === 'error'),
          JSON.stringify(text),
        );
        for (const { range, message } of diagnostics) {
          assert.ok(
            !range || Object.values(range).every((part) => Number.isInteger(part) && part >= 1),
            message,
          );
          assert.doesNotMatch(message, /\bundefined\b/);
        }
        if (file.endsWith('tsv')) assert.match(matrixFromCells(text) ?? 'matrix {', /^matrix \{/);
        if (model?.type !== 'chain') return;
        assert.ok(
          model.value.every((value) => value > 0 && value < Infinity) &&
            model.target.every((to) => to < model.size),
        );
        assert.equal(new Set(namesOf(model)).size, model.size);
      });
      await fc.assert(property, runs(150));
    });
  }
});
