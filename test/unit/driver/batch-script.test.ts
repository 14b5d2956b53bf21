import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { asRanges, batchScript } from '../../../runtime/cluster/slurm';
import { scratchFolder } from '../../support/cli';

describe('the batch script', () => {
  const folder = scratchFolder();

  it('passes hostile paths and values through as text', () => {
    const hostile = `a'b "c" $(echo x) \`echo y\` $HOME \\ ;\n#SBATCH --wrap=z`;
    const place = folder.at(hostile);
    mkdirSync(place);
    const echo = folder.write('echo.js', 'console.log(JSON.stringify(process.argv.slice(2)))');
    const script = folder.write('shard.sh', batchScript(place, [process.execPath, echo, hostile], 4));
    execFileSync('sh', [script], {
      env: { ...process.env, SLURM_ARRAY_TASK_ID: '2', SLURM_JOB_ID: '9', SLURM_CPUS_PER_TASK: '3' },
    });
    assert.deepEqual(JSON.parse(readFileSync(join(place, 'part-2.json'), 'utf8')), [
      hostile,
      '--threads',
      '3',
      '--shard',
      '2/4',
    ]);
  });

  it('writes task numbers as ranges', () => {
    assert.equal(asRanges([1, 2, 3, 5, 7, 8]), '1-3,5,7-8');
  });
});
