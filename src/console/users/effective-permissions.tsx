import { Table } from '@mantine/core';
import type { ReactNode } from 'react';
import type { User } from '../state/types.js';
import { useAddress } from '../state/use-address.js';
import { useAsk } from '../state/use-api.js';
import { useRoles } from '../state/use-roles.js';
import { contains, counted } from '../parts/format.js';
import { Rows, useFirst } from '../parts/listing.js';
import { Names } from '../parts/names.js';
import { Card } from '../parts/page.js';
import { SearchBox } from '../parts/search-box.js';
import { Loaded, Nothing } from '../parts/states.js';
import { permissionOrigins } from './permission-origins.js';

const QUERY = 'query ($id: ID) { viewAs(userId: $id) { suspended permissions } }';

/** The permissions that the server finds a user to hold, and where each comes from. */
export function EffectivePermissions({ user }: { user: User }): ReactNode {
  const answer = useAsk<{ viewAs: { suspended: boolean; permissions: string[] } }>(QUERY, { id: user.id });
  const origins = permissionOrigins(user.roles ?? [], useRoles().data?.roles ?? []);
  const search = useAddress().get('permission');
  const held = answer.data?.viewAs.permissions ?? [];
  const [shown, more] = useFirst(held.filter((permission) => contains(permission, search)));
  return (
    <Card title="Effective permissions" about={held.length > 0 && counted(held.length, 'permission')}>
      {(held.length > 10 || search !== null) && (
        <SearchBox name="permission" label="Find a permission" wide />
      )}
      <Loaded answer={answer}>
        {({ viewAs }) =>
          shown.length === 0 ? (
            <Nothing title={held.length > 0 ? 'No permission matches' : 'No permissions'}>
              {viewAs.suspended && 'A suspended user holds none.'}
            </Nothing>
          ) : (
            <Rows label="Permissions and their origins" columns={['Permission', 'Comes from']} width={0}>
              {shown.map((permission) => (
                <Table.Tr key={permission}>
                  <Table.Td className="key">{permission}</Table.Td>
                  <Table.Td>
                    <Names
                      names={[
                        ...(user.permissions?.includes(permission) ? ['Granted directly'] : []),
                        ...(origins.get(permission) ?? []),
                      ]}
                    />
                  </Table.Td>
                </Table.Tr>
              ))}
            </Rows>
          )
        }
      </Loaded>
      {more}
    </Card>
  );
}
