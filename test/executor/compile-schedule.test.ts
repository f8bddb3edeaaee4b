import { compileSchedule } from '../../src/executor/compile-schedule.js';

const selectionOf = (length) => ({ steps: Array(length).fill({}), rows: 0 });
afterEach(() => jest.restoreAllMocks());

it('compiles a selection once, after enough rows', () => {
  const [isDue, selection] = [compileSchedule(2), selectionOf(3)];
  expect([1, 2, 3, 4].map(() => isDue(selection))).toEqual([false, false, true, false]);
});

it('passes over a very long selection', () => {
  expect([selectionOf(101), selectionOf(100)].map(compileSchedule(0))).toEqual([false, true]);
});

it('keeps to its budget, and takes up in the next hour what it has put off', () => {
  const now = jest.spyOn(performance, 'now').mockReturnValue(0);
  const isDue = compileSchedule(0);
  const selections = Array.from({ length: 150 }, () => selectionOf(100));
  expect(selections.filter(isDue)).toHaveLength(100);
  now.mockReturnValue(3_600_000);
  expect(selections.filter(isDue)).toHaveLength(50);
});
