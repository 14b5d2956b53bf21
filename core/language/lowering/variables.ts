import { execute } from '../../model/evaluate';
import type { Statement, Variable } from '../../model/program';
import { blockDraws, expressionsOf } from '../../model/walk';
import { ALREADY_REPORTED, Mistake, typeMistake, unknownName } from '../mistakes';
import type { DeclarationOf, Node } from '../syntax/tree';
import { assignCells } from '../typing/actions';
import type { Typer } from '../typing/typer';
import { asInteger } from '../typing/values';
import { forbid, type Lowering } from './context';
import { namedDeclarations } from './definitions';

type Domain = Pick<Variable, 'type' | 'low' | 'high' | 'members'>;

/** Declares the variables, and returns the statements that give them their initial values. */
export function lowerVariables(lowering: Lowering): Statement[] {
  const { typer, mistakes } = lowering;
  const declared = namedDeclarations(lowering).flatMap((declaration) => {
    if (declaration.kind !== 'var') return [];
    const variable = mistakes.attempt(() => declare(typer, declaration));
    if (variable !== undefined) return [{ variable, declaration }];
    typer.defineBroken(declaration.name.name);
    return [];
  });
  const cells = new Int32Array(typer.cellCount);
  return declared.flatMap(
    ({ variable, declaration }) =>
      mistakes.attempt(() => initialise(typer, variable, declaration, cells)) ?? [],
  );
}

function declare(typer: Typer, { name, sizes, domain }: DeclarationOf<'var'>): number {
  const shape = sizes.map((node) => {
    const size = typer.constantOf(typer.integer(node), 'The size of an array');
    if (size < 1)
      throw new Mistake('out-of-range', `An array needs at least one cell, not ${size}.`, node.range);
    return size;
  });
  return typer.addVariable({ name: name.name, shape, ...domainOf(typer, domain), range: name.range });
}

function domainOf(typer: Typer, node: Node): Domain {
  const remedy = "A variable's values are bool, a range such as 0..9 or 0..inf, or a set such as {-1, 1}.";
  switch (node.kind) {
    case 'name':
      if (node.name === 'bool') return { type: 'bool', low: 0, high: 1 };
      throw unknownName(node, 'type', ['bool'], remedy);
    case 'range': {
      const [low, high] = [boundOf(typer, node.from, -Infinity), boundOf(typer, node.to, Infinity)];
      if (low > high) throw new Mistake('out-of-range', `The range ${low}..${high} is empty.`, node.range);
      return { type: 'int', low, high };
    }
    case 'set': {
      const word = node.items.find((item) => item.kind === 'name' && !typer.isDefined(item.name));
      if (word?.kind === 'name')
        throw unknownName(
          word,
          'name',
          [],
          `A variable holds numbers. To name one, write 'let ${word.name} = 0'.`,
        );
      const members = [...new Set(node.items.map((item) => boundOf(typer, item)))].sort((a, b) => a - b);
      if (members.length === 0) throw new Mistake('out-of-range', 'This set is empty.', node.range);
      return { type: 'int', low: members[0], high: members[members.length - 1], members };
    }
    default:
      throw node.kind === 'missing' ? ALREADY_REPORTED : typeMistake(remedy, node.range);
  }
}

function boundOf(typer: Typer, node: Node, allowed?: number): number {
  const value = typer.constant(node, 'The range of a variable');
  if (value === allowed) return value;
  asInteger(typer.build.number(value, node.range));
  if ((value | 0) === value) return value;
  throw new Mistake(
    'out-of-range',
    `${value} does not fit in a 32-bit cell. For no bound, write inf.`,
    node.range,
  );
}

function initialise(
  typer: Typer,
  variable: number,
  declaration: DeclarationOf<'var'>,
  cells: Int32Array,
): Statement {
  const { build } = typer;
  const { low, high } = build.variables[variable];
  const { initial } = declaration;
  const { range } = initial ?? declaration.name;
  const value = initial
    ? typer.value(initial)
    : build.number(Number.isFinite(low) ? low : Math.min(0, high), range);
  const statement = assignCells(typer, { variable, indices: [], value, place: range, range });
  for (const expression of expressionsOf([statement])) {
    forbid(expression, ['cell', 'graph'], 'An initial value cannot read a variable.');
  }
  if (blockDraws([statement])) return statement;

  // A fixed value is tried now, so that one out of range shows at once. Of a fill, one cell is enough.
  const environment = { ...build.environment(range), variables: build.variables };
  let tried = statement;
  while (value.op !== 'array' && tried.op === 'for') {
    environment.locals[tried.loop.slot] = 0;
    tried = tried.body[0];
  }
  execute([tried], environment, cells);
  return statement;
}
