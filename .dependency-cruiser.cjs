const tests = '\\.(test|fixture)\\.ts$';

const forbid = (name, from, to) => ({ name, severity: 'error', from, to });

module.exports = {
  forbidden: [
    forbid('no-cycles', {}, { circular: true }),
    forbid('imports-resolve', {}, { couldNotResolve: true }),
    forbid('nothing-imports-the-cli', { path: '^(engine|operator)/' }, { path: '^cli/' }),
    forbid('only-users-import-the-api', { path: '^engine/', pathNot: '^engine/api/' }, { path: '^engine/api/' }),
    forbid('engine-knows-no-kubernetes', { path: '^engine/' }, { path: '^operator/|@kubernetes/client-node' }),
    forbid(
      'operator-sees-only-the-edge-of-the-engine',
      { path: '^operator/' },
      { path: '^engine/', pathNot: '^engine/(protocol/|config/|sources/cassandra/ring\\.ts$)' },
    ),
    forbid('only-the-kernel-imports-duckdb', { pathNot: '^engine/kernel/' }, { path: '@duckdb/' }),
    forbid('source-needs-no-dev-dependency', { pathNot: tests }, { dependencyTypes: ['npm-dev'] }),
    forbid('source-needs-no-test', { pathNot: tests }, { path: `${tests}|^test/` }),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    exclude: { path: tests },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'require', 'node', 'default'] },
  },
};
