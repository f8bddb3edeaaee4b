import { randomBytes } from 'node:crypto';
import { hash, verify } from '@node-rs/argon2';
import { verify as verifyBcrypt } from '@node-rs/bcrypt';
import { Refusal } from '../store/refusal.js';

export const MIN_PASSWORD_LENGTH = 8;
export const MAX_PASSWORD_LENGTH = 1024;

/** 19 MiB and two passes. The library's default algorithm is Argon2id. */
const COST = { memoryCost: 19_456, timeCost: 2, parallelism: 1 };

export function hashPassword(plain: string): Promise<string> {
  return hash(plain, COST);
}

/** bcrypt at a cost from 4 to 15, or Argon2 with bounded memory, passes and lanes: one login must stay cheap. */
const BCRYPT = /^\$2[aby]\$(0[4-9]|1[0-5])\$[./A-Za-z0-9]{53}$/;
const ARGON2 =
  /^\$argon2(?:id|i|d)\$v=19\$m=(\d{1,6}),t=([1-9]|10),p=[1-8]\$[A-Za-z0-9+/]{11,64}\$[A-Za-z0-9+/]{16,128}$/;

/** Whether a hash from elsewhere is one that `verifyPassword` can check. */
export function isUsableHash(stored: string): boolean {
  const memory = Number(ARGON2.exec(stored)?.[1]);
  return BCRYPT.test(stored) || (memory >= 64 && memory <= 262_144);
}

export function needsRehash(stored: string): boolean {
  return !stored.startsWith('$argon2id$');
}

/** With no stored hash the same work is done, so that timing does not tell which accounts exist. */
export async function verifyPassword(stored: string | null, plain: string): Promise<boolean> {
  if (stored !== null) return BCRYPT.test(stored) ? verifyBcrypt(plain, stored) : verify(stored, plain);
  await hashPassword(plain);
  return false;
}

export function checkPasswordStrength(plain: string, maxLength = MAX_PASSWORD_LENGTH): void {
  if (plain.length < MIN_PASSWORD_LENGTH || plain.length > maxLength) {
    throw new Refusal(
      'BAD_USER_INPUT',
      `Choose a password of ${MIN_PASSWORD_LENGTH} to ${maxLength} characters.`,
    );
  }
}

export async function hashNewPassword(plain: string, maxLength?: number): Promise<string> {
  checkPasswordStrength(plain, maxLength);
  return hashPassword(plain);
}

/** 144 random bits, in characters that need no quoting in a shell or in JSON. */
export function generatePassword(): string {
  return randomBytes(18).toString('base64url');
}
