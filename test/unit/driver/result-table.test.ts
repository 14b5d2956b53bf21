import assert from 'node:assert/strict';
import { parse } from 'csv-parse/sync';
import { assertClose, attempt } from '../../support/run';

async function tableOf(command, text) {
  const { files } = await attempt(command, text, { csv: 'out' });
  const rows = parse(files.get('out'), { columns: true });
  return (quantity, name) =>
    Number(rows.find((row) => row.quantity === quantity && row.name === name)?.value);
}

const FLIP = 'dtmc\nmatrix {\n  a: 0.9 0.1\n  b: 0.3 0.7\n}\n';
const FAIR_RUIN = `dtmc
one -> broke : 1/2
one -> two : 1/2
two -> one : 1/2
two -> rich : 1/2
broke -> broke : 1
rich -> rich : 1
`;

describe('the result table', () => {
  it('holds the structure that check finds', async () => {
    const value = await tableOf('check', FLIP);
    assertClose(value('structure', 'doeblin'), 0.3 + 0.1);
    assert.equal(value('structure', 'irreducible'), 1);
    assert.equal(value('structure', 'bistochastic'), 0);
  });

  it('holds return times and mixing', async () => {
    const value = await tableOf('solve', FLIP);
    assertClose(value('return-time', 'b'), 4);
    assertClose(value('mixing', 'secondEigenvalue'), 1 - 0.1 - 0.3);
  });

  it("holds the gambler's ruin: i / N to win, after i (N - i) steps", async () => {
    const value = await tableOf('solve', FAIR_RUIN);
    assertClose(value('class', 'rich'), 1 / 3);
    assertClose(value('absorption', 'time'), 2);
    assertClose(value('absorption-probability', 'two -> rich'), 2 / 3);
    assertClose(value('absorption-probability', 'two -> broke'), 1 / 3);
    assertClose(value('visits', 'one'), 4 / 3);
  });
});
