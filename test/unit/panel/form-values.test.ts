import assert from 'node:assert/strict';
import { PERFECT } from '../../../core/methods/perfect/description';
import { SOLVE } from '../../../core/methods/solve/description';
import { formValuesOf, optionsFrom, problemWith } from '../../../webview/shell/form-values';

describe('the values of the run form', () => {
  it('gives back the options that it was filled from', () => {
    const options = {
      samples: '500',
      stopOn: 'loss',
      transpose: true,
      set: ['rates=[1, 2]', 'mu=max(1, 2)'],
      sweep: ['n=1,2', 'p=0:0.1:1'],
      limit: ['states=10', 'transitions=20'],
    };
    assert.deepEqual(optionsFrom(formValuesOf(options), PERFECT), options);
  });

  it('reads options as a run line gives them', () => {
    const values = formValuesOf({ 'stop-on': ['loss'], normalize: [''], transpose: ['false'] });
    assert.deepEqual(optionsFrom(values, PERFECT), { stopOn: 'loss', normalize: true });
  });

  it('leaves out what was typed for another command', () => {
    assert.deepEqual(optionsFrom(formValuesOf({ samples: 5, set: ['n=2'] }), SOLVE), { set: ['n=2'] });
  });

  it('names the field that the command would refuse', () => {
    assert.match(problemWith({ samples: 'many' }, PERFECT), /^samples must be a whole number/);
    assert.equal(problemWith({ samples: '1e6' }, PERFECT), undefined);
  });
});
