/** A PRISM model as written. Its expressions are those of the `.markov` syntax tree. */
import type { Range } from '../../diagnostics';
import type { Name, Node } from '../../language/syntax/tree';

export interface Constant {
  name: Name;
  type: 'int' | 'double' | 'bool';
  /** Absent where it is left to `--set`. */
  value?: Node;
}

export interface Named {
  name: Name;
  value: Node;
}

export interface VariableDeclaration {
  name: Name;
  domain: 'bool' | 'int' | { low: Node; high: Node };
  initial?: Node;
}

export interface Update {
  /** A probability or a rate; 1 if absent. */
  weight?: Node;
  assignments: Named[];
  range: Range;
}

export interface Command {
  /** Its name is empty for `[]`. */
  action: Name;
  guard: Node;
  updates: Update[];
  range: Range;
}

export interface Module {
  name: Name;
  variables: VariableDeclaration[];
  commands: Command[];
}

export interface ModuleCopy {
  name: Name;
  base: Name;
  renames: { from: Name; to: Name }[];
}

interface RewardItem {
  /** Present for a reward on transitions; its name is empty for `[]`. */
  action?: Name;
  guard: Node;
  value: Node;
}

export interface RewardStructure {
  /** Empty for an unnamed structure. */
  name: Name;
  items: RewardItem[];
}

export interface PrismFile {
  types: Name[];
  constants: Constant[];
  formulas: Named[];
  labels: Named[];
  globals: VariableDeclaration[];
  modules: (Module | ModuleCopy)[];
  rewards: RewardStructure[];
  initialConditions: Node[];
}
