import { hash } from '@node-rs/argon2';
import { checkPasswordStrength, hashPassword, verifyPassword } from '../../src/identity/passwords.js';

jest.mock('@node-rs/argon2', () => {
  const real = jest.requireActual('@node-rs/argon2');
  return { ...real, hash: jest.fn(real.hash) };
});

it('hashes with Argon2id, and verifies only the same password', async () => {
  const stored = await hashPassword('correct password');
  expect(stored).toMatch(/^\$argon2id\$v=19\$m=19456,t=2,p=1\$/);
  expect([await verifyPassword(stored, 'correct password'), await verifyPassword(stored, 'other')]).toEqual([
    true,
    false,
  ]);
});

it('does the work of a stored hash when there is none', async () => {
  hash.mockClear();
  await hashPassword('a password');
  expect(await verifyPassword(null, 'a password')).toBe(false);
  expect(hash.mock.calls[1]).toEqual(hash.mock.calls[0]);
});

it.each([7, 1025])('refuses a password of %i characters', (length) => {
  expect(() => checkPasswordStrength('x'.repeat(length))).toThrow('8 to 1024 characters');
});
