import { randomBytes } from 'node:crypto';
import { hash, verify } from '@node-rs/argon2';
import { Refusal } from '../store/refusal.js';

export const MIN_PASSWORD_LENGTH = 8;
export const MAX_PASSWORD_LENGTH = 1024;

/** 19 MiB and two passes. The library's default algorithm is Argon2id. */
const COST = { memoryCost: 19_456, timeCost: 2, parallelism: 1 };

export function hashPassword(plain: string): Promise<string> {
  return hash(plain, COST);
}

/** With no stored hash the same work is done, so that timing does not tell which accounts exist. */
export async function verifyPassword(stored: string | null, plain: string): Promise<boolean> {
  if (stored !== null) return verify(stored, plain);
  await hashPassword(plain);
  return false;
}

export function checkPasswordStrength(plain: string): void {
  if (plain.length < MIN_PASSWORD_LENGTH || plain.length > MAX_PASSWORD_LENGTH) {
    throw new Refusal(
      'BAD_USER_INPUT',
      `Choose a password of ${MIN_PASSWORD_LENGTH} to ${MAX_PASSWORD_LENGTH} characters.`,
    );
  }
}

/** 144 random bits, in characters that need no quoting in a shell or in JSON. */
export function generatePassword(): string {
  return randomBytes(18).toString('base64url');
}
