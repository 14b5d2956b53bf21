import assert from 'node:assert/strict';
import { assertClose } from '../../support/run';
import { birthDeath, chainOf, eachNeighbour, isRefusal, solveChain } from '../../support/solving';

/** The law is in proportion to 10^-state. */
const queue = (size, rewards) =>
  birthDeath(
    size,
    () => 1,
    () => 10,
    rewards,
  );

describe('the means of rewards', () => {
  it('count a probability near 1e-300 that carries a huge reward', () => {
    assertClose(solveChain(queue(301, { growth: (state) => 10 ** state })).rewards[0].value, 0.9 * 301);
  });

  it('are refused when probabilities too small for a double may decide them', () => {
    for (const penalty of [1e308, Infinity]) {
      const chain = queue(400, { penalty: (state) => (state > 330 ? penalty : 0) });
      assert.throws(() => solveChain(chain), isRefusal('no-convergence'));
    }
  });

  it('are refused when iteration leaves out the states that carry them', () => {
    const moves = (cell, add) =>
      eachNeighbour([70, 6, 6], cell, (to, axis, step) => add(to, axis === 0 && step > 0 ? 1e-4 : 1));
    const chain = chainOf('ctmc', 70 * 36, moves, { growth: (cell) => 1e4 ** (cell % 70) });
    assertClose(solveChain(chain).rewards[0].value, 70 * (1 - 1e-4));
    assert.throws(() => solveChain(chain, {}, { solverEntries: 1000 }), /The reward 'growth' is so large/);
  });

  it('ignore an infinite reward in a transient state', () => {
    const chain = birthDeath(
      3,
      () => 1,
      () => 0,
      { inverse: (state) => 1 / state },
    );
    assert.equal(solveChain(chain).rewards[0].value, 0.5);
  });

  it('carry a warning when their terms cancel down to the error of iteration', () => {
    const moves = (cell, add) => eachNeighbour([8, 8, 8], cell, (to) => add(to, 1));
    const chain = chainOf('ctmc', 512, moves, {
      offset: (cell) => (cell % 8) - 3.5,
      level: (cell) => cell % 8,
    });
    const { diagnostics } = solveChain(chain, {}, { solverEntries: 1000 });
    assert.deepEqual(
      diagnostics.map(({ code }) => code),
      ['cancellation'],
    );
    assert.match(diagnostics[0].message, /'offset'/);
  });
});
