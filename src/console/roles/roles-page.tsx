import { Anchor, Button, Table, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { useBuiltIn } from '../state/built-in.js';
import type { Role } from '../state/types.js';
import { useAddress } from '../state/use-address.js';
import { useRoles } from '../state/use-roles.js';
import { contains, counted } from '../parts/format.js';
import { Rows, useFirst } from '../parts/listing.js';
import { Names } from '../parts/names.js';
import { Card, Page } from '../parts/page.js';
import { SearchBox } from '../parts/search-box.js';
import { Loaded, Nothing } from '../parts/states.js';
import { RoleEditor } from './role-editor.js';
import { RoleGraph } from './role-graph.js';

export function RolesPage(): ReactNode {
  const { get, set, to } = useAddress();
  const { may } = useBuiltIn();
  const answer = useRoles();
  const [search, editing] = [get('search'), get('edit')];
  const matches = (answer.data?.roles ?? []).filter((role) =>
    [role.name, role.description ?? '', ...role.permissions].some((text) => contains(text, search)),
  );
  const [shown, more] = useFirst(matches);
  return (
    <Page
      title="Roles"
      about="A role holds its own permissions and all that it inherits."
      actions={
        may('createRole') && (
          <Button component={Link} to={to({ new: 'role', edit: null })}>
            New role
          </Button>
        )
      }
    >
      <SearchBox name="search" label="Search" placeholder="Name, description or permission" wide />
      <Loaded answer={answer}>
        {({ roles }) => (
          <>
            {matches.length === 0 ? (
              <Nothing title="No role matches">Change the search.</Nothing>
            ) : (
              <>
                <Card title="Hierarchy" about="An arrow leads to the role that is inherited.">
                  <RoleGraph roles={roles} matches={matches} />
                </Card>
                <Rows label="Roles" columns={['Role', 'Inherits', 'Permissions', 'Members']}>
                  {shown.map((role) => (
                    <RoleRow key={role.name} role={role} />
                  ))}
                </Rows>
                {more}
              </>
            )}
            {(editing ?? get('new')) && (
              <RoleEditor
                key={editing}
                name={editing}
                roles={roles}
                onClose={() => set({ edit: null, new: null })}
              />
            )}
          </>
        )}
      </Loaded>
    </Page>
  );
}

function RoleRow({ role }: { role: Role }): ReactNode {
  const { to } = useAddress();
  return (
    <Table.Tr>
      <Table.Td miw={160}>
        <Anchor component={Link} to={to({ edit: role.name })} size="sm" fw={500}>
          {role.name}
        </Anchor>
        <Text size="xs" c="dimmed">
          {role.description}
        </Text>
      </Table.Td>
      <Table.Td>
        <Names names={role.inherits} most={4} />
      </Table.Td>
      <Table.Td>
        <Names names={role.permissions} most={5} color="gray" />
      </Table.Td>
      <Table.Td className="unbroken">
        <Anchor component={Link} to={`/users?role=${encodeURIComponent(role.name)}`} size="sm">
          {counted(role.memberCount, 'member')}
        </Anchor>
      </Table.Td>
    </Table.Tr>
  );
}
