/** Why a request was refused. */
export type RefusalCode = 'BAD_USER_INPUT' | 'CONFLICT' | 'NOT_FOUND' | 'FORBIDDEN' | 'UNAUTHENTICATED';

/**
 * An error whose message is safe to show to a client.
 *
 * @example throw new Refusal('NOT_FOUND', 'There is no role named EDITOR. Create it first.');
 */
export class Refusal extends Error {
  override readonly name = 'Refusal';
  readonly code: RefusalCode;

  constructor(code: RefusalCode, message: string) {
    super(message);
    this.code = code;
  }
}
