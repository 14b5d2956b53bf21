import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { delimiter } from 'node:path';
import { markovJson, scratchFolder, startMarkov, until, withoutTiming } from '../support/cli';
import { example } from '../support/run';

// Stand-ins for Slurm's commands keep shards waiting for as long as a test needs; test/cluster has the real ones.
const STAND_INS = {
  sbatch: 'for last; do :; done; echo "$last" >>submitted; echo 7',
  squeue: 'echo 7 1 PENDING; echo 7 2 PENDING',
  scancel: 'echo "$@" >cancelled',
};

if (process.platform !== 'win32')
  describe('--cluster slurm, while the shards wait in the queue', () => {
    const folder = scratchFolder();
    const started = [];
    afterEach(() => started.splice(0).forEach(({ child }) => child.kill()));
    const job = () => ['perfect', folder.at('m.markov'), '--samples', '1000', '--seed', '1'];
    const submitted = () => readFileSync(folder.at('submitted'), 'utf8').trim().split('\n');

    async function start(awaited) {
      for (const [name, script] of Object.entries(STAND_INS))
        chmodSync(folder.write(name, `#!/bin/sh\n${script}\n`), 0o755);
      folder.write('m.markov', example('weather'));
      const env = { ...process.env, PATH: `${folder.path}${delimiter}${process.env.PATH}` };
      const run = startMarkov([...job(), '--cluster', 'slurm', '--shards', '2', '--json'], {
        cwd: folder.path,
        env,
      });
      started.push(run);
      await until(awaited, () => run.output.stderr.includes(awaited));
      return run;
    }

    function runShards() {
      for (const task of ['1', '2'])
        execFileSync('sh', [submitted()[0]], {
          env: { ...process.env, SLURM_ARRAY_TASK_ID: task, SLURM_JOB_ID: task },
        });
    }

    it('answers for the model as it was submitted, though it is edited', async () => {
      const { ended, output } = await start('Submitted');
      const expected = markovJson(job());
      folder.write('m.markov', example('generator'));
      runShards();
      assert.equal(await ended, 0, output.stderr);
      assert.deepEqual(withoutTiming(output.stdout), expected);
    });

    it('leaves them queued when the terminal hangs up, adopts them again, and cancels them on Ctrl-C', async () => {
      const first = await start('Submitted');
      first.child.kill('SIGHUP');
      assert.deepEqual([await first.ended, existsSync(folder.at('cancelled'))], [130, false]);

      const second = await start('parts found');
      second.child.kill('SIGINT');
      assert.deepEqual([await second.ended, submitted().length], [130, 1]);
      assert.match(readFileSync(folder.at('cancelled'), 'utf8'), / 7$/m);
    });
  });
