import assert from 'node:assert/strict';
import { readModel } from '../../../core/formats/read-model';
import { unattended } from '../../../core/work';
import { denseOf, errorOf, modelOf, namesOf, read, rewardsOf, textAt } from '../../support/reading';

const MATRIX = [
  [0.5, 0.5, 0],
  [0, 0.25, 0.75],
  [1, 0, 0],
];
const RATES = [
  [0, 3],
  [0.5, 0],
];
const TRA = '3 5\n0 1 0.5\n0 0 .5\n1 1 1/4\n1 2 7.5e-1 go\n2 0 1\n';
const DRN = `// exported
@type: CTMC
@value_type: double
@parameters

@placeholders
$slow : 1/2
@reward_models
cost moves
@nr_states
2
@nr_choices
2
@model
state 0 !7.00005 [1, 0]
\taction 0 [0, 2]
\t\t0 : 4
\t\t1 : 3
state 1 !0.5 init "out of order" [10, 0]
\taction __NOLABEL__
\t\t0 : $slow
`;
const banner = (words) => `%%MatrixMarket matrix ${words}\n% a comment\n`;

describe('explicit formats', () => {
  for (const [layout, text, first] of [
    ['PRISM', TRA, 0],
    ['PRISM with a header', `# Transitions (DTMC)\n${TRA}`, 0],
    ['PRISM by rows', '3 5\n0 0.5:0 0.5:1\n1 0.25:1 0.75:2:go\n2 1:0\n', 0],
    ['PRISM with a repeated pair', '3 6\n0 0 0.5\n0 1 0.25 a\n0 1 0.25 b\n1 1 0.25\n1 2 0.75\n2 0 1', 0],
    ['Storm', 'DTMC\n0 0 0.5\n0 1 0.5\n0 2 0\n1 1 0.25\n1 2 0.75\n2 0 1\n', 0],
    ['MRMC', 'STATES 3\nTRANSITIONS 5\n3 1 1.0\n1 1 0.5\n1 2 0.5\n2 2 0.25\n2 3 0.75\n', 1],
    ['MATLAB', 'P = sparse(3,3);\nP(1,1)=0.5;\nP(1,2)=0.5;\nP(2,2)=0.25;\nP(2,3)=0.75;\nP(3,1)=1;\n', 1],
    [
      'Matrix Market',
      `${banner('COORDINATE Real general')}3 3 5\n3 1 1\n1 1 .5\n1 2 .5\n2 2 .25\n2 3 .75\n`,
      1,
    ],
    [
      'a Matrix Market array',
      `${banner('array real general')}3 3\n${'.5 0 1 .5 .25 0 0 .75 0'.replaceAll(' ', '\n')}`,
      1,
    ],
  ]) {
    it(`reads ${layout}, by its content and in any encoding`, async () => {
      const windows = `\ufeff${text.replaceAll('\n', '\r\n')}`;
      for (const content of [text, windows, Buffer.from(windows, 'utf16le'), text.replaceAll('\n', '\r')]) {
        const { model, diagnostics } = await read('chain.txt', content);
        assert.deepEqual(diagnostics, []);
        assert.deepEqual([model.kind, denseOf(model), namesOf(model)[0]], ['dtmc', MATRIX, `${first}`]);
      }
    });
  }

  it('gives the same places however the bytes are cut', async () => {
    const bytes = Buffer.from(TRA.replaceAll('\n', '\r\n').replace('1/4', '1/x'));
    for (const length of [1, 2, 3, 7]) {
      const chunks = () =>
        Array.from({ length: bytes.length }, (_, at) => bytes.subarray(at * length, (at + 1) * length));
      const { diagnostics } = await readModel(
        { name: 'a.tra', byteLength: bytes.length, chunks, companions: () => [] },
        {},
        unattended(),
      );
      assert.deepEqual(
        diagnostics.map(({ range }) => range),
        [{ line: 4, column: 5, endLine: 4, endColumn: 8 }],
      );
    }
  });

  it('mirrors a symmetric matrix off its diagonal only', async () => {
    const expected = [
      [0.25, 0.75],
      [0.75, 0.25],
    ];
    for (const text of [
      `${banner('array real symmetric')}2 2\n.25\n.75\n.25`,
      `${banner('coordinate real symmetric')}2 2 3\n1 1 .25\n2 1 .75\n2 2 .25`,
    ])
      assert.deepEqual(denseOf(await modelOf('a.mtx', text)), expected);
  });

  it('takes rates as they are, and leaves out self-loops', async () => {
    for (const text of [
      'ctmc\n0 0 9\n0 1 3\n1 0 0.5',
      '2 2\n0 1 3\n1 0 0.5',
      'R = sparse(2,2);\nR(1,2)=3;\nR(2,1)=0.5;',
      DRN,
    ]) {
      const chain = await modelOf('a.tra', text);
      assert.deepEqual([chain.kind, denseOf(chain)], ['ctmc', RATES]);
    }
  });

  it('warns when it takes small values for rates', async () => {
    const { model, diagnostics } = await read('a.tra', '2 2\n0 1 0.3\n1 0 0.5');
    assert.deepEqual([model.kind, diagnostics[0].severity], ['ctmc', 'warning']);
    assert.match(diagnostics[0].message, /--kind/);
  });

  it('does not take a DTMC with a slip for a CTMC', async () => {
    assert.equal((await errorOf('a.tra', TRA.replace('.5\n1', '5\n1'))).code, 'row-sum');
  });

  it('gives a deadlock a self-loop, with a warning', async () => {
    const { model, diagnostics } = await read('a.tra', '2 1\n0 1 1');
    assert.deepEqual([denseOf(model)[1], diagnostics[0].code], [[0, 1], 'deadlock']);
  });

  const SECTIONS = {
    sta: '(x,on)\n0:(-1,true)\n1:(-1,false)\n2:(4,true)\n',
    lab: '0="init" 1="deadlock" 2="goal"\n0: 2\n2: 0 2\n',
    srew: '# Reward structure: "cost"\n# State rewards\n3 1\n1 2.5\n',
    trew: '# Reward structure "cost"\n# Transition rewards\n3 1\n1 2 4\n',
  };
  const beside = (...endings) => ({
    companions: Object.fromEntries(endings.map((ending) => [`a.${ending}`, SECTIONS[ending]])),
  });

  it('reads the files beside a .tra, and the same sections in a .pexp', async () => {
    const { sta, lab, srew, trew } = SECTIONS;
    const whole = `# Transitions (DTMC)\n${TRA}# States\n${sta}# Labels\n${lab}${srew}${trew}`;
    for (const chain of [
      await modelOf('a.tra', TRA, beside('sta', 'lab', 'srew', 'trew')),
      await modelOf('a.pexp', whole),
    ]) {
      assert.deepEqual(namesOf(chain), ['x=-1 on=true', 'x=-1 on=false', 'x=4 on=true']);
      assert.deepEqual([...chain.initial.states], [2]);
      assert.deepEqual(rewardsOf(chain), { goal: [1, 0, 1], cost: [0, 2.5 + 0.75 * 4, 0] });
    }
  });

  it('matches the rewards of a repeated pair in order, or leaves them out', async () => {
    const text = 'ctmc\n0 1 2\n0 2 1\n0 1 5\n1 0 1\n2 0 1';
    const withLines = (...lines) => read('a.tra', text, { companions: { 'a.trew': lines.join('\n') } });
    const { model } = await withLines('1 0 4', '0 1 10', '0 1 100', '1 2 7');
    assert.deepEqual(rewardsOf(model), { reward: [520, 4, 0] });
    const shared = await withLines('0 1 10', '0 2 1');
    assert.deepEqual(rewardsOf(shared.model), { reward: [71, 0, 0] });
    assert.match(shared.diagnostics[0].message, /from 0 to 1 .* given to them all/);
    const unmatched = await withLines('0 1 10', '0 2 1', '0 2 3');
    assert.deepEqual(unmatched.model.rewards, []);
    assert.match(unmatched.diagnostics[0].message, /was left out/);
  });

  it('starts where every variable is lowest, without labels', async () => {
    assert.deepEqual([...(await modelOf('a.tra', TRA, beside('sta'))).initial.states], [1]);
  });

  it("numbers several reward files, and leaves another model's alone", async () => {
    const companions = { 'a1.srew': '3 1\n0 7', 'a2.srew': '3 1\n2 8', 'a10.srew': '9 0', 'a10.tra': '' };
    assert.deepEqual(rewardsOf(await modelOf('a.tra', TRA, { companions })), {
      reward1: [7, 0, 0],
      reward2: [0, 0, 8],
    });
  });

  it("reads MRMC's labels and rewards from 1", async () => {
    const companions = { 'a.lab': '# DECLARATION\ninit x>=1\n#END\n2 init x>=1\n', 'a.rew': '2 1\n1 5\n' };
    const chain = await modelOf('a.tra', 'STATES 2\nTRANSITIONS 2\n1 2 3\n2 1 0.5', { companions });
    assert.deepEqual(
      [[...chain.initial.states], rewardsOf(chain)],
      [[1], { 'x>=1': [0, 1], reward: [5, 1] }],
    );
  });

  it('places a fault in the file beside it', async () => {
    const found = await errorOf('a.tra', TRA, { companions: { 'a.lab': '0="init"\n7: 0' } });
    assert.deepEqual([found.file, found.range.line], ['a.lab', 2]);
  });

  it('reads the labels and rewards of a DRN file, counting self-loops as moves', async () => {
    const chain = await modelOf('a.drn', DRN);
    assert.deepEqual(
      [[...chain.initial.states], rewardsOf(chain)],
      [[1], { 'out of order': [0, 1], cost: [1, 10], moves: [14, 0] }],
    );
  });

  it("warns of the transition rewards in PRISM's DRN files", async () => {
    assert.deepEqual((await read('a.drn', DRN)).diagnostics, []);
    const { diagnostics } = await read('a.drn', DRN.replace('exported', 'Exported by prism'));
    assert.match(diagnostics[0].message, /first transition alone/);
  });

  for (const [fault, name, text, code, place] of [
    ['a file cut short', 'a.tra', TRA.replace('2 0 1\n', ''), 'syntax', '3 5'],
    ['a state too high', 'a.tra', TRA.replace('2 0 1', '2 3 1'), 'out-of-range', '3'],
    ['a state 0 in MRMC', 'a.tra', 'STATES 1\nTRANSITIONS 1\n0 1 1', 'out-of-range', '0'],
    ['a decimal comma', 'a.tra', TRA.replace('0.5', '0,5'), 'bad-number', '0,5'],
    ['a fourth number', 'a.tra', '1 1\n0 0 1 1', 'syntax', '0 0 1 1'],
    ['an MDP', 'a.tra', '2 2 2\n0 0 1 1\n1 0 0 1', 'unsupported', '2 2 2'],
    ["Storm's MDP", 'a.tra', 'mdp\n0 0 0 1', 'unsupported', 'mdp'],
    ['an interval', 'a.tra', '1 1\n0 0 [0.5,1]', 'unsupported', '0 0 [0.5,1]'],
    ['a lost transition', 'a.drn', DRN.replace('0 : 4', ''), 'row-sum', 'state 0 !7.00005 [1, 0]'],
    ['a DRN MDP', 'a.drn', DRN.replace('CTMC', 'MDP'), 'unsupported', '@type: MDP'],
    ['a parametric model', 'a.drn', DRN.replace('@parameters\n', '@parameters\np q'), 'unsupported', 'p q'],
    [
      'a pattern',
      'a.mtx',
      '%%MatrixMarket matrix coordinate pattern general',
      'unsupported',
      '%%MatrixMarket matrix coordinate pattern general',
    ],
    ['an oblong', 'a.mtx', `${banner('array real general')}2 3`, 'not-square', '2 3'],
  ]) {
    it(`points at ${fault}`, async () => {
      const found = await errorOf(name, text);
      assert.deepEqual([found.code, textAt(text, found.range)], [code, place]);
    });
  }
});
