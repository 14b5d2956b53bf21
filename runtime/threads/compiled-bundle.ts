import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { Script } from 'node:vm';

/**
 * Runs a CommonJS bundle as `require` would, from the bytecode that the build left beside it. Parsing
 * would take most of a small job's time. V8 ignores bytecode of another version, and parses the text.
 */
export function runBundle(path: string): Script {
  const script = new Script(`(function (require, module, __dirname) {${readFileSync(path, 'utf8')}\n})`, {
    filename: path,
    cachedData: existsSync(bytecodePath(path)) ? readFileSync(bytecodePath(path)) : undefined,
  });
  script.runInThisContext()(createRequire(path), {}, dirname(path));
  return script;
}

export function bytecodePath(bundlePath: string): string {
  return bundlePath.replace(/\.js$/, '.bytecode');
}
