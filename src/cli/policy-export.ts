import { printPolicy } from '../files/policy-file.js';
import { write } from './output.js';
import { withDatabase } from './with-database.js';

export function policyExport({ json }: { json?: boolean }): Promise<void> {
  return withDatabase(({ rights }) => write(printPolicy(rights.policy, json ? 'json' : 'yaml')));
}
