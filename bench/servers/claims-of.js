import { createLocalJWKSet, jwtVerify } from 'jose';

const keys = createLocalJWKSet(JSON.parse(process.env.BENCH_JWKS));

export async function claimsOf({ authorization }) {
  return (await jwtVerify(authorization.slice('Bearer '.length), keys, { algorithms: ['ES256'] })).payload;
}
