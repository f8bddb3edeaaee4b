import { join } from 'node:path';
import type { NextConfig } from 'next';

// `fieldwarden` is a link to the repository, which lies outside this folder.
export default { turbopack: { root: join(process.cwd(), '../..') } } satisfies NextConfig;
