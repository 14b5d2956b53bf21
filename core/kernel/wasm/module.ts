import { Refusal } from '../../diagnostics';
import { Body, type Local } from './body';
import { type Code, type FlatCode, flatten, identifier, link, sized, unsigned, vector } from './code';
import { type Heap, MAXIMUM_PAGES } from './heap';
import { coerce, type Operand, type Value, type ValueType } from './values';

type Parameters = Record<string, ValueType>;
type Result = ValueType | undefined;

/** Calls a function of the module. With no result it gives code, for `Body.emit`. */
export type Callable<P extends Parameters, R extends Result> = (args: {
  [K in keyof P]: Operand<InstanceType<P[K]>>;
}) => R extends ValueType ? InstanceType<R> : Code;

/** How the engine says that a module has too many functions, or a function too much code or too many locals. */
const TOO_LARGE = /maximum function size|exceeds internal limit|too large/;

interface Entry {
  name: string;
  signature: Code;
  index: number;
}

/**
 * Builds a module over one shared heap.
 *
 * ```ts
 * const builder = new ModuleBuilder();
 * builder.define('total', { values: I32, count: I32 }, F64, (f, { values, count }) => {
 *   const sum = f.declare(F64);
 *   f.for(0, count, (i) => f.set(sum, sum.add(F64.load(values.add(i.shl(3))))));
 *   f.return(sum);
 * });
 * const { total } = instantiate<{ total(values: number, count: number): number }>(builder.compile(), heap);
 * ```
 *
 * The engine starts with quick, slow code and switches to optimised code only between calls, so a
 * hot loop should return to its caller every few milliseconds.
 */
export class ModuleBuilder {
  private readonly imports: Entry[] = [];
  private readonly functions: (Entry & { code: FlatCode })[] = [];

  /** A host function, supplied to `instantiate` under the same name. */
  import<P extends Parameters, R extends Result>(name: string, parameters: P, result: R): Callable<P, R> {
    const entry = { name, signature: signatureOf(parameters, result), index: 0 };
    this.imports.push(entry);
    return callable(entry, parameters, result);
  }

  /** Defines and exports a function; JavaScript passes its arguments in the order of `parameters`. */
  define<P extends Parameters, R extends Result>(
    name: string,
    parameters: P,
    result: R,
    build: (body: Body, args: { [K in keyof P]: Local<InstanceType<P[K]>> }) => void,
  ): Callable<P, R> {
    const locals = Object.entries(parameters).map(([key, type], index) => [key, Body.parameter(type, index)]);
    const body = new Body(locals.length);
    build(body, Object.fromEntries(locals));
    // Flattened at once: the tree of a large model would take a hundred times the memory.
    const code = flatten(body.encode(!!result));
    const entry = { name, signature: signatureOf(parameters, result), index: 0, code };
    this.functions.push(entry);
    return callable(entry, parameters, result);
  }

  /** The result can be sent to other threads, which then share its optimised code. */
  compile(): WebAssembly.Module {
    const { imports, functions } = this;
    const entries = [...imports, ...functions];
    entries.forEach((entry, index) => (entry.index = index));
    const sharedMemory = [identifier('host'), identifier('memory'), 0x02, 0x03, 1, unsigned(MAXIMUM_PAGES)];
    const section = (id: number, items: Code[]): Code => [id, sized(vector(items))];
    const names = entries.map(({ name, index }) => [unsigned(index), identifier(name)]);
    const { bytes } = flatten([
      [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
      section(
        1,
        entries.map(({ signature }) => signature),
      ),
      section(2, [
        sharedMemory,
        ...imports.map(({ name, index }) => [identifier('host'), identifier(name), 0, unsigned(index)]),
      ]),
      section(
        3,
        functions.map(({ index }) => unsigned(index)),
      ),
      section(
        7,
        functions.map(({ name, index }) => [identifier(name), 0, unsigned(index)]),
      ),
      section(
        10,
        functions.map(({ code }) => [unsigned(code.bytes.length), link(code)]),
      ),
      // Names, for profiles.
      [0, sized([identifier('name'), section(1, names)])],
    ]);
    try {
      return new WebAssembly.Module(bytes);
    } catch (thrown) {
      if (!(thrown instanceof WebAssembly.CompileError) || !TOO_LARGE.test(thrown.message)) throw thrown;
      throw new Refusal(
        'limit',
        'The model is too large to compile. Write repeated events with indices, and long formulas with sum or any.',
      );
    }
  }
}

export function instantiate<Exports>(
  module: WebAssembly.Module,
  heap: Heap,
  imports: WebAssembly.ModuleImports = {},
): Exports {
  return new WebAssembly.Instance(module, { host: { ...imports, memory: heap } }).exports as Exports;
}

function signatureOf(parameters: Parameters, result: Result): Code {
  return [0x60, vector(Object.values(parameters).map((type) => type.id)), vector(result ? [result.id] : [])];
}

function callable<P extends Parameters, R extends Result>(
  entry: Entry,
  parameters: P,
  result: R,
): Callable<P, R> {
  return ((args: Record<string, Value | number | bigint>) => {
    const values = Object.entries(parameters).map(([key, type]) => coerce(type, args[key]).code);
    const code = [values, 0x10, { indexOf: entry }];
    return result ? new result(code) : code;
  }) as unknown as Callable<P, R>;
}
