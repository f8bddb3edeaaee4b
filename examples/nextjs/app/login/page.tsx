'use client';

import { useAccessClient } from 'fieldwarden/react';
import { useActionState } from 'react';

/** Once the viewer is a member, the proxy sends them from this guests-only page to `?next=`. */
export default function LoginPage() {
  const { login } = useAccessClient();
  const [failure, submit, isPending] = useActionState(async (_: unknown, form: FormData) => {
    const email = String(form.get('email'));
    return login(email, String(form.get('password'))).then(
      () => null,
      ({ message }: Error) => ({ email, message }),
    );
  }, null);
  return (
    <form className="card narrow" action={submit}>
      <h1>Sign in</h1>
      <label>
        Email
        <input name="email" type="email" autoComplete="username" defaultValue={failure?.email} required />
      </label>
      <label>
        Password
        <input name="password" type="password" autoComplete="current-password" required />
      </label>
      {failure && <p role="alert">{failure.message}</p>}
      <button disabled={isPending}>Sign in</button>
    </form>
  );
}
