import assert from 'node:assert/strict';
import { existsSync, readdirSync } from 'node:fs';
import { markov, markovJson, scratchFolder, startMarkov, until, withoutTiming } from '../support/cli';
import { example } from '../support/run';
import { startSlurm } from './local-slurm';

describe('--cluster slurm, on a real Slurm', function () {
  this.timeout(300_000);
  const folder = scratchFolder();
  let slurm;
  before(async () => (slurm = await startSlurm()));
  after(() => slurm?.stop());

  const job = () => [
    'simulate',
    folder.write(`it's a $(model).markov`, example('weather')),
    '--runs',
    '96',
    '--steps',
    '2e7',
  ];
  const onCluster = (args) =>
    startMarkov([...args, '--cluster', 'slurm', '--shards', '6', '--json'], {
      cwd: folder.path,
      env: slurm.env,
    });
  const parts = () =>
    existsSync(folder.at('markov-parts'))
      ? readdirSync(folder.at('markov-parts'), { recursive: true }).filter((name) =>
          /part-\d+\.json$/.test(name),
        )
      : [];

  it('gives the unsharded report, though a shard is killed on the way', async () => {
    const args = [...job(), '--seed', `"1" $(id)`];
    const { ended, output } = onCluster(args);
    const victim = await until('a running shard', () => slurm.queue('--states=RUNNING')[0]);
    slurm.call('scancel', '--signal=KILL', '--full', victim);
    assert.equal(await ended, 0, output.stderr);
    assert.match(output.stderr, new RegExp(`Resubmitted lost shard ${victim.split('_')[1]} `));
    assert.deepEqual(withoutTiming(output.stdout), markovJson(args));
    assert.ok(!existsSync(folder.at('markov-parts')));
  });

  it('cancels the array on Ctrl-C, and resumes from the parts written, with the seed it drew', async () => {
    const first = onCluster(job());
    await until('a part', () => parts().length > 0);
    first.child.kill('SIGINT');
    assert.equal(await first.ended, 130);
    await until('the queue to empty', () => slurm.queue().length === 0);
    const kept = parts().length;
    assert.ok(kept < 6, 'the shards went on after Ctrl-C');

    const second = onCluster(job());
    assert.equal(await second.ended, 0, second.output.stderr);
    assert.match(second.output.stderr, new RegExp(`${kept} of 6 parts found[^]*Submitted shards? [2-6]`));
    const seed = /Seed (\d+)/.exec(first.output.stderr)[1];
    assert.deepEqual(withoutTiming(second.output.stdout), markovJson([...job(), '--seed', seed]));
  });

  it("gives up on a shard that keeps failing, and passes on Slurm's refusals", async () => {
    const broken = onCluster([...job(), '--sbatch=--export=ALL,NODE_OPTIONS=--no-such-flag']);
    assert.equal(await broken.ended, 1);
    assert.match(broken.output.stderr, /error cluster: Shard \d\/6 failed 3 times.*no-such-flag/);

    const refused = onCluster([...job(), '--sbatch=--partition=nowhere']);
    assert.equal(await refused.ended, 1);
    assert.match(refused.output.stderr, /error cluster: sbatch failed: .*partition/);
  });

  it('submits nothing for a model with errors', () => {
    const args = ['perfect', folder.write('bad.markov', 'dtmc\na -> a : 1.5'), '--cluster', 'slurm'];
    assert.match(markov(args, { cwd: folder.path, env: slurm.env }).stderr, /^\S+ error row-sum: [^\n]*\n$/);
  });
});
