import { defineConfig } from 'vite';

export default defineConfig({
  root: 'src/console',
  base: '/console/',
  logLevel: 'warn',
  worker: { format: 'es' },
  build: {
    outDir: '../../dist/console',
    emptyOutDir: true,
    license: { fileName: 'licenses.md' },
    reportCompressedSize: false,
    // GraphiQL's editor is large, and loads only when it is opened.
    chunkSizeWarningLimit: 5000,
    rolldownOptions: {
      input: ['src/console/index.html', 'src/console/graphiql.html'],
      // "use client" means nothing in a bundle for the browser alone.
      onLog: (level, log, report) => log.code !== 'MODULE_LEVEL_DIRECTIVE' && report(level, log),
    },
  },
});
