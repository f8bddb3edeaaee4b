import { itemsInSlices, stepsInSlices } from '../../../src/server/execution/slices.js';

const block = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

it('takes one run of steps after another, and lets the event loop turn within each', async () => {
  const log = [];
  function* steps(name) {
    log.push(`${name} begins`);
    setImmediate(() => log.push('a turn'));
    block(10);
    yield;
    log.push(`${name} ends`);
  }
  await Promise.all([stepsInSlices(steps('one')), stepsInSlices(steps('two'))]);
  expect(log).toEqual(['one begins', 'a turn', 'one ends', 'two begins', 'a turn', 'two ends']);
});

it('fails only the caller whose step has thrown', async () => {
  function* failing() {
    yield;
    throw new Error('A broken step');
  }
  const [failed, items] = [stepsInSlices(failing()), itemsInSlices([1, 2])];
  await expect(failed).rejects.toThrow('A broken step');
  expect(await Promise.all(items)).toEqual([1, 2]);
});

it('queues nothing while it is full, and again once it has emptied', async () => {
  const filling = itemsInSlices(Array(10_000).fill(0));
  const step = jest.fn(() => ({ done: true }));
  expect(itemsInSlices([1])).toEqual([1]);
  await stepsInSlices({ [Symbol.iterator]: () => ({ next: step }) });
  await Promise.all(filling);
  expect(step).not.toHaveBeenCalled();
  await expect(itemsInSlices([1])[0]).resolves.toBe(1);
});
