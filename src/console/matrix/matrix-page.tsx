import { Checkbox, Group, Input, Modal, SegmentedControl, Select, Stack, Text } from '@mantine/core';
import { useMemo, type ReactNode } from 'react';
import { useViewer } from '../../react/index.js';
import { useBuiltIn } from '../state/built-in.js';
import { useAddress } from '../state/use-address.js';
import { useAsk } from '../state/use-api.js';
import { useRows } from '../state/use-rows.js';
import { Explanation } from '../parts/explanation.js';
import { contains, counted } from '../parts/format.js';
import { Page } from '../parts/page.js';
import { SearchBox } from '../parts/search-box.js';
import { Failure, Loaded, Nothing } from '../parts/states.js';
import { useFocusBack } from '../parts/use-focus-back.js';
import { asRuleType } from '../rules/rule-types.js';
import { TypeFilter } from '../rules/type-selects.js';
import { Legend } from './cell.js';
import { CellCondition } from './cell-condition.js';
import { Grid } from './grid.js';

/** No level has this name, since a level's cannot hold a space. */
const ALL = 'All levels';

export function MatrixPage(): ReactNode {
  const { get, set } = useAddress();
  const { levels } = useViewer();
  const { coordinates } = useBuiltIn();
  const level = levels.find((name) => name === get('level'));
  const [search, type, role, withBuiltIn] = [
    get('search'),
    asRuleType(get('type')),
    get('role'),
    get('builtIn') !== null,
  ];
  const answer = useRows();
  const names = useAsk<{ roles: { name: string }[] }>('{ roles { name } }');

  const placeTypes = answer.data?.accessMatrix.placeTypes ?? [];
  const placeType = placeTypes.find((name) => name === get('place')) ?? null;

  const all = answer.data?.accessMatrix.rows;
  const rows = useMemo(
    () =>
      (all ?? [])
        .map((row, index) => ({ ...row, index }))
        .filter((row) => (type ?? row.type) === row.type && contains(row.key, search))
        .filter((row) => withBuiltIn || row.type !== 'FIELD' || !coordinates.has(row.key)),
    [all, search, type, withBuiltIn, coordinates],
  );
  const roles = (names.data?.roles ?? []).map(({ name }) => name).filter((name) => contains(name, role));

  return (
    <Page
      title="Access matrix"
      about="What guests may use, and a user who holds just one role. Choose a cell to see why."
    >
      <Group className="filters" gap="sm" align="flex-end" role="search">
        <SearchBox name="search" label="Search" placeholder="Field, page or action" wide />
        <TypeFilter value={type} onChange={(next) => set({ type: next })} />
        <SearchBox name="role" label="Roles" placeholder="All" />
        {placeTypes.length > 0 && (
          <Select
            label="Held in"
            placeholder="No place (globally)"
            data={[...placeTypes]}
            clearable
            value={placeType}
            onChange={(next) => set({ place: next })}
          />
        )}
        <Input.Wrapper
          label="Level"
          labelElement="div"
          style={{ flex: 'none', maxWidth: '100%', overflowX: 'auto' }}
        >
          <SegmentedControl
            display="flex"
            aria-label="Level"
            data={[ALL, ...levels]}
            value={level ?? ALL}
            onChange={(next) => set({ level: next === ALL ? null : next })}
          />
        </Input.Wrapper>
      </Group>
      <Group justify="space-between" gap="sm">
        <Legend />
        <Group gap="md">
          <Checkbox
            label="Include the built-in API"
            checked={withBuiltIn}
            onChange={(event) => set({ builtIn: event.target.checked ? 'yes' : null })}
          />
          {all && (
            <Text size="sm" c="dimmed" role="status">
              {counted(rows.length, 'row')}, {counted(roles.length, 'role')}
            </Text>
          )}
        </Group>
      </Group>
      <Failure error={names.error} retry={names.refetch} />
      <Loaded answer={answer}>
        {({ accessMatrix }) =>
          rows.length === 0 ? (
            <Nothing title="No row matches">Change the search, or include the built-in API.</Nothing>
          ) : (
            <Grid
              key={JSON.stringify([search, type, role, withBuiltIn])}
              matrix={accessMatrix}
              rows={rows}
              roles={roles}
              levels={level === undefined ? levels : [level]}
              placeType={placeType}
              onChoose={(row, name) => set({ cell: row.key, cellType: row.type, cellRole: name })}
            />
          )
        }
      </Loaded>
      {get('cell') !== null && <ChosenCell chosen={level} placeType={placeType} />}
    </Page>
  );
}

function ChosenCell({
  chosen,
  placeType,
}: {
  chosen: string | undefined;
  placeType: string | null;
}): ReactNode {
  const { get, set } = useAddress();
  const [key, role] = [get('cell') ?? '', get('cellRole')];
  const { levels } = useViewer();
  const level = chosen ?? levels.find((name) => name === get('cellLevel')) ?? levels[0] ?? '';
  useFocusBack();
  return (
    <Modal
      opened
      size="lg"
      title={`${key} for ${role === null ? 'guests' : `${role}${placeType === null ? '' : ` in ${placeType}`} at ${level}`}`}
      onClose={() => set({ cell: null, cellType: null, cellRole: null, cellLevel: null })}
    >
      {chosen === undefined && role !== null && levels.length > 1 && (
        <Stack mb="sm" style={{ overflowX: 'auto' }}>
          <SegmentedControl
            miw="max-content"
            aria-label="Level to explain"
            data={[...levels]}
            value={level}
            onChange={(cellLevel) => set({ cellLevel })}
          />
        </Stack>
      )}
      {(get('cellType') ?? 'FIELD') === 'FIELD' && (
        <CellCondition field={key} role={role} level={level} placeType={placeType} />
      )}
      <Explanation
        type={asRuleType(get('cellType')) ?? 'FIELD'}
        target={key}
        subject={
          role === null
            ? {}
            : placeType === null
              ? { roles: [role], level }
              : { memberships: [{ placeType, placeId: 'somewhere ', role }], level }
        }
      />
    </Modal>
  );
}
