import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { encode } from 'iconv-lite';
import { parse } from 'yaml';
import { readEnvFile } from '../../src/files/env-file.js';
import { parsePolicy } from '../../src/files/policy-file.js';
import { decodeText, readText } from '../../src/files/read-text.js';
import { parseGraphql } from '../../src/files/schema-files.js';
import { parseUsers } from '../../src/files/users-file.js';
import { workspace } from '../support/workspace.js';

const policyOf = (text) => parsePolicy('p.yaml', text, { roles: [], levels: ['LOW', 'HIGH'] }).policy;

describe('text', () => {
  const text = 'email,name\nz@example.com,Zoë – €\n';

  it.each([
    ['utf-8', true],
    ['utf-16le', true],
    ['utf-16le', false],
    ['utf-16be', true],
    ['windows-1252', false],
  ])('is the same in %s (byte-order mark: %s) with CRLF', (encoding, addBOM) => {
    expect(decodeText('f', encode(text.replaceAll('\n', '\r\n'), encoding, { addBOM }))).toBe(text);
  });

  it.each([
    ['another code page', encode('a\nПривет', 'windows-1251'), 'f:2: The text is in a code page'],
    [
      'two encodings',
      Buffer.concat([Buffer.from('é\n'), Buffer.from([0xe9])]),
      'f:2: This line is not UTF-8',
    ],
    ['a workbook', Buffer.from('PK\x03\x04'), 'Export it as CSV'],
  ])('is refused in %s', (_, bytes, message) => expect(() => decodeText('f', bytes)).toThrow(message));

  it('is refused past its size', () => expect(() => readText('package.json', 100)).toThrow('over the limit'));
});

describe('a users file', () => {
  it.each([
    'email,clientId\na@example.com,web',
    ' E-Mail ; Client ID \n;\n a@example.com ; web ',
    'Staff list\n\nEMAIL\tCLIENTID\na@example.com\tweb\n\n',
    'sep=;\n"email";"client_id";\n"a@example.com";"web";',
  ])('reads %j', (text) => {
    expect(parseUsers('u', text)).toEqual({
      rows: [{ line: expect.any(Number), email: 'a@example.com', clientId: 'web' }],
      problems: [],
    });
  });

  it('refuses an unknown column, and a list that spills out of its cell', () => {
    expect(() => parseUsers('u', 'email,role\n')).toThrow('u:1: Unknown column "role"');
    expect(parseUsers('u', 'email,roles\na@example.com,A,B').problems).toMatchObject([{ line: 2 }]);
  });
});

describe('a policy file', () => {
  it('takes names in any letter case, and stray spaces', () => {
    const { rules } = policyOf(
      'Roles: [{ Name: EDITOR }]\nRULES: [{ type: page, key: " /a ", roles: [" editor"], minlevel: high }]',
    );
    expect(rules).toMatchObject([{ type: 'PAGE', key: '/a', roles: ['EDITOR'], minLevel: 'HIGH' }]);
  });

  it.each([
    ['rules:\n  - type: PAGE\n    key: /a\n    role: [ADMIN]', /p.yaml:4: .*Unknown key "role"/],
    ['rules:\n  - type: PAGE\n    key: /a\n    roles:', /p.yaml:4: "roles" has no value/],
    ['{"rules": [],\n"rules": []}', /p.yaml:2: The key "rules" is repeated/],
    ['roles: [{ name: Ab }, { name: AB }, { name: C, inherits: [ab] }]', /could be Ab or AB/],
    ['['.repeat(100_000), /nested more than 64 deep/],
  ])('is refused with its line (%#)', (text, message) => expect(() => policyOf(text)).toThrow(message));

  it('has a JSON Schema that accepts the starter and refuses an unknown key', () => {
    const validate = new Ajv({ strict: false }).compile(
      JSON.parse(readFileSync('schema/policy.schema.json', 'utf8')),
    );
    expect(validate(parse(readFileSync('starter/policy.yaml', 'utf8')))).toBe(true);
    expect(validate({ rules: [{ type: 'PAGE', key: '/a', role: ['ADMIN'] }] })).toBe(false);
  });
});

it('refuses a schema that is nested too deep to parse', () => {
  expect(() => parseGraphql('s', `type A { a: ${'['.repeat(50_000)}`)).toThrow('s:1: The text is nested');
});

describe('a .env file', () => {
  const read = (content) => readEnvFile(join(workspace({ '.env': content }).cwd, '.env'));

  it('is read as Windows saves it', () => {
    expect(read(encode('# Local\r\n port = 5000 \r\n', 'utf-16le', { addBOM: true }))).toEqual({
      PORT: '5000',
    });
  });

  it('is refused where a secret would be cut short', () => {
    expect(() => read('FIELDWARDEN_SECRET=abc#def')).toThrow('Put the value in quotes');
  });
});
