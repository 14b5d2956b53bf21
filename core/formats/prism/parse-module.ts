import { Refusal } from '../../diagnostics';
import type { Name } from '../../language/syntax/tree';
import { parseExpression } from './parse-expression';
import type { Tokens } from './tokens';
import type { Command, Module, ModuleCopy, Named, Update, VariableDeclaration } from './tree';

const UPDATE_FORM = "An update is written as (x'=x+1) & (y'=0), or as true.";

/** After the word `module`. It joins the list at once, so that a later error does not lose its names. */
export function parseModule(tokens: Tokens, modules: (Module | ModuleCopy)[]): void {
  const name = tokens.name("the module's name");
  if (tokens.accept('=')) modules.push(parseCopy(tokens, name));
  else {
    const module: Module = { name, variables: [], commands: [] };
    modules.push(module);
    while (!tokens.atLandmark) {
      tokens.recovering(() => {
        if (tokens.peek().text === '[') module.commands.push(parseCommand(tokens));
        else parseVariable(tokens, module.variables, "a variable, or a command that starts with '['");
      });
    }
  }
  tokens.expect('endmodule');
}

function parseCopy(tokens: Tokens, name: Name): ModuleCopy {
  const base = tokens.name('the module to copy');
  tokens.expect('[');
  const renames = [];
  do {
    const from = tokens.name('a name to replace');
    tokens.expect('=');
    renames.push({ from, to: tokens.name('its new name') });
  } while (tokens.accept(','));
  tokens.expect(']');
  return { name, base, renames };
}

export function parseVariable(tokens: Tokens, variables: VariableDeclaration[], what: string): void {
  const name = tokens.name(what);
  if (name.name === 'invariant' || (tokens.peek().text === ':' && tokens.peek(1).text === 'clock'))
    throw new Refusal(
      'unsupported',
      'Clocks and invariants belong to timed automata, which are not supported.',
      name.range,
    );
  tokens.expect(':', "A variable is declared as 'x : [0..9];', and a command starts with '[]'.");
  const missing = { kind: 'missing', range: name.range } as const;
  const variable: VariableDeclaration = { name, domain: { low: missing, high: missing } };
  variables.push(variable);
  if (tokens.accept('bool')) variable.domain = 'bool';
  else if (tokens.accept('int')) variable.domain = 'int';
  else {
    tokens.expect('[', 'A variable is a bool, an int or has a range such as [0..9].');
    const low = parseExpression(tokens);
    tokens.expect('..');
    variable.domain = { low, high: parseExpression(tokens) };
    tokens.expect(']');
  }
  if (tokens.accept('init')) variable.initial = parseExpression(tokens);
  tokens.endStatement();
}

/** `[action]` or `[]`, whose name is empty. */
export function parseAction(tokens: Tokens): Name {
  const opening = tokens.take();
  if (tokens.accept(']')) return { name: '', range: tokens.since(opening) };
  const action = tokens.name("an action or ']'");
  tokens.expect(']');
  return action;
}

function parseCommand(tokens: Tokens): Command {
  const first = tokens.peek();
  const action = parseAction(tokens);
  const guard = parseExpression(tokens);
  tokens.expect('->');
  const updates: Update[] = [];
  do {
    const start = tokens.peek();
    const isBare =
      (start.text === '(' && tokens.peek(2).text === "'") ||
      (start.text === 'true' && tokens.peek(1).text !== '?');
    if (isBare && updates.length > 0) throw tokens.expected("a probability or rate, then ':'");
    if (start.text === '[')
      throw new Refusal('unsupported', 'Interval models are not supported.', start.range);
    const weight = isBare ? undefined : parseExpression(tokens);
    if (weight) tokens.expect(':', UPDATE_FORM);
    updates.push({ weight, assignments: parseAssignments(tokens), range: tokens.since(start) });
  } while (updates[0].weight && tokens.accept('+'));
  const range = tokens.since(first);
  tokens.endStatement();
  return { action, guard, updates, range };
}

function parseAssignments(tokens: Tokens): Named[] {
  if (tokens.accept('true')) return [];
  const assignments = [];
  do {
    tokens.expect('(', UPDATE_FORM);
    const name = tokens.name('a variable');
    if (!tokens.accept("'")) throw tokens.expected('a prime', UPDATE_FORM);
    tokens.expect('=');
    assignments.push({ name, value: parseExpression(tokens) });
    tokens.expect(')');
  } while (tokens.accept('&'));
  return assignments;
}
