/** A fault in the settings or the surroundings that stops start-up. The message says what to do. */
export class StartupError extends Error {
  override readonly name = 'StartupError';
  readonly code = 'STARTUP_FAILED';
}
