// On SIGUSR2, prints the heap that is left after a full collection. It needs --expose-gc.
process.on('SIGUSR2', () => {
  globalThis.gc();
  console.log(process.memoryUsage().heapUsed);
});
