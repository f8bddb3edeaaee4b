import { Refusal } from '../store/refusal.js';
import { foldCase, isStorable } from '../store/text.js';

/** Free text. Lengths are checked here because SQLite would accept what MySQL refuses or cuts short. */
export function checkText(label: string, text: string | null, max: number): void {
  if (text === null) return;
  if (text.length > max) {
    throw new Refusal('BAD_USER_INPUT', `The ${label} is too long. Use at most ${max} characters.`);
  }
  if (!isStorable(text.trimEnd())) {
    throw new Refusal('BAD_USER_INPUT', `The ${label} has a NUL or broken Unicode. Remove it.`);
  }
}

/** Text that is looked up or compared. */
export function checkIdentifier(label: string, text: string | null, max: number): void {
  checkText(label, text, max);
  if (text !== null && (text === '' || text !== text.trim() || /\p{Control}/u.test(text))) {
    throw new Refusal(
      'BAD_USER_INPUT',
      `The ${label} is empty, has a space at one end or has a control character. Correct it.`,
    );
  }
}

/** An email as it is stored and shown: trimmed and composed, in the letter case it was given in. */
export function cleanEmail(given: string): string {
  const email = given.trim().normalize('NFC');
  checkIdentifier('email', email, 254);
  checkText('email', foldCase(email), 254);
  if (!/^[^\s@]+@[^\s@]+$/.test(email)) {
    throw new Refusal('BAD_USER_INPUT', 'The email is not an address. Write it as name@example.com.');
  }
  return email;
}

/** A blank name is no name. */
export function cleanName(given: string | null | undefined): string | null {
  const name = given?.trim().normalize('NFC') ?? '';
  checkText('name', name, 200);
  return name === '' ? null : name;
}
