import { Refusal } from '../../diagnostics';
import type { Name, Node } from '../../language/syntax/tree';
import { parseExpression } from './parse-expression';
import { parseAction, parseModule, parseVariable } from './parse-module';
import type { Tokens } from './tokens';
import type { Constant, PrismFile, RewardStructure } from './tree';

const CHAIN_TYPES = ['dtmc', 'probabilistic', 'ctmc', 'stochastic'];
const OTHER_TYPES = 'mdp nondeterministic ctmdp pta pomdp popta lts smg csg tptg idtmc imdp ipomdp'.split(
  ' ',
);

export function parsePrism(tokens: Tokens): PrismFile {
  const file: PrismFile = {
    types: [],
    constants: [],
    formulas: [],
    labels: [],
    globals: [],
    modules: [],
    rewards: [],
    initialConditions: [],
  };
  while (!tokens.atEnd) tokens.recovering(() => parsePart(tokens, file));
  return file;
}

function parsePart(tokens: Tokens, file: PrismFile): void {
  const { text, range } = tokens.peek();
  if (OTHER_TYPES.includes(text)) {
    const type = text === 'nondeterministic' ? 'MDP' : text.toUpperCase();
    throw new Refusal(
      'unsupported',
      `This model is of type ${type}. Only dtmc and ctmc models are supported.`,
      range,
    );
  }
  if (text === 'system') {
    const message =
      "'system ... endsystem' is not supported. Without it, all modules synchronise on the actions that they share.";
    throw new Refusal('unsupported', message, range);
  }
  if (CHAIN_TYPES.includes(text)) file.types.push({ name: tokens.take().text, range });
  else if (['const', 'rate', 'prob'].includes(text)) parseConstant(tokens, file.constants);
  else if (tokens.accept('formula'))
    parseDefinition(tokens, file.formulas, tokens.name("the formula's name"));
  else if (tokens.accept('label')) parseDefinition(tokens, file.labels, parseQuoted(tokens));
  else if (tokens.accept('global')) parseVariable(tokens, file.globals, "the variable's name");
  else if (tokens.accept('module')) parseModule(tokens, file.modules);
  else if (tokens.accept('rewards')) parseRewards(tokens, file.rewards);
  else if (tokens.accept('init')) {
    file.initialConditions.push(parseExpression(tokens));
    tokens.expect('endinit');
  } else throw tokens.expected("'module', 'const', 'formula', 'label', 'rewards' or the like");
}

function parseConstant(tokens: Tokens, constants: Constant[]): void {
  // `rate` and `prob` are old spellings of `const double`; a bare `const` is an int.
  let type: Constant['type'] = tokens.take().text === 'const' ? 'int' : 'double';
  const { text } = tokens.peek();
  if (tokens.peek(1).kind === 'name' && ['int', 'double', 'bool', 'rate', 'prob'].includes(text)) {
    tokens.take();
    type = text === 'int' || text === 'bool' ? text : 'double';
  }
  const name = tokens.name("the constant's name");
  const constant: Constant = { name, type, value: missing(name) };
  constants.push(constant);
  constant.value = tokens.accept('=') ? parseExpression(tokens) : undefined;
  tokens.endStatement();
}

const missing = ({ range }: Name): Node => ({ kind: 'missing', range });

function parseDefinition(tokens: Tokens, definitions: PrismFile['formulas'], name: Name): void {
  const definition = { name, value: missing(name) };
  definitions.push(definition);
  tokens.expect('=');
  definition.value = parseExpression(tokens);
  tokens.endStatement();
}

function parseQuoted(tokens: Tokens): Name {
  if (tokens.peek().kind !== 'text') throw tokens.expected('a name in double quotes');
  const { text, range } = tokens.take();
  return { name: text.slice(1, -1), range };
}

function parseRewards(tokens: Tokens, structures: RewardStructure[]): void {
  const name =
    tokens.peek().kind === 'text' ? parseQuoted(tokens) : { name: '', range: tokens.previous.range };
  const structure: RewardStructure = { name, items: [] };
  structures.push(structure);
  while (!tokens.atLandmark) {
    tokens.recovering(() => {
      const action = tokens.peek().text === '[' ? parseAction(tokens) : undefined;
      const guard = parseExpression(tokens);
      tokens.expect(':', "A reward is written as 'guard : amount;'.");
      structure.items.push({ action, guard, value: parseExpression(tokens) });
      tokens.endStatement();
    });
  }
  tokens.expect('endrewards');
}
