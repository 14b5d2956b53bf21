import { Mistake, unknownName } from '../../language/mistakes';
import type { Name, Node } from '../../language/syntax/tree';
import { type Context, firstOfEachName } from './context';
import type { Module, ModuleCopy } from './tree';

/** Every module, with each copy written out. */
export function expandModules(context: Context): Module[] {
  const { file, mistakes } = context;
  const modules = firstOfEachName(file.modules, ({ name }) => name, mistakes);
  const originals = new Map(
    modules.flatMap((module) => ('base' in module ? [] : [[module.name.name, module] as const])),
  );
  const formulas = new Map(file.formulas.map(({ name, value }) => [name.name, value]));
  return modules.flatMap((module) => {
    if (!('base' in module)) return module;
    const copy = mistakes.attempt(() => {
      const base = originals.get(module.base.name);
      if (!base) throw unknownName(module.base, 'module with a body called', originals.keys());
      return copyOf(context, base, module, formulas);
    });
    if (!copy) for (const { to } of module.renames) context.typer.defineBroken(to.name);
    return copy ?? [];
  });
}

/** One simultaneous substitution, which reaches into the formulas that the module uses. */
function copyOf(
  { typer, mistakes }: Context,
  base: Module,
  copy: ModuleCopy,
  formulas: Map<string, Node>,
): Module {
  const renames = new Map(
    firstOfEachName(copy.renames, ({ from }) => from, mistakes).map(({ from, to }) => [from.name, to]),
  );
  const formula = copy.renames.flatMap(({ from, to }) => [from, to]).find(({ name }) => formulas.has(name));
  if (formula)
    throw new Mistake(
      'syntax',
      `The formula '${formula.name}' cannot be renamed. Rename the names inside it.`,
      formula.range,
    );
  const kept = base.variables.find(({ name }) => !renames.has(name.name));
  if (kept)
    throw new Mistake(
      'duplicate',
      `This copy must rename '${kept.name.name}', like every variable of '${base.name.name}'.`,
      copy.name.range,
    );

  const rename = (old: Name): Name => ({ name: renames.get(old.name)?.name ?? old.name, range: old.range });
  const substitute = (node: Node): Node =>
    mapNames(node, (old) => {
      typer.build.spend(100, old.range);
      const body = formulas.get(old.name);
      if (!body) return rename(old);
      const name = `${old.name} in ${copy.name.name}`;
      if (!typer.isDefined(name)) typer.define(name, { make: () => typer.value(substitute(body)) });
      return { name, range: old.range };
    });
  const ifAny = (node?: Node) => node && substitute(node);
  return {
    name: copy.name,
    variables: base.variables.map(({ name, domain, initial }) => ({
      name: renames.get(name.name) ?? name,
      domain:
        typeof domain === 'string' ? domain : { low: substitute(domain.low), high: substitute(domain.high) },
      initial: ifAny(initial),
    })),
    commands: base.commands.map(({ action, guard, updates, range }) => {
      typer.build.spend(200 * updates.length, range);
      return {
        action: rename(action),
        guard: substitute(guard),
        updates: updates.map((update) => ({
          weight: ifAny(update.weight),
          assignments: update.assignments.map(({ name, value }) => ({
            name: rename(name),
            value: substitute(value),
          })),
          range: update.range,
        })),
        range,
      };
    }),
  };
}

function mapNames(node: Node, change: (name: Name) => Name): Node {
  const map = (part: Node) => mapNames(part, change);
  switch (node.kind) {
    case 'name':
      return { kind: 'name', ...change(node) };
    case 'group':
      return { ...node, inner: map(node.inner) };
    case 'unary':
      return { ...node, operand: map(node.operand) };
    case 'call':
      return { ...node, args: node.args.map(map) };
    case 'if':
      return {
        ...node,
        condition: map(node.condition),
        whenTrue: map(node.whenTrue),
        whenFalse: map(node.whenFalse),
      };
    case 'binary': {
      // A long sum leans left, deeper than the stack.
      const steps = [];
      let first: Node = node;
      for (; first.kind === 'binary'; first = first.left) steps.push(first);
      return steps.reduceRight<Node>((left, step) => ({ ...step, left, right: map(step.right) }), map(first));
    }
    default:
      return node;
  }
}
