import assert from 'node:assert/strict';
import { assertMarked, read } from './support';

const LOOP = 'dtmc\na -> a : 1\n';
const EVENTS = 'ctmc\nvar x : 0..3 = 0\nvar q[2] : bool = false\nevent e rate 1 { }\n';
const SOURCE = 'source\nalphabet a, b\n';

const CASES = {
  syntax: [
    ['«a» -> a : 1', 'syntax', /starts with 'dtmc'/],
    ['param p = 1\n«dtmc»\na -> a : p', 'syntax', /must come first/],
    ['«dtmc»', 'syntax', /empty/],
    [`${LOOP}«parm» p = 1`, 'syntax', /Did you mean 'param'/],
    [`${LOOP}let b = 1 < 2 «<» 3`, 'syntax', /do not chain/],
    ['ctmc\nvar n : 0.. «=» 0\nevent up rate 1 { n += 1 }', 'syntax', /0\.\.inf/],
    [`${LOOP}let b = true «&»& false`, 'syntax', /Write 'and'/],
    [`${LOOP}let b = 2«p»`, 'syntax', /to multiply/],
    [`${LOOP}let b = 2 *«*» 3`, 'syntax', /for a power/],
    [`${LOOP}param p = 0«,»5`, 'syntax', /take a point/],
    [`${LOOP}«/»/ note`, 'syntax', /comment starts/],
    [`${LOOP}«lambda» = 1`, 'syntax', /param lambda/],
    [`${LOOP}«a» => a : 1`, 'syntax', /Write '->'/],
    [`${LOOP}«worn» out -> a : 1`, 'syntax', /double quotes/],
    [`${LOOP}reward r = state «=» a`, 'syntax', /Write '=='/],
    [`${LOOP}reward r = state == «"a»`, 'syntax', /no closing quote/],
    [`${LOOP}«matrix» { 1 }`, 'syntax', /does not belong in a list of transitions/],
    [`${LOOP}«holding» [1]`, 'syntax', /belongs in a ctmc/],
    [`${EVENTS}«energy» x`, 'syntax', /belongs in a dtmc/],
    [`${EVENTS}event «f» { }`, 'syntax', /needs a rate/],
    ['dtmc\nmatrix {\n 1 «-» 1/2 1/2\n 0 1\n}', 'syntax', /put commas/],
    ['dtmc\nmatrix { rest «rest»; 0 1 }', 'syntax', /only one/],
    ['ctmc\nmatrix { -1 «rest»; 0 0 }', 'syntax', /diagonal/],
  ],
  recovery: [
    ['ctmc\nparam p = 1 «+»\na -> b : p\nb -> a : «q»', 'syntax unknown-name', /Expected a value after '\+'/],
    ['ctmc\nlet p = max(1, «2»\nb -> a : «q»', 'syntax unknown-name', /Expected ',' or '\)'/],
    ['dtmc\nmatrix {\n 1 «$» 0\n «0.5 0.7 0»\n 0 0 1\n}\nreward r = «q»', 'syntax row-sum unknown-name'],
    ['dtmc\nmatrix «{»\n 1\nreward r = «q»', 'syntax unknown-name', /never closed/],
    [
      `${EVENTS}event f rate 1 {\n x = «*» 2\n «y» += 1\n}\nreward r = «z»`,
      'syntax unknown-name unknown-name',
    ],
    [`${EVENTS}event f rate «*» 1 {\n x = 1\n}\nreward r = «z»`, 'syntax unknown-name'],
    [`${EVENTS}var y «:»\nreward r = y + x`, 'syntax'],
    [`${EVENTS}event f rate 1 { let d = «y»; x = d }`, 'unknown-name'],
    [`${LOOP}reward r = «b» + «c»`, 'unknown-name unknown-name'],
  ],
  names: [
    ['ctmc\nparam lambda = 1\na -> b : «lamda»', 'unknown-name', /Did you mean 'lambda'/],
    ['ctmc\nstates up, down\nup -> «dwon» : 1', 'unknown-name', /no state 'dwon'. Did you mean 'down'/],
    ['ctmc\nup -> down : 1\ndown -> up : 1\n«dwon» -> up : 1', 'similar-name', /Did you mean 'down'/],
    [`${LOOP}let unused(i) = i + «j»`, 'unknown-name'],
    [`${LOOP}let f = g + 1\nlet g = «h»`, 'unknown-name'],
    [`${LOOP}let f(n) = n * «f»(n - 1)\nreward r = f(3)`, 'recursion'],
    [`${LOOP}let b = c\nlet c = «b»`, 'recursion'],
    [`${LOOP}param p = 1\nlet «p» = 2`, 'duplicate', /line 3/],
    ['ctmc\na -> b : 1\n«a -> b» : 2', 'duplicate', /add up/],
    ['dtmc\nstates a, b\nmatrix {\n a: 1 0\n «a»: 0 1\n}', 'duplicate'],
    [`${LOOP}reward r = «constructor» + «__proto__»`, 'unknown-name unknown-name'],
    [`${SOURCE}context «c» : 1, 0`, 'unknown-name', /alphabet is a, b/],
  ],
  'likely misreadings': [
    [
      'dtmc\nmatrix { 0 1; 1 0 }\nreward r = state in {«0», 1} or «3» == state',
      'never-equal never-equal',
      /are 1, 2/,
    ],
    ['source\nalphabet -1, 1\nnext : 1/2, rest\nreward r = past(1) == «0» or past(2) == -1', 'never-equal'],
    ['ctmc\na -> b : «1e-400»\nb -> a : 0e-400', 'bad-number', /too small/],
    [`${LOOP}let b = «round»(1/2)`, 'unknown-name', /Write floor/],
    [`${EVENTS}event f rate 1 { x«'» = 1 }`, 'syntax', /no prime/],
    [`${EVENTS}event f rate 1 { for i in 0..1 { «x += q[i]» } }`, 'overwritten', /only the last turn/],
    [
      `${EVENTS}event f rate 1 { x += 1; if q[0] { «x -= 1» } }`,
      'overwritten',
      /replaces the write on line 5/,
    ],
    [
      `${EVENTS}event f rate 1 { if x < 3 and chance(0.3) { x += 1 }; if x > 0 and chance(0.5) { «x -= 1» } }`,
      'overwritten',
    ],
    [`${EVENTS}let «k» = pick(0..3)\nevent f rate 1 { x = k - k }`, 'type', /drawn anew/],
    ['dtmc\n«matrix» { 2: 1 0; 1: 1/2 1/2 }', 'state-order', /columns.*\(2, 1\)/],
    ['ctmc\n0 -> 2 : 1\n2 -> 1 : 1\n1 -> 0 : 1\nholding «[1, 2, 3]»', 'state-order', /\(0, 2, 1\)/],
    ['dtmc\n1 -> 0 : 1\n0 -> 1 : 1\nreward r = «[5, 7]»', 'state-order'],
    [`${LOOP}reward down = true\nrun solve until=«dwon»`, 'unknown-name', /Did you mean 'down'/],
    [`${LOOP}param p = 1\nrun solve sweep=«p=2:1:1»`, 'bad-option', /not a range/],
  ],
  types: [
    [`${EVENTS}event f rate 1 when «x» { }`, 'type', /true or false is needed/],
    [`${EVENTS}event f rate 1 { x = «x / 2» }`, 'type', /Use div/],
    [`${EVENTS}event f rate 1 { q[0] = «x» }`, 'type', /holds true or false/],
    [`${EVENTS}event f(i in 0..1) rate 1 { «i» = 1 }`, 'type', /not a state variable/],
    [`${EVENTS}event f(i in 0..«x») rate 1 { }`, 'type', /cannot depend on the state/],
    [`${EVENTS}event f rate 1 when «chance(0.5)» { }`, 'type', /belong in an event's body/],
    [`${EVENTS}reward r = «q» + 1`, 'type', /an array/],
    [`${EVENTS}reward r = «q[0, 1]»`, 'type', /takes 1 index, not 2/],
    [`${EVENTS}reward r = acyclic(«q»)`, 'type', /square/],
    [`${EVENTS}reward r = «past(1)»`, 'type', /only in a source/],
    [`${EVENTS}var y : 0..3 = «x»`, 'type', /cannot read/],
    [`${EVENTS}var y[2] : 0..3 = «[1, 2, 3]»`, 'type', /array of 3/],
    [`${EVENTS}var y[2] : 0..3 = if «chance(0.5)» then [0, 1] else [1, 0]`, 'type', /one draw/],
    [`${EVENTS}param p = «x» `, 'type', /constant/],
    ['dtmc\nvar x : 0..3\nevent e weight «x» { }', 'type', /weight cannot depend/],
    [`${LOOP}reward r = «state» + 1`, 'type', /only be compared/],
    [`${LOOP}let m = [[1, 2], «[3]»]`, 'type', /must match/],
    [`${SOURCE}next : «discounted(0.5)», rest`, 'type', /alphabet of integers/],
  ],
  values: [
    ['dtmc\n«matrix» { 1 0 0; 0 1 0 }', 'not-square', /2 rows and 3 columns/],
    ['dtmc\n«matrix» {\n 1, 0,\n 0, 1\n}', 'not-square', /comma at the end/],
    ['dtmc\nmatrix { 1 0; «1» }', 'not-square', /1 entry.*2 states/],
    ['dtmc\nmatrix { «0.333 0.333 0.333»; 0 1 0; 0 0 1 }', 'row-rounded'],
    ['dtmc\nmatrix { «33% 33% 33%»; 0 1 0; 0 0 1 }', 'row-rounded'],
    ['dtmc\nmatrix { «0.3300 0.3300 0.3300»; 0 1 0; 0 0 1 }', 'row-sum'],
    ['dtmc\nmatrix { «33/100 33/100 33/100»; 0 1 0; 0 0 1 }', 'row-sum'],
    ['dtmc\n«a -> b : 0.1»\nb -> a : 1', 'row-sum', /the move from 'a' to 'a'/],
    ['dtmc\nmatrix { 1.5 «rest»; 0 1 }', 'negative-entry'],
    ['ctmc\na -> b : «0/0»', 'bad-number'],
    ['ctmc\na -> b : «1/0»', 'bad-number'],
    ['dtmc\nmatrix { 1 0; 0 1 }\nreward r = «1 div (state - 2)»', 'bad-number', /in state '2'/],
    [`${LOOP}initial «{ a: 0.5 }»`, 'row-sum'],
    [`${LOOP}target «-1»`, 'negative-entry'],
    [`${LOOP}let w = [1, 2][«2»]`, 'out-of-range'],
    [`${EVENTS}var y[9] : {-1, 1} = «0»`, 'out-of-range', /\{-1, 1\}/],
    [`${EVENTS}var y : «3..1»`, 'out-of-range'],
    [`${EVENTS}var y : 0..«1e10»`, 'out-of-range', /32-bit/],
    [`${SOURCE}«context a : 1»`, 'not-square'],
  ],
  'run lines': [
    [`${LOOP}run «prefect»`, 'unknown-name', /'perfect'/],
    [`${LOOP}run perfect «sample»=5 coupling=«alais»`, 'unknown-name bad-option', /'samples'/],
    [`${LOOP}run perfect samples=«-5»`, 'bad-option', /whole number/],
    [`${LOOP}run perfect «samples»`, 'bad-option', /needs a value/],
    [`${LOOP}run solve «csv»=out.csv`, 'bad-option', /cannot write files/],
    [`${LOOP}run solve set=«p=1»`, 'unknown-name', /no parameter 'p'/],
  ],
};

for (const [family, cases] of Object.entries(CASES)) {
  describe(`diagnostics of the language: ${family}`, () => {
    for (const [marked, codes, message] of cases) {
      const title = marked
        .split('\n')
        .filter((line) => line.includes('«'))
        .join(' / ');
      it(title, () => assertMarked(marked, codes, message));
    }
  });
}

describe('writes that do not overwrite each other', () => {
  for (const body of [
    'if chance(0.5) { x += 1 } else if chance(0.5) { x -= 1 }',
    'let u = pick(0..1); if u == 0 { x += 1 }; if u == 1 { x -= 1 }',
    'for i in 0..1 { let j = 1 - i; n[j] += 1 }',
    'n[0] += 1; n[1] -= 1',
    'x += 1; if q[0] { x = 0 }',
    'x = coin()',
  ]) {
    it(`get no warning: ${body}`, () => {
      const text = `${EVENTS}var n[2] : 0..9\nlet coin() = pick(0..1)\nevent f rate 1 { ${body} }`;
      assert.deepEqual(read(text).diagnostics, []);
    });
  }
});
