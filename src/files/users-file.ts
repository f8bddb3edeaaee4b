import { CsvError, parse } from 'csv-parse/sync';
import { cellText } from './csv-row.js';
import { fileError, type FileProblem } from './file-error.js';
import { MEGABYTE } from './read-text.js';

export const MAX_USERS_BYTES = 64 * MEGABYTE;
export const USER_COLUMNS = [
  'email',
  'name',
  'roles',
  'permissions',
  'level',
  'clientId',
  'status',
  'passwordHash',
] as const;
const MAX_TITLE_LINES = 20;
const MAX_ROW_LENGTH = MEGABYTE;
const DELIMITERS = [',', ';', '\t', '|'];

type Column = (typeof USER_COLUMNS)[number];

/** One row's cells. A column that the file lacks is left out. */
export type UserCells = { readonly line: number; readonly email: string } & Readonly<
  Partial<Record<Column, string>>
>;

/** The items of a list within one cell. */
export function cellItems(cell: string): string[] {
  return cell.split(/[|,;\s]+/).filter(Boolean);
}

/** Splits a users file into rows. Rows of the wrong shape are `problems`, so that all can be reported at once. */
export function parseUsers(file: string, text: string): { rows: UserCells[]; problems: FileProblem[] } {
  const { delimiter, columns, line: headerLine } = findHeader(file, text);
  const start = text.split('\n', headerLine).join('\n').length + 1;
  const rows: UserCells[] = [];
  const problems: FileProblem[] = [];
  let line = headerLine + 1;

  function take(record: string[]): void {
    const cells = record.map(cellText);
    if (cells.every((cell) => cell === '')) return;
    if (cells.length > columns.length || cells.some((cell, index) => cell !== '' && !columns[index])) {
      problems.push({
        line,
        message: `The row has a cell under no heading. Put quotes around a cell that holds ${JSON.stringify(delimiter)}.`,
      });
    } else if (cells.length <= columns.findLastIndex(Boolean)) {
      problems.push({
        line,
        message: `The row has ${cells.length} of ${columns.findLastIndex(Boolean) + 1} cells. Add the missing ones, even if empty.`,
      });
    } else if (/[^|,;\s]\s+\*/.test(cells[columns.indexOf('permissions')] ?? '')) {
      problems.push({
        line,
        message: 'A * after a space would grant everything. Remove the space, or put | before the *.',
      });
    } else {
      const named = columns.flatMap((column, index) => (column ? [[column, cells[index]] as const] : []));
      rows.push({ line, email: '', ...Object.fromEntries(named) });
    }
  }

  try {
    parse(text.slice(start), {
      delimiter,
      record_delimiter: '\n',
      relax_column_count: true,
      trim: delimiter !== '\t',
      max_record_size: MAX_ROW_LENGTH,
      on_record(record: string[], { lines }) {
        take(record);
        line = headerLine + lines + 1;
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    // The library's message quotes the cell, which may be a hash.
    const tooLong = error.code === 'CSV_MAX_RECORD_SIZE';
    problems.push({
      line,
      message: `The row ${tooLong ? 'is over 1 MB, or ' : ''}has a stray or unclosed quote. Quote the whole cell, and double the quotes in it.`,
    });
  }
  return { rows, problems };
}

/** The first line with an `email` heading. Whatever stands above it is a title. */
function findHeader(
  file: string,
  text: string,
): { delimiter: string; columns: (Column | null)[]; line: number } {
  for (const [index, lineText] of text.split('\n', MAX_TITLE_LINES + 1).entries()) {
    for (const delimiter of DELIMITERS) {
      const headings = lineText
        .slice(0, 4096)
        .split(delimiter)
        .map((cell) =>
          cell
            .trim()
            .replace(/^"(.*)"$/, '$1')
            .trim(),
        );
      const columns = headings.map(columnOf);
      if (!columns.includes('email')) continue;

      const refuse = (message: string): Error => fileError(file, message, index + 1);
      const unknown = headings.find((heading, at) => heading !== '' && !columns[at]);
      if (unknown)
        throw refuse(
          `Unknown column ${JSON.stringify(unknown)}. Remove it, or use one of ${USER_COLUMNS.join(', ')}.`,
        );
      const repeated = columns.find((column, at) => column && columns.indexOf(column) !== at);
      if (repeated) throw refuse(`The column ${repeated} is repeated. Keep one.`);
      return { delimiter, columns, line: index + 1 };
    }
  }
  throw fileError(
    file,
    `No heading "email" is in the first ${MAX_TITLE_LINES + 1} lines. Begin with a row such as: email,name,roles`,
  );
}

function columnOf(heading: string): Column | null {
  const bare = heading
    .toLowerCase()
    .replace(/[\s_-]/g, '')
    .replace(/^emailaddress$/, 'email');
  return USER_COLUMNS.find((column) => column.toLowerCase() === bare) ?? null;
}
