import assert from 'node:assert/strict';
import { requireOneClosedClass } from '../../../core/checks/classes';
import { structureOf } from '../../../core/checks/structure';
import { assertClose, codesOf, example, run } from '../../support/run';
import { birthDeath, chainOf, matrixChain } from '../../support/solving';

const severities = ({ diagnostics }, wanted) =>
  diagnostics.filter(({ code }) => code === wanted).map(({ severity }) => severity);

describe('the structure of a chain', () => {
  it('gives the Doeblin coefficient and its bound', async () => {
    const report = await run('check', example('weather'));
    const { irreducible, period, closedClasses, doeblin, doeblinBound } = report.structure;
    assert.deepEqual([irreducible, period, closedClasses, doeblin, doeblinBound], [true, 1, 1, 0.25, 4]);
    assert.deepEqual(severities(report, 'doeblin'), ['info']);
  });

  it('uniformises a CTMC for it', () => {
    // At rate 4 the rows are [3/4, 1/4] and [1, 0].
    assertClose(
      structureOf(
        matrixChain('ctmc', [
          [0, 1],
          [4, 0],
        ]),
      ).doeblin,
      0.75,
    );
  });

  it('warns of a period, which a CTMC never has', async () => {
    const cycle = 'a -> b : 1\nb -> c : 1\nc -> a : 1';
    const report = await run('check', `dtmc\n${cycle}`);
    assert.deepEqual([report.structure.period, report.structure.doeblinBound], [3, undefined]);
    assert.deepEqual(severities(report, 'periodic'), ['warning']);
    assert.deepEqual(severities(await run('check', `ctmc\n${cycle}`), 'periodic'), []);
  });

  it('informs of one closed class, and warns of several by name', async () => {
    assert.deepEqual(severities(await run('check', 'ctmc\nnew -> dead : 1'), 'reducible'), ['info']);
    const report = await run('check', 'ctmc\nnew -> dead : 1\nnew -> a : 1\na -> b : 1\nb -> a : 1');
    assert.deepEqual(severities(report, 'reducible'), ['warning']);
    assert.match(
      report.diagnostics.find(({ code }) => code === 'reducible').message,
      /absorbing state dead; \{a, b\}.*Transient: new/,
    );
  });

  it('hands over the only closed class, or refuses', () => {
    assert.deepEqual(
      [
        ...requireOneClosedClass(
          matrixChain('ctmc', [
            [0, 1, 0],
            [0, 0, 1],
            [0, 1, 0],
          ]),
        ),
      ],
      [1, 2],
    );
    assert.throws(
      () =>
        requireOneClosedClass(
          matrixChain('ctmc', [
            [0, 0],
            [0, 0],
          ]),
        ),
      /2 closed classes/,
    );
  });

  it('tells reversible and bistochastic chains from others', () => {
    const traits = (chain) => [structureOf(chain).reversible, structureOf(chain).bistochastic];
    const ring = (forward) =>
      chainOf('dtmc', 5, (state, add) => [add((state + 1) % 5, forward), add((state + 4) % 5, 1 - forward)]);
    assert.deepEqual(traits(ring(0.5)), [true, true]);
    assert.deepEqual(traits(ring(0.500001)), [false, true]);
    assert.deepEqual(
      traits(
        birthDeath(
          5000,
          () => 1,
          () => 1000,
        ),
      ),
      [true, false],
    );
  });

  it('searches a cycle of a million states without recursion', () => {
    const size = 1e6;
    const rowStart = new Uint32Array(size + 1).map((_, state) => state);
    const target = rowStart.slice(1).map((next) => next % size);
    const { irreducible, period } = structureOf({
      kind: 'dtmc',
      size,
      rowStart,
      target,
      value: new Float64Array(size).fill(1),
    });
    assert.deepEqual([irreducible, period], [true, size]);
  });

  it('draws a small chain as a graph whose nodes lead to the source', async () => {
    const { nodes, edges } = (await run('check', example('weather'))).structure.pictures.graph;
    assert.deepEqual(
      nodes.map(({ state, probability }) => [state, probability]),
      [
        ['sun', 0.32143],
        ['cloud', 0.35714],
        ['rain', 0.32143],
      ],
    );
    assert.match(example('weather').split('\n')[nodes[2].range.line - 1], /rain/);
    assert.equal(edges.length, 7);
  });

  it('draws a larger one as a heat map of row means', async () => {
    const { bins, statesPerBin, values } = (await run('check', example('ising'))).structure.pictures.heatMap;
    assert.equal(bins, Math.ceil(512 / statesPerBin));
    assertClose(
      values.reduce((a, b) => a + b),
      bins,
      1e-4,
    );
  });

  it('says so when a model is too large to list', async () => {
    const report = await run('check', example('open-queue'), { limit: 'states=1000' });
    assert.deepEqual([report.structure, codesOf(report)], [undefined, ['not-explored']]);
  });
});
