import type { MethodDescription } from '../core/methods/method';
import type { OptionTable } from '../core/methods/option';
import { DRIVER_OPTIONS } from '../core/methods/shared-options';
import { METHODS, optionsOf, RUN_OPTIONS } from '../core/methods/table';

/** A subcommand that ends in a report. */
interface Subcommand {
  name: string;
  /** In Commander's notation. */
  operands: string;
  summary: string;
  options: OptionTable;
}

export const PRESENTATION_OPTIONS = {
  json: { type: 'flag', help: 'print one JSON object' },
  html: { type: 'output', help: 'write the panel as one self-contained page' },
} as const satisfies OptionTable;

export const CLUSTER_OPTIONS = {
  shard: { type: 'text', placeholder: 'I/N', help: 'print part I of N of the job as JSON, for merge' },
  cluster: { type: 'choice', choices: ['slurm'], help: 'run the job as shards on a cluster' },
  shards: { type: 'count', help: 'with --cluster: how many shards (default: 16)' },
  partsDir: {
    type: 'text',
    placeholder: 'DIR',
    help: 'with --cluster: a folder that all nodes see (default: markov-parts)',
  },
  sbatch: {
    type: 'list',
    placeholder: 'FLAG',
    help: 'with --cluster: a flag for sbatch, as in --sbatch=--time=30 (repeatable)',
  },
} as const satisfies OptionTable;

function subcommandOf(method: MethodDescription): Subcommand {
  const { name, summary } = method;
  const { out, ...withoutOut } = optionsOf(method);
  const options = name === 'convert' ? withoutOut : { ...(out && { out }), ...withoutOut };
  const operands = name === 'check' ? '<FILE...>' : name === 'convert' ? '<FILE> <OUT>' : '<FILE>';
  const samples = 'precision' in method.options;
  return {
    name,
    operands,
    summary,
    options: { ...options, ...PRESENTATION_OPTIONS, ...(samples && CLUSTER_OPTIONS) },
  };
}

/** The files that sampling methods write, which for a sharded job only `merge` can. */
const MERGE_OPTIONS = Object.fromEntries(
  METHODS.filter((method) => 'precision' in method.options)
    .flatMap((method) => Object.entries(optionsOf(method)))
    .filter(([, option]) => option.type === 'output'),
);

export const SUBCOMMANDS: readonly Subcommand[] = [
  ...METHODS.map(subcommandOf),
  {
    name: 'run',
    operands: '<FILE>',
    summary: "the file's run lines",
    options: { ...RUN_OPTIONS, ...PRESENTATION_OPTIONS },
  },
  {
    name: 'merge',
    operands: '<PART...>',
    summary: 'join the parts of a sharded job',
    options: { ...MERGE_OPTIONS, top: DRIVER_OPTIONS.top, ...PRESENTATION_OPTIONS },
  },
];
