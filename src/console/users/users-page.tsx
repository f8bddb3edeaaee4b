import { Anchor, Button, Group, Select, Table, Text } from '@mantine/core';
import { useDisclosure } from '@mantine/hooks';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { useBuiltIn } from '../state/built-in.js';
import { PAGE_INFO, USER, type Connection, type User } from '../state/types.js';
import { useAddress } from '../state/use-address.js';
import { useAsk } from '../state/use-api.js';
import { useNames } from '../state/use-roles.js';
import { Pager, Rows } from '../parts/listing.js';
import { LevelInput } from '../parts/name-inputs.js';
import { Names } from '../parts/names.js';
import { Page } from '../parts/page.js';
import { SearchBox } from '../parts/search-box.js';
import { Loaded, Nothing } from '../parts/states.js';
import { Verdict } from '../parts/verdict.js';
import { NewUser } from './new-user.js';

const QUERY = `query ($search: String, $role: String, $status: UserStatus, $level: AccessLevel, $client: String, $after: String) {
  users(first: 25, search: $search, role: $role, status: $status, level: $level, clientId: $client, after: $after) {
    nodes { ${USER} } ${PAGE_INFO}
  }
}`;
const FILTERS = ['search', 'role', 'status', 'level', 'client', 'after'];
const STATUSES = [
  { value: 'ACTIVE', label: 'Active' },
  { value: 'SUSPENDED', label: 'Suspended' },
];

export function UsersPage(): ReactNode {
  const { get, filter } = useAddress();
  const { may } = useBuiltIn();
  const { roles } = useNames();
  const [isCreating, dialog] = useDisclosure();
  const variables = Object.fromEntries(FILTERS.map((name) => [name, get(name)]));
  const answer = useAsk<{ users: Connection<User> }>(QUERY, variables, { keep: true });
  return (
    <Page
      title="Users"
      about="A change holds from the user’s next request."
      actions={may('createUser') && <Button onClick={dialog.open}>New user</Button>}
    >
      <Group className="filters" gap="sm" role="search">
        <SearchBox name="search" label="Search" placeholder="Email or name" wide />
        <SearchBox name="role" label="Role" placeholder="Any" suggestions={roles} />
        <LevelInput
          label="Level"
          placeholder="Any"
          value={get('level')}
          onChange={(level) => filter({ level })}
        />
        <SearchBox name="client" label="Client" placeholder="Any" />
        <Select
          label="Status"
          placeholder="Any"
          data={STATUSES}
          clearable
          value={get('status')}
          onChange={(status) => filter({ status })}
        />
      </Group>
      <Loaded answer={answer}>
        {({ users }) => (
          <>
            {users.nodes.length === 0 ? (
              <Nothing title="No user matches">Change the search or clear a filter.</Nothing>
            ) : (
              <Rows label="Users" columns={['User', 'Roles', 'Level', 'Client', 'Status']}>
                {users.nodes.map((user) => (
                  <UserRow key={user.id} user={user} />
                ))}
              </Rows>
            )}
            <Pager page={users} noun="user" />
          </>
        )}
      </Loaded>
      {isCreating && <NewUser onClose={dialog.close} />}
    </Page>
  );
}

function UserRow({ user }: { user: User }): ReactNode {
  return (
    <Table.Tr>
      <Table.Td miw={220}>
        <Anchor component={Link} to={`/users/${user.id}`} size="sm" fw={500}>
          {user.email}
        </Anchor>
        <Text size="xs" c="dimmed">
          {user.name}
        </Text>
      </Table.Td>
      <Table.Td>
        <Names names={user.roles} most={4} />
      </Table.Td>
      <Table.Td className="unbroken">{user.level}</Table.Td>
      <Table.Td>{user.clientId}</Table.Td>
      <Table.Td>
        {user.status && <Verdict yes={user.status === 'ACTIVE'} words={['Active', 'Suspended']} />}
      </Table.Td>
    </Table.Tr>
  );
}
