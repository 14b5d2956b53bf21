import './warm-up';
import { basename, join } from 'node:path';
import { Command, CommanderError, Option } from 'commander';
import { error, Refusal } from '../core/diagnostics';
import { helpOf, usageOf } from '../core/methods/option';
import { failureReport, reporting } from '../core/report/failure';
import { exitStatus, reportsOf } from '../core/report/status';
import { description, version } from '../package.json';
import { reportPage } from '../runtime/html';
import { hasAnswer } from '../runtime/jobs';
import { checkWritable, writeAtomically } from '../runtime/outputs';
import { dispatch, type Invocation } from './dispatch';
import { SUBCOMMANDS } from './options';
import { present } from './present';
import { ProgressBar } from './progress-bar';
import { printable } from './terminal';

const INTERRUPTED = 130;
/** How long further signals are ignored, since npm and npx pass on a second copy of each. */
const TIDYING_MS = 2000;

/** An exact answer holds for any seed and confidence, so a script may give these to every method. */
const ALWAYS_ACCEPTED = ['seed', 'confidence'];

function buildProgram(): Command {
  const program = new Command('markov').description(description).version(version).exitOverride();
  // Usage errors are printed as diagnostics, and as JSON where that was asked for.
  program.configureOutput({ outputError: () => undefined });
  for (const { name, operands, summary, options } of SUBCOMMANDS) {
    const command = program.command(`${name} ${operands}`).description(summary);
    for (const [key, option] of Object.entries(options)) {
      const flag = new Option(usageOf(key, option).replace(/ (.*)/, ' <$1>'), helpOf(option));
      command.addOption(
        option.type === 'list'
          ? flag.argParser((value, earlier?: string[]) => [...(earlier ?? []), value])
          : flag,
      );
    }
    // Only an exact answer meets any precision.
    const accepted = name === 'solve' ? [...ALWAYS_ACCEPTED, 'precision'] : ALWAYS_ACCEPTED;
    const unused = accepted.filter((key) => !(key in options) && name !== 'merge');
    for (const key of unused) command.addOption(new Option(`--${key} <VALUE>`).hideHelp());
    command.action(() => {
      const given = Object.entries(command.opts()).filter(([key]) => !unused.includes(key));
      return execute({ command: name, operands: command.args, options: Object.fromEntries(given) });
    });
  }
  program
    .command('lsp')
    .description('the language server, for other editors')
    .option('--stdio', 'talk over standard input and output (the default)')
    .allowUnknownOption()
    .allowExcessArguments()
    .action(async () => {
      if (!process.argv.includes('--stdio')) process.argv.push('--stdio');
      const { pathToFileURL } = await import('node:url');
      await import(pathToFileURL(join(__dirname, 'server.js')).href);
    });
  return program;
}

/** Its reason is the name of the signal. */
function abortOnSignals(): AbortSignal {
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(name, () => {
      controller.abort(name);
      // A thread that waits for a pipe cannot be ended, so a later Ctrl-C must be able to end the process.
      setTimeout(() => process.removeAllListeners(name), TIDYING_MS).unref();
    });
  }
  return controller.signal;
}

function outputPaths(command: string, options: Invocation['options']): string[] {
  const table = SUBCOMMANDS.find(({ name }) => name === command)?.options ?? {};
  return Object.entries(options).flatMap(([key, path]) =>
    table[key]?.type === 'output' ? String(path) : [],
  );
}

async function execute({
  command,
  operands,
  options: { json, html, ...options },
}: Invocation): Promise<void> {
  const interruption = abortOnSignals();
  const bar = new ProgressBar();
  const say = (line: string): void => {
    bar.clear();
    process.stderr.write(`${printable(line)}\n`);
  };
  const file = command === 'merge' ? 'merge' : operands[0];
  try {
    const result = await reporting(command, async () => {
      if (html !== undefined && options.shard !== undefined)
        throw new Refusal('usage', 'One shard has no page. Give --html to merge.');
      if (html !== undefined) checkWritable(String(html), operands, outputPaths(command, options));
      const outcome = await dispatch(
        { command, operands, options },
        { signal: interruption, onProgress: bar.update },
        say,
      );
      if (html !== undefined && !('shard' in outcome) && hasAnswer(outcome)) {
        writeAtomically(String(html), reportPage(basename(file), reportsOf(outcome)));
      }
      return outcome;
    }).finally(() => bar.clear());
    if ('shard' in result) {
      process.stdout.write(`${JSON.stringify(result)}\n`);
    } else {
      present(file, result, json === true);
      process.exitCode = exitStatus(result);
    }
  } catch (thrown) {
    if (!interruption.aborted) throw thrown;
    present(
      file,
      failureReport(command, [
        error('interrupted', 'Interrupted before there was an answer. No output file was changed.'),
      ]),
      json === true,
    );
    process.exitCode = INTERRUPTED;
  }
}

function fail(thrown: unknown): void {
  const isUsage = thrown instanceof CommanderError;
  if (isUsage && thrown.exitCode === 0) return;
  process.exitCode = isUsage ? 2 : 1;
  if (isUsage && thrown.code === 'commander.help') return;
  const message = (thrown as Error).message.replace(/^error: /, '').replaceAll('\n', ' ');
  const [command = ''] = process.argv.slice(2);
  const isKnown = SUBCOMMANDS.some(({ name }) => name === command);
  const diagnostic = isUsage
    ? error('usage', `${message.replace(/\.$/, '')}; see markov ${isKnown ? `${command} ` : ''}--help.`)
    : error('internal', message);
  present('markov', failureReport(command, [diagnostic]), process.argv.includes('--json'));
}

// A reader that has seen enough, such as `head`, is not an error.
process.stdout.on('error', (thrown: NodeJS.ErrnoException) => {
  if (thrown.code !== 'EPIPE')
    process.stderr.write(`markov: error file: Cannot write the output: ${thrown.message}.\n`);
  process.exit(thrown.code === 'EPIPE' ? process.exitCode : 1);
});
buildProgram().parseAsync().catch(fail);
