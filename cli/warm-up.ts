/** Imported first, so that the job's thread starts up while this one loads the rest and reads the arguments. */
import { spawnAhead } from '../runtime/threads/spawn';

if (/^(?!lsp$|help$)\w/.test(process.argv[2] ?? '')) spawnAhead();
