import { TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { useBuiltIn } from '../state/built-in.js';
import type { Role } from '../state/types.js';
import { Editor, type Proposal } from '../editing/editor.js';
import { PermissionsInput, RolesInput } from '../parts/name-inputs.js';

type Draft = Pick<Role, 'name' | 'description' | 'inherits' | 'permissions'>;

const CREATE = 'mutation ($input: AccessRoleInput!) { createRole(input: $input) { name } }';
const UPDATE = `mutation ($name: String!, $input: AccessRoleChanges!, $version: Int) {
  updateRole(name: $name, input: $input, expectedVersion: $version) { name }
}`;
const DELETE =
  'mutation ($name: String!, $version: Int) { deleteRole(name: $name, expectedVersion: $version) }';

function save(draft: Draft, version: number): Proposal {
  const { name, ...input } = draft;
  const operation =
    version === 0
      ? { query: CREATE, variables: { input: draft } }
      : { query: UPDATE, variables: { name, input, version } };
  return { preview: { role: draft }, operation };
}

interface Props {
  /** Null for a new role. */
  readonly name: string | null;
  readonly roles: readonly Role[];
  readonly onClose: () => void;
}

export function RoleEditor({ name, roles, onClose }: Props): ReactNode {
  const { may } = useBuiltIn();
  const {
    description = null,
    inherits = [],
    permissions = [],
    version = 0,
  } = roles.find((role) => role.name === name) ?? {};
  return (
    <Editor<Draft>
      noun="role"
      title={version > 0 ? `Role ${name ?? ''}` : 'New role'}
      onClose={onClose}
      save={save}
      stored={{ draft: { name: name ?? '', description, inherits, permissions }, version }}
      mayEdit={may('preview') && may(version > 0 ? 'updateRole' : 'createRole')}
      remove={
        may('deleteRole')
          ? (known) => ({
              preview: { deleteRole: name },
              operation: { query: DELETE, variables: { name, version: known } },
            })
          : undefined
      }
    >
      {(draft, edit) => {
        const taken =
          version === 0 && roles.some((role) => role.name === draft.name)
            ? 'A role with this name exists.'
            : '';
        return (
          <>
            {version === 0 && (
              <TextInput
                label="Name"
                required
                data-autofocus
                error={taken}
                ref={(input) => input?.setCustomValidity(taken)}
                value={draft.name}
                onChange={(event) => edit({ name: event.target.value })}
              />
            )}
            <TextInput
              label="Description"
              value={draft.description ?? ''}
              onChange={(event) => edit({ description: event.target.value || null })}
            />
            <RolesInput
              label="Inherits"
              except={draft.name}
              value={draft.inherits}
              onChange={(names) => edit({ inherits: names })}
            />
            <PermissionsInput
              label="Permissions"
              description="One that ends in * covers all with that beginning."
              value={draft.permissions}
              onChange={(names) => edit({ permissions: names })}
            />
          </>
        );
      }}
    </Editor>
  );
}
