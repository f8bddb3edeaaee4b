import { createNextAccess } from 'fieldwarden/next';

export const apiUrl = process.env.API_URL ?? 'http://localhost:4000';
export const access = createNextAccess({ url: apiUrl });
export const { getViewer, requireAccess, withPermission } = access;
