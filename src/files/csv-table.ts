import { CsvError, parse } from 'csv-parse/sync';
import { cellText } from './csv-row.js';
import { fileError, type FileProblem } from './file-error.js';
import { unprintableIn } from './printable.js';
import { MEGABYTE } from './read-text.js';

const MAX_TITLE_LINES = 20;
const MAX_ROW_LENGTH = MEGABYTE;
const DELIMITERS = [',', ';', '\t', '|'];
const OTHER_FORMATS = [
  [/^\s*(\[\s*[[{"\]]|\{\s*")/, 'JSON'],
  [/^\s*<(\?xml|!doctype|html|table)/i, 'HTML or XML, which some programs save as .xls'],
] as const;

/** A kind of CSV file whose rows each name a user by email. */
interface CsvTable<Column extends string> {
  readonly columns: readonly Column[];
  /** Those that the file must have besides `email`. */
  readonly required?: readonly Column[];
  /** Other headings for a column, in lower case and without separators. */
  readonly aliases?: Readonly<Record<string, Column>>;
  /** A header to suggest. */
  readonly example: string;
  /** What is wrong with a row, if anything. */
  readonly faultOf?: (row: Cells<Column>) => string | null;
}

/** One row's cells. A column that the file lacks is left out. */
export type Cells<Column extends string> = { readonly line: number; readonly email: string } & Readonly<
  Partial<Record<Column, string>>
>;

/** Splits a saved spreadsheet into rows. Rows of the wrong shape are `problems`, so that all can be reported at once. */
export function parseTable<Column extends string>(
  file: string,
  text: string,
  table: CsvTable<Column>,
): { rows: Cells<Column>[]; problems: FileProblem[] } {
  const [, format] = OTHER_FORMATS.find(([start]) => start.test(text)) ?? [];
  if (format)
    throw fileError(
      file,
      `This is ${format}. Convert it to CSV that begins with a row such as: ${table.example}`,
    );
  const { delimiter, columns, line: headerLine } = findHeader(file, text, table);
  const start = text.split('\n', headerLine).join('\n').length + 1;
  const rows: Cells<Column>[] = [];
  const problems: FileProblem[] = [];
  let line = headerLine + 1;

  function take(record: string[]): void {
    const cells = record.map(cellText);
    if (cells.every((cell) => cell === '')) return;
    const control = unprintableIn(record.join(''));
    if (control) {
      problems.push({ line, message: `The row has a control character (${control}). Remove it.` });
    } else if (cells.length > columns.length || cells.some((cell, index) => cell !== '' && !columns[index])) {
      problems.push({
        line,
        message: `The row has a cell under no heading. Put quotes around a cell that holds ${JSON.stringify(delimiter)}.`,
      });
    } else if (cells.length <= columns.findLastIndex(Boolean)) {
      problems.push({
        line,
        message: `The row has ${cells.length} of ${columns.findLastIndex(Boolean) + 1} cells. Add the missing ones, even if empty.`,
      });
    } else {
      const named = columns.flatMap((column, index) => (column ? [[column, cells[index]] as const] : []));
      const row = { line, email: '', ...Object.fromEntries(named) } as Cells<Column>;
      const message = table.faultOf?.(row);
      if (message) problems.push({ line, message });
      else rows.push(row);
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
function findHeader<Column extends string>(
  file: string,
  text: string,
  table: CsvTable<Column>,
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
      const columns = headings.map((heading) => columnOf(heading, table));
      if (!columns.some((column) => column === 'email')) continue;

      const refuse = (message: string): Error => fileError(file, message, index + 1);
      const unknown = headings.find((heading, at) => heading !== '' && !columns[at]);
      if (unknown)
        throw refuse(
          `Unknown column ${JSON.stringify(unknown)}. Remove it, or use one of ${table.columns.join(', ')}.`,
        );
      const repeated = columns.find((column, at) => column && columns.indexOf(column) !== at);
      if (repeated) throw refuse(`The column ${repeated} is repeated. Keep one.`);
      const missing = table.required?.find((column) => !columns.includes(column));
      if (missing)
        throw refuse(`The column ${missing} is missing. Begin with a row such as: ${table.example}`);
      return { delimiter, columns, line: index + 1 };
    }
  }
  throw fileError(
    file,
    `No heading "email" is in the first ${MAX_TITLE_LINES + 1} lines. Begin with a row such as: ${table.example}`,
  );
}

function columnOf<Column extends string>(
  heading: string,
  { columns, aliases = {} }: CsvTable<Column>,
): Column | null {
  const bare = heading
    .toLowerCase()
    .replace(/[\s_-]/g, '')
    .replace(/^emailaddress$/, 'email');
  return columns.find((column) => column.toLowerCase() === bare || column === aliases[bare]) ?? null;
}
