import assert from 'node:assert/strict';
import { certify } from '../../../core/methods/solve/iteration/certificate';
import { feederTree, heaviestTree } from '../../../core/methods/solve/iteration/flow-tree';
import { jumpChainOf } from '../../../core/methods/solve/iteration/jump-chain';
import { Workspace } from '../../../core/methods/solve/iteration/level';
import { systemOf } from '../../../core/methods/solve/linear/system';
import { keyFromSeed } from '../../../core/random/key';
import { Stream } from '../../../core/random/stream';
import { chainOf, eachNeighbour, newSolver } from '../../support/solving';

const SIZE = 400;

/** The bound proved for the true law, after each state's probability is multiplied by `distortion`. */
function provedError(link, distortion, treeOf = heaviestTree) {
  const stream = new Stream(keyFromSeed('certificate'));
  const isLeft = (cell) => cell % 20 < 10;
  const moves = (cell, add) =>
    eachNeighbour([20, 20], cell, (to) =>
      add(to, (0.5 + stream.uniform()) * (isLeft(cell) === isLeft(to) ? 1 : link)),
    );
  const system = systemOf(chainOf('ctmc', SIZE, moves));
  const law = newSolver().stationary(system);
  const chain = jumpChainOf(system, new Workspace());
  chain.order.forEach(
    (state, index) =>
      (chain.visits[index] = law[state] * system.outflow[state] * distortion(state, isLeft(state))),
  );
  return certify(chain, treeOf(chain, 0)).relativeError;
}

describe('the proof of accuracy', () => {
  for (const link of [1, 1e-11, 1e-60]) {
    it(`accepts the true law of halves joined by rates near ${link}`, () => {
      assert.ok(provedError(link, () => 1) < 1e-10);
    });

    it('rejects one whose halves are each in balance but wrongly weighed', () => {
      for (const treeOf of [feederTree, undefined])
        assert.ok(provedError(link, (_, isLeft) => (isLeft ? 1 + 1e-5 : 1), treeOf) >= 1e-5);
    });

    it('rejects one that is wrong in a single state', () => {
      for (const wrong of [0, 9, 210, SIZE - 1])
        assert.ok(provedError(link, (state) => (state === wrong ? 1 + 1e-7 : 1)) >= 1e-7);
    });
  }
});
