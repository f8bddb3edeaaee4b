import { spawn } from 'node:child_process';
import { generateKeyPairSync, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { eventually, freePort } from './eventually.js';

export function newKey() {
  return {
    ...generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({ format: 'jwk' }),
    kid: randomUUID(),
  };
}

/** A provider that can be stopped, and started again with other keys. The first key signs. */
export async function oidcProvider(redirectUri = undefined) {
  const port = await freePort();
  const issuer = `http://127.0.0.1:${port}`;
  let child;

  async function stop() {
    if (child?.kill()) await once(child, 'exit');
    child = undefined;
  }

  async function start(keys) {
    await stop();
    const settings = JSON.stringify({ port, keys, redirectUri });
    child = spawn(process.execPath, ['test/support/oidc-provider-process.js', settings], {
      stdio: 'ignore',
      timeout: 600_000,
    });
    await eventually(() => fetch(`${issuer}/jwks`));
  }

  async function token(claims) {
    const response = await fetch(`${issuer}/token`, {
      method: 'POST',
      headers: {
        authorization: `Basic ${btoa('newsroom:only+for+tests')}`,
        'x-claims': JSON.stringify(claims),
      },
      body: new URLSearchParams({ grant_type: 'client_credentials' }),
    });
    const body = await response.json();
    if (!response.ok) throw new Error(JSON.stringify(body));
    return body.access_token;
  }

  return { issuer, start, stop, token };
}
