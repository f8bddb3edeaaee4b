import { Button, Group, Stack, Text, TextInput } from '@mantine/core';
import { useMutation, useQueryClient } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { useBuiltIn } from '../state/built-in.js';
import { request } from '../state/request.js';
import type { User } from '../state/types.js';
import { mergeDraft } from '../editing/merge-draft.js';
import { orNull } from '../parts/format.js';
import { LevelInput, PermissionsInput, RolesInput } from '../parts/name-inputs.js';
import { Names } from '../parts/names.js';
import { Card } from '../parts/page.js';
import { Failure } from '../parts/states.js';
import { tell } from '../parts/tell.js';
import { holdingChanges, type Held } from './holding-changes.js';

/** A user's roles, permissions, level and client. */
export function Holdings({ user }: { user: User }): ReactNode {
  const { may } = useBuiltIn();
  const cache = useQueryClient();
  const stored: Held = {
    roles: user.roles ?? [],
    permissions: user.permissions ?? [],
    level: user.level,
    clientId: user.clientId,
  };
  const [edits, setEdits] = useState<{ base: Held; draft: Held } | null>(null);
  // The edits lie on top of what is stored now, so the form shows what saving would leave.
  const draft = edits ? mergeDraft(edits.base, edits.draft, stored) : stored;
  const edit = (changes: Partial<Held>): void => setEdits({ base: stored, draft: { ...draft, ...changes } });
  const operations = holdingChanges(user.id, stored, { ...draft, clientId: orNull(draft.clientId ?? '') });
  const save = useMutation({
    async mutationFn() {
      try {
        for (const { query, variables } of operations) await request(query, variables);
      } finally {
        await cache.invalidateQueries();
      }
    },
    onSuccess() {
      setEdits(null);
      tell('The user’s access is saved.');
    },
  });

  if (!['assignRole', 'grantPermission', 'setLevel', 'setClient'].some(may)) {
    return (
      <Card title="Access">
        <Text size="sm" fw={500}>
          Roles
        </Text>
        <Names names={user.roles} />
        <Text size="sm" fw={500}>
          Direct permissions
        </Text>
        <Names names={user.permissions} color="gray" />
        <Text size="sm">
          Level {user.level}, {user.clientId === null ? 'no client' : `client ${user.clientId}`}
        </Text>
      </Card>
    );
  }
  return (
    <Card title="Access">
      <form
        onSubmit={(event) => {
          event.preventDefault();
          save.mutate();
        }}
      >
        <Stack gap="sm">
          <RolesInput
            label="Roles"
            disabled={!may('assignRole')}
            value={draft.roles}
            onChange={(roles) => edit({ roles })}
          />
          <PermissionsInput
            label="Direct permissions"
            disabled={!may('grantPermission')}
            value={draft.permissions}
            onChange={(permissions) => edit({ permissions })}
          />
          <Group grow gap="sm">
            <LevelInput
              label="Level"
              disabled={!may('setLevel')}
              value={draft.level}
              onChange={(level) => edit({ level })}
            />
            <TextInput
              label="Client"
              placeholder="None"
              disabled={!may('setClient')}
              value={draft.clientId ?? ''}
              onChange={(event) => edit({ clientId: event.target.value || null })}
            />
          </Group>
          <Failure error={save.error} />
          <Group justify="flex-end" gap="xs">
            {operations.length > 0 && (
              <Button
                variant="default"
                onClick={() => {
                  setEdits(null);
                  save.reset();
                }}
              >
                Undo edits
              </Button>
            )}
            <Button type="submit" disabled={operations.length === 0} loading={save.isPending}>
              Save access
            </Button>
          </Group>
        </Stack>
      </form>
    </Card>
  );
}
