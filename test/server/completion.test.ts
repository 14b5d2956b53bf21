import assert from 'node:assert/strict';
import { withServer } from './client';

const LISTED = 'ctmc\nparam lambda = 1\nup -> "worn out" : lambda\nreward ok = state == up\n';
const EVENTS = 'ctmc\nparam cap = 3\nvar q[2] : 0..cap\nlet load(k) = q[k]\n';

describe('server: completion', () => {
  const session = withServer();

  /** [text, labels that are offered, labels that are not] */
  const CASES = [
    ['‸', ['dtmc', 'ctmc', 'source'], ['param']],
    [`${LISTED}‸`, ['up', 'param', 'initial'], ['event', 'context', 'dtmc', 'lambda']],
    [`${EVENTS}ev‸`, ['event', 'var', 'constraint'], ['matrix', 'target']],
    [`${LISTED}up -> ‸`, ['up', '"worn out"'], ['lambda', 'param']],
    [`${LISTED}up -> up : 2 * ‸`, ['lambda', 'exp', 'rest'], ['up', 'state', 'chance']],
    [`${LISTED}reward r = st‸`, ['state', 'lambda'], ['rest', 'past']],
    [`${LISTED}reward r = state in {up, ‸`, ['"worn out"'], []],
    [`${LISTED}reward r = { ‸`, ['up'], ['lambda']],
    [`${LISTED}initial ‸`, ['up'], ['lambda']],
    [`${LISTED}param ‸`, [], ['lambda', 'up']],
    [`${LISTED}# la‸`, [], ['lambda', 'param']],
    [`${EVENTS}var b : ‸`, ['bool', 'cap'], ['q']],
    [`${EVENTS}event e ‸`, ['rate', 'when'], ['weight']],
    [`${EVENTS}event e(i in 0..1) rate ‸`, ['i', 'cap', 'load'], ['k']],
    [`${EVENTS}event e(i in 0..1) rate 1 {\n let d = 1\n q[i] = ‸\n let z = 2`, ['d', 'i', 'pick'], ['z']],
    [`${EVENTS}event e rate 1 { ‸ }`, ['q', 'if', 'for'], ['cap']],
    [`${EVENTS}reward r = sum(q[‸] for j in 0..1)`, ['j'], ['chance']],
    ['source\nalphabet a, b\ncontext a ‸', ['a', 'b'], []],
    [`${LISTED}run ‸`, ['solve', 'perfect'], ['fit', 'samples']],
    [`${LISTED}run perfect seed=1 ‸`, ['samples', 'stop-on'], ['seed', 'steps', 'csv']],
    [`${LISTED}run perfect coupling=a‸`, ['alias', 'auto'], ['samples']],
    [`${LISTED}run solve until=‸`, ['ok', 'up'], ['lambda']],
    [`${LISTED}run solve sweep=‸`, ['lambda'], ['ok']],
  ];
  for (const [text, offered, withheld] of CASES) {
    it(`at ${text.split('\n').find((line) => line.includes('‸'))}`, async () => {
      const labels = (await session.client.open(text).ask('completion')).map(({ label }) => label);
      assert.deepEqual(
        [...offered, ...withheld].filter((label) => labels.includes(label)),
        offered,
        labels.join(),
      );
    });
  }

  for (const [typed, label, line] of [
    ['initial "wo‸"', '"worn out"', 'initial "worn out"'],
    ['initial "‸"', '"worn out"', 'initial "worn out"'],
    ['up -> up : 1+lam‸', 'lambda', 'up -> up : 1+lambda'],
    ['run simulate burn-i‸', 'burn-in', 'run simulate burn-in='],
  ]) {
    it(`completes ${typed}`, async () => {
      const file = session.client.open(LISTED + typed);
      const { textEdit } = (await file.ask('completion')).find((item) => item.label === label);
      assert.equal(file.apply([textEdit]), LISTED + line);
    });
  }

  it('shows the signature of the call in hand', async () => {
    const file = session.client.open(`${EVENTS}let f(a, b) = a\nreward r = f(max(1, 2), q[‸`);
    const { signatures, activeParameter } = await file.ask('signatureHelp');
    assert.deepEqual([signatures[0].label, activeParameter], ['f(a, b)', 1]);
  });
});
