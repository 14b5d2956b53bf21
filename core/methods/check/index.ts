import { checkModel } from '../../checks/check-model';
import type { DirectMethod } from '../method';
import type { CheckOptions } from './description';

export const check: DirectMethod<CheckOptions> = {
  style: 'direct',
  answer: (model, _options, context) => checkModel(model, 'full', context),
};
