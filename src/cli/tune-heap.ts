import { setFlagsFromString } from 'node:v8';

/** By default V8 lets garbage grow to several times the live heap, which is most of a busy server's memory. */
export function keepHeapSmall(): void {
  setUnlessGiven('--heap-growing-percent=25', /heap.growing.percent/);
}

/**
 * Once the objects made at a place in the code have been seen to last, V8 makes all later ones in the old generation,
 * where they keep whole requests alive. One burst of responses with errors would slow every later request by a third.
 */
export function keepRequestsYoung(): void {
  setUnlessGiven('--no-allocation-site-pretenuring', /allocation.site.pretenuring/);
}

function setUnlessGiven(flag: string, name: RegExp): void {
  if (!process.execArgv.some((given) => name.test(given))) setFlagsFromString(flag);
}
