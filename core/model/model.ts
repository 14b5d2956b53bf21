import type { Chain } from './chain';
import type { EventSystem } from './event-system';
import type { Source } from './source';

export type Model = Chain | EventSystem | Source;
