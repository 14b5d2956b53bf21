import { Refusal } from '../core/diagnostics';
import { flagName, parseOptions } from '../core/methods/option';
import type { Report, ReportSet } from '../core/report/report';
import { reportsOf } from '../core/report/status';
import { runOnSlurm } from '../runtime/cluster/slurm-job';
import { hasAnswer, perform, runInThreads, type Watcher } from '../runtime/jobs';
import { parseShard, type Part } from '../runtime/shards/part';
import { CLUSTER_OPTIONS } from './options';

export interface Invocation {
  command: string;
  operands: string[];
  options: Record<string, unknown>;
}

/** Does what the command line asks: here, as one shard, or on a cluster. */
export async function dispatch(
  invocation: Invocation,
  watcher: Watcher,
  say: (line: string) => void,
): Promise<Report | ReportSet | Part> {
  const { command, operands } = invocation;
  const { shard, cluster, shards, partsDir, sbatch, ...options } = invocation.options;
  if (command === 'merge') return perform('merge', { parts: operands, options }, watcher, hasAnswer);
  if (command === 'check' && operands.length > 1) return checkEach(operands, options, watcher);
  if (command === 'convert') options.out = operands[1];

  const job = { command, file: { path: operands[0] }, options };
  const settings = parseOptions(CLUSTER_OPTIONS, { shards, partsDir, sbatch });
  if (parseOptions(CLUSTER_OPTIONS, { cluster }).cluster) {
    if (shard !== undefined)
      throw new Refusal(
        'usage',
        '--cluster runs every shard itself. Leave out --shard, and set their number with --shards.',
      );
    return runOnSlurm(job, { ...settings, program: __filename }, watcher, say);
  }
  const [stray] = Object.keys(settings);
  if (stray) throw new Refusal('usage', `--${flagName(stray)} applies only with --cluster slurm.`);
  if (shard === undefined) return runInThreads(job, watcher);
  if (options.csv !== undefined)
    throw new Refusal('usage', 'One shard has no result table. Give --csv to merge.');
  return perform('shard', { ...job, shard: parseShard(String(shard)) }, watcher);
}

async function checkEach(
  paths: string[],
  options: Record<string, unknown>,
  watcher: Watcher,
): Promise<ReportSet> {
  const reports = [];
  for (const path of paths) {
    const result = await runInThreads({ command: 'check', file: { path }, options }, watcher);
    reports.push(...reportsOf(result).map((report) => ({ ...report, file: path })));
  }
  return { format: 1, reports };
}
