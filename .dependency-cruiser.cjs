// The import rules of docs/architecture.md.
const FRONT_ENDS = 'cli|server|client|webview';

const forbid = (name, from, to) => ({ name, severity: 'error', from, to });

module.exports = {
  forbidden: [
    forbid('core-imports-no-outer-layer', { path: '^core/' }, { path: `^(runtime|${FRONT_ENDS})/` }),
    forbid('runtime-imports-no-front-end', { path: '^runtime/' }, { path: `^(${FRONT_ENDS})/` }),
    forbid(
      'front-ends-share-nothing',
      { path: `^(${FRONT_ENDS})/` },
      { path: `^(${FRONT_ENDS})/`, pathNot: '^$1/' },
    ),
    forbid('no-node-in-core-or-webview', { path: '^(core|webview)/' }, { dependencyTypes: ['core'] }),
    forbid('vscode-only-in-client', { pathNot: '^client/' }, { path: '^vscode$' }),
    forbid(
      'webview-computes-nothing',
      { path: '^webview/' },
      { path: '^(runtime|core/(kernel|statistics|driver|checks))/', dependencyTypesNot: ['type-only'] },
    ),
    forbid(
      'methods-know-no-format',
      {
        path: '^core/(methods|kernel|model|checks|statistics|random)/',
        pathNot: '^core/methods/(convert|fit)/',
      },
      { path: '^core/(formats|language)/', pathNot: '^core/formats/(input|read-options)\\.ts$' },
    ),
    forbid('no-cycles', {}, { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } }),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['import', 'require', 'node', 'default'],
    },
  },
};
