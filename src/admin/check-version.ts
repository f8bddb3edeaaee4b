import { Refusal } from '../store/refusal.js';

/** Keeps one editor from overwriting another's change unseen. What is not stored has version 0. */
export function checkVersion(subject: string, stored: number, expected: number | null | undefined): void {
  if (expected == null || expected === stored) return;
  throw new Refusal(
    'CONFLICT',
    expected === 0
      ? `${subject} already exists. Change that one.`
      : `${subject} is at version ${stored}, not ${expected}. Read it again, then retry.`,
  );
}
