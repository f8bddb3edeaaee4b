import { parse } from 'dotenv';
import { fileError } from './file-error.js';
import { MEGABYTE, readText } from './read-text.js';

const SETTING = /^(host|port|database_url|redis_url|fieldwarden_\w+)$/i;

/** The variables of a `.env` file. A line that would be skipped, or a setting with two values, is an error. */
export function readEnvFile(file: string): Record<string, string> {
  const text = readText(file, MEGABYTE);
  const seen = new Map<string, string>();
  let openQuote: string | undefined;
  for (const [index, line] of text.split('\n').entries()) {
    if (openQuote) {
      if (line.includes(openQuote)) openQuote = undefined;
      continue;
    }
    if (/^\s*(#|$)/.test(line)) continue;
    // No message repeats the line, which may hold a secret.
    const refuse = (message: string): Error => fileError(file, message, index + 1);
    const [, name, value = ''] = /^\s*(?:export\s+)?([\w.-]+)\s*=\s*(.*)$/.exec(line) ?? [];
    if (name === undefined) throw refuse('Write the line as NAME=value, or begin it with #.');
    if (/^['"`]/.test(value) && !value.includes(value.charAt(0), 1)) openQuote = value.charAt(0);
    if (!SETTING.test(name)) continue;
    if (/^[^'"`\s]\S*#/.test(value))
      throw refuse(`The # in ${name} would begin a comment. Put the value in quotes.`);
    if (/^[“”‘’]/.test(value)) throw refuse(`The value of ${name} has typographic quotes. Use plain ones.`);
    if ((seen.get(name.toUpperCase()) ?? value.trim()) !== value.trim())
      throw refuse(`${name} has two different values. Keep one.`);
    seen.set(name.toUpperCase(), value.trim());
  }
  if (openQuote) throw fileError(file, 'A quote is opened and never closed.');
  return Object.fromEntries(
    Object.entries(parse(text)).map(([name, value]) => [
      SETTING.test(name) ? name.toUpperCase() : name,
      value,
    ]),
  );
}
