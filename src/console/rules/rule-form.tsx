import { Autocomplete, Checkbox, Group, Select, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Audience, Rule } from '../state/types.js';
import { useKeySuggestions } from '../parts/key-suggestions.js';
import { LevelInput, PermissionsInput, RolesInput } from '../parts/name-inputs.js';
import { AUDIENCES } from '../parts/requirement-text.js';
import { UserPicker } from '../parts/user-picker.js';
import { RULE_TYPES, TYPE_OPTIONS } from './rule-types.js';

/** A scope that has been chosen but not filled in is the empty string. */
export interface RuleDraft extends Pick<
  Rule,
  'type' | 'key' | 'minLevel' | 'clientId' | 'userId' | 'configurable' | 'value'
> {
  readonly audience: Audience;
  readonly roles: readonly string[];
  readonly permissions: readonly string[];
}

interface Props {
  readonly draft: RuleDraft;
  readonly edit: (changes: Partial<RuleDraft>) => void;
  /** Type, key and scope identify a rule, so only a new one's can be set. */
  readonly isNew: boolean;
}

const SCOPES = ['Everyone', 'One client', 'One user'];
const AUDIENCE_OPTIONS = Object.entries(AUDIENCES).map(([value, label]) => ({
  value: value as Audience,
  label,
}));

export function RuleForm({ draft, edit, isNew }: Props): ReactNode {
  const { type, clientId, userId, audience } = draft;
  const fields = useKeySuggestions('FIELD', true);
  const scope = SCOPES[userId !== null ? 2 : clientId !== null ? 1 : 0];
  return (
    <>
      <Select
        label="Type"
        description={RULE_TYPES[type].about}
        disabled={!isNew}
        data={TYPE_OPTIONS}
        allowDeselect={false}
        value={type}
        onChange={(next) => edit({ type: next ?? type })}
      />
      <Autocomplete
        label="Key"
        required
        disabled={!isNew}
        placeholder={RULE_TYPES[type].example}
        data={type === 'FIELD' ? fields : []}
        limit={30}
        value={draft.key}
        onChange={(key) => edit({ key })}
      />
      <Group grow gap="sm" align="flex-start">
        <Select
          label="Scope"
          disabled={!isNew}
          data={SCOPES}
          allowDeselect={false}
          value={scope}
          onChange={(next) =>
            edit({ clientId: next === SCOPES[1] ? '' : null, userId: next === SCOPES[2] ? '' : null })
          }
        />
        {clientId !== null && (
          <TextInput
            label="Client"
            required
            disabled={!isNew}
            value={clientId}
            onChange={(event) => edit({ clientId: event.target.value })}
          />
        )}
        {userId !== null && (
          <UserPicker
            label="User"
            required
            disabled={!isNew}
            value={userId || null}
            onChange={(id) => edit({ userId: id ?? '' })}
          />
        )}
      </Group>
      <Select
        label="Allows"
        data={AUDIENCE_OPTIONS}
        allowDeselect={false}
        value={audience}
        onChange={(next) =>
          edit({
            audience: next ?? audience,
            ...(next !== 'MEMBERS' && { roles: [], permissions: [], minLevel: null }),
          })
        }
      />
      {(audience === 'MEMBERS' ||
        draft.roles.length + draft.permissions.length > 0 ||
        draft.minLevel !== null) && (
        <>
          <RolesInput
            label="With one of these roles"
            placeholder="Any"
            value={draft.roles}
            onChange={(roles) => edit({ roles })}
          />
          <PermissionsInput
            label="With all of these permissions"
            value={draft.permissions}
            onChange={(permissions) => edit({ permissions })}
          />
          <LevelInput
            label="From this level"
            placeholder="Any"
            value={draft.minLevel}
            onChange={(minLevel) => edit({ minLevel })}
          />
        </>
      )}
      <TextInput
        label="Value"
        description="Text for a front end, such as a menu label."
        value={draft.value ?? ''}
        onChange={(event) => edit({ value: event.target.value || null })}
      />
      {userId === null && (
        <Checkbox
          label="A narrower rule for this key may override it"
          checked={draft.configurable}
          onChange={(event) => edit({ configurable: event.target.checked })}
        />
      )}
    </>
  );
}
