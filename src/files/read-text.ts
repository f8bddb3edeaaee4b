import { isUtf8 } from 'node:buffer';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import iconv from 'iconv-lite';
import { fileError } from './file-error.js';

export const MEGABYTE = 1024 * 1024;
const SAVE_AS = 'Save it as UTF-8 text.';

/** A file's text, with `\n` for line ends, in whichever encoding it was saved. Pipes work too. */
export function readText(file: string, maxBytes: number): string {
  const chunks: Buffer[] = [];
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'r');
    checkSize(file, fstatSync(descriptor).size, maxBytes);
    for (let total = 0, count = 1; count > 0; total += count) {
      checkSize(file, total, maxBytes);
      const chunk = Buffer.allocUnsafe(64 * 1024);
      count = readSync(descriptor, chunk);
      chunks.push(chunk.subarray(0, count));
    }
  } catch (error) {
    const { code = '', syscall } = error as NodeJS.ErrnoException;
    if (!syscall) throw error;
    const reasons: Record<string, string> = {
      ENOENT: 'There is no such file.',
      EISDIR: 'This is a folder. Give a file.',
    };
    throw fileError(file, reasons[code] ?? `The file cannot be read (${code}).`);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  return decodeText(file, Buffer.concat(chunks));
}

export function checkSize(file: string, bytes: number, maxBytes: number): void {
  if (bytes > maxBytes)
    throw fileError(file, `The file is over the limit of ${maxBytes / MEGABYTE} MB. Split it.`);
}

/** UTF-8 or UTF-16, with or without a byte-order mark; or else Windows-1252. */
export function decodeText(file: string, bytes: Buffer): string {
  if (bytes.subarray(0, 4).toString('latin1') === 'PK\x03\x04') {
    throw fileError(file, 'This is a spreadsheet or an archive. Export it as CSV or text.');
  }
  const text = iconv.decode(bytes, encodingOf(file, bytes)).replace(/\r\r?\n?/g, '\n');
  const broken = text.search(/[\0\uFFFD]/);
  if (broken >= 0)
    throw fileError(
      file,
      `A character here is binary or was damaged by a conversion. ${SAVE_AS}`,
      lineAt(text, broken),
    );
  // Joined files carry a byte-order mark at each seam, and DOS tools end a file with Ctrl-Z.
  const clean = text.replace(/^\uFEFF+/gm, '');
  return clean.endsWith('\x1a') ? clean.slice(0, -1) : clean;
}

function encodingOf(file: string, bytes: Buffer): string {
  const [first, second] = bytes;
  if (first === 0xff && second === 0xfe) return bytes[2] === 0 && bytes[3] === 0 ? 'utf-32le' : 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  // Every format here begins with an ASCII character, which is half zeros in UTF-16.
  if (first === 0 || second === 0) return first === 0 ? 'utf-16be' : 'utf-16le';
  if (isUtf8(bytes)) return 'utf-8';

  const asUtf8 = bytes.toString('utf8');
  if (/[^\p{ASCII}\uFFFD]/u.test(asUtf8)) {
    const line = lineAt(asUtf8, asUtf8.indexOf('\uFFFD'));
    throw fileError(
      file,
      `This line is not UTF-8 although other text is, so its letters are ambiguous. ${SAVE_AS}`,
      line,
    );
  }
  // Western words seldom have four accented letters in a row; other alphabets have little else.
  const run = asUtf8.search(/\uFFFD{4}/);
  if (run >= 0)
    throw fileError(
      file,
      `The text is in a code page other than Windows-1252. ${SAVE_AS}`,
      lineAt(asUtf8, run),
    );
  return 'windows-1252';
}

export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split('\n').length;
}
