/** Packages that ship only as ES modules, which Jest has to compile like our own source. */
const esmOnly = ['jose'];

export default {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts?(x)'],
  testTimeout: 60_000,
  globalSetup: '<rootDir>/test/support/announce-settings.js',
  transform: {
    '\\.[jt]sx?$': [
      '@swc/jest',
      {
        jsc: { target: 'es2022', transform: { react: { runtime: 'automatic' } } },
        module: { type: 'commonjs' },
      },
    ],
  },
  transformIgnorePatterns: [`/node_modules/(?!(${esmOnly.join('|')})/)`],
  moduleNameMapper: {
    '^fieldwarden$': '<rootDir>/src/index.ts',
    '^fieldwarden/(\\w+)$': '<rootDir>/src/$1/index.ts',
    '^(\\.{1,2}/.*)\\.js$': '$1',
  },
};
