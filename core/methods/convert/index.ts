import { requireNoBarrier } from '../../checks/underflow';
import { Refusal } from '../../diagnostics';
import { writeChain, writerFor } from '../../formats/write/write-chain';
import { toChain } from '../../model/to-chain';
import type { DirectMethod } from '../method';
import type { ConvertOptions } from './description';

export const convert: DirectMethod<ConvertOptions> = {
  style: 'direct',
  answer(model, { out, force = false }, context) {
    if (out === undefined)
      throw new Refusal('usage', 'Name the file to write, as in: markov convert FILE out.csv');
    // A bad extension is refused before a large state space is built.
    writerFor(out);
    const open = (path: string) => context.open(path, { overwrite: force });
    const chain = toChain(model, context);
    requireNoBarrier(chain, 'The chain as written to a file');
    const { files, diagnostics } = writeChain(chain, out, open, context);
    return { written: files, diagnostics };
  },
};
