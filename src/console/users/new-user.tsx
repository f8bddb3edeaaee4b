import { PasswordInput, TextInput } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { useViewer } from '../../react/index.js';
import { useNames } from '../state/use-roles.js';
import { FormDialog } from '../parts/form-dialog.js';
import { orNull } from '../parts/format.js';
import { LevelInput, RolesInput } from '../parts/name-inputs.js';

const CREATE = 'mutation ($input: AccessUserInput!) { createUser(input: $input) { id } }';

export function NewUser({ onClose }: { onClose: () => void }): ReactNode {
  const navigate = useNavigate();
  const usual = useNames().roles.filter((role) => role === 'USER');
  const [picked, setRoles] = useState<readonly string[]>();
  const [level, setLevel] = useState(useViewer().levels[0] ?? null);
  const roles = picked ?? usual;
  return (
    <FormDialog<{ createUser: { id: string } }>
      title="New user"
      submit="Create user"
      onClose={onClose}
      onDone={({ createUser }) => void navigate(`/users/${createUser.id}`)}
      operation={(form) => ({
        query: CREATE,
        variables: {
          input: {
            email: form('email').trim(),
            name: orNull(form('name')),
            password: form('password') || null,
            clientId: orNull(form('client')),
            roles,
            level,
          },
        },
      })}
    >
      <TextInput name="email" label="Email" inputMode="email" autoComplete="off" required data-autofocus />
      <TextInput name="name" label="Name" autoComplete="off" />
      <PasswordInput
        name="password"
        label="Password"
        description="At least 8 characters. Without one, they cannot sign in here."
        autoComplete="new-password"
      />
      <RolesInput label="Roles" value={roles} onChange={setRoles} />
      <LevelInput label="Level" value={level} onChange={setLevel} />
      <TextInput name="client" label="Client" />
    </FormDialog>
  );
}
