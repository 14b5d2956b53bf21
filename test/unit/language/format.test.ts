import assert from 'node:assert/strict';
import { formatMarkov } from '../../../core/language/format/format';
import { parse } from '../../../core/language/syntax/parse';
import { unattended } from '../../../core/work';

const CASES = {
  'a matrix, with its comments': [
    '\n\ndtmc\n\n\nstates sun ,cloud\nmatrix{\nsun : 0.125 rest # dry\n\n     # wet\n\tcloud:1      0  #  odd\n   }',
    'dtmc\n\nstates sun, cloud\nmatrix {\n  sun:    0.125  rest  # dry\n\n  # wet\n  cloud:  1      0  #  odd\n}\n',
  ],
  'minus signs': ['matrix {\n-0.3 0.3\n10 -10\n}', 'matrix {\n  -0.3   0.3\n   10   -10\n}\n'],
  'rows with commas': ['matrix {\n1 - p,p\n0 , 1\n}', 'matrix {\n  1 - p, p\n  0,     1\n}\n'],
  transitions: ['up->"晴れ":2*a\n"晴れ"->up :b', 'up     -> "晴れ" : 2*a\n"晴れ" -> up     : b\n'],
  events: [
    'var s[ n,n ]:{ -1,1 }=1\nevent a rate 1 when x in{1,2}{x+=1;y=0}\nevent bb rate 10{}',
    'var s[n, n] : {-1, 1} = 1\nevent a  rate 1  when x in {1, 2} { x += 1; y = 0 }\nevent bb rate 10                  { }\n',
  ],
  'blocks and continuations': [
    'event a\nwhen x>0 and\ny>0 {\nif x>1 {\nx=[\n1,\n2\n]\n}else{\n# none\n}\n}\nreward c={\na:1\n}',
    'event a\n  when x > 0 and\n  y > 0 {\n  if x > 1 {\n    x = [\n      1,\n      2\n    ]\n  } else {\n    # none\n  }\n}\nreward c = {\n  a: 1\n}\n',
  ],
  'run lines and CRLF': ['run  solve   set=a=1 sweep=b=1,2\r\n', 'run solve set=a=1 sweep=b=1,2\r\n'],
};

describe('the formatter', () => {
  for (const [name, [text, formatted]] of Object.entries(CASES)) {
    it(`lays out ${name}`, () => assert.equal(formatMarkov(text, parse(text, unattended()).tree), formatted));
  }
});
