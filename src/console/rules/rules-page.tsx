import { Anchor, Badge, Button, Group, Table, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { useBuiltIn } from '../state/built-in.js';
import { PAGE_INFO, RULE, type Connection, type Rule } from '../state/types.js';
import { useAddress } from '../state/use-address.js';
import { useAsk } from '../state/use-api.js';
import { Pager, Rows } from '../parts/listing.js';
import { Page } from '../parts/page.js';
import { requirementText } from '../parts/requirement-text.js';
import { SearchBox } from '../parts/search-box.js';
import { Loaded, Nothing } from '../parts/states.js';
import { UserPicker } from '../parts/user-picker.js';
import { RuleEditor } from './rule-editor.js';
import { asRuleType, RULE_TYPES } from './rule-types.js';
import { TryBox } from './try-box.js';
import { TypeFilter } from './type-selects.js';

const QUERY = `query ($type: RuleType, $search: String, $client: String, $user: ID, $after: String) {
  rules(first: 25, type: $type, search: $search, clientId: $client, userId: $user, after: $after) { nodes { ${RULE} warning } ${PAGE_INFO} }
}`;

type ListedRule = Rule & { readonly warning: string | null };

export function RulesPage(): ReactNode {
  const { get, set, to, filter } = useAddress();
  const { may } = useBuiltIn();
  const filters = {
    type: asRuleType(get('type')),
    search: get('search'),
    client: get('client'),
    user: get('user'),
    after: get('after'),
  };
  const answer = useAsk<{ rules: Connection<ListedRule> }>(QUERY, filters, { keep: true });
  const editing = get('edit');
  return (
    <Page
      title="Rules"
      about="Who may open a page, take an action or use a field."
      actions={
        may('putRule') && (
          <Button component={Link} to={to({ new: 'rule', edit: null })}>
            New rule
          </Button>
        )
      }
    >
      {may('explain') && <TryBox />}
      <Group className="filters" gap="sm" role="search">
        <SearchBox name="search" label="Search" placeholder="Part of a key" wide />
        <TypeFilter value={filters.type} onChange={(type) => filter({ type })} />
        <SearchBox name="client" label="For client" placeholder="Any" />
        <UserPicker label="For user" value={filters.user} onChange={(user) => filter({ user })} />
      </Group>
      <Loaded answer={answer}>
        {({ rules }) => (
          <>
            {rules.nodes.length > 0 ? (
              <Rows label="Rules" columns={['Type', 'Key', 'Allows', 'Scope', 'Value']}>
                {rules.nodes.map((rule) => (
                  <RuleRow key={rule.id} rule={rule} />
                ))}
              </Rows>
            ) : Object.values(filters).some(Boolean) ? (
              <Nothing title="No rule matches">Change the search or clear a filter.</Nothing>
            ) : (
              <Nothing title="No rules yet">
                Until there are some, pages and actions are denied, and fields follow their directives.
              </Nothing>
            )}
            <Pager page={rules} noun="rule" />
          </>
        )}
      </Loaded>
      {(editing ?? get('new')) && (
        <RuleEditor
          key={editing}
          id={editing}
          type={filters.type ?? 'PAGE'}
          onClose={() => set({ edit: null, new: null })}
        />
      )}
    </Page>
  );
}

function RuleRow({ rule }: { rule: ListedRule }): ReactNode {
  const { to } = useAddress();
  const scope =
    rule.userId !== null
      ? `User ${rule.user?.email ?? rule.userId}`
      : rule.clientId !== null
        ? `Client ${rule.clientId}`
        : 'Everyone';
  return (
    <Table.Tr>
      <Table.Td>
        <Badge color="gray" miw="max-content">
          {RULE_TYPES[rule.type].label}
        </Badge>
      </Table.Td>
      <Table.Td miw={160}>
        <Anchor component={Link} to={to({ edit: rule.id })} className="key">
          {rule.key}
        </Anchor>
        {rule.warning && (
          <Text size="xs" role="note" mt={4}>
            <Badge component="span" color="red" mr={6}>
              Warning
            </Badge>
            {rule.warning}
          </Text>
        )}
      </Table.Td>
      <Table.Td>
        <Text size="sm" lineClamp={3}>
          {requirementText(rule)}
        </Text>
      </Table.Td>
      <Table.Td miw={120}>
        {scope}
        {!rule.configurable && (
          <Text size="xs" c="dimmed">
            Cannot be overridden
          </Text>
        )}
      </Table.Td>
      <Table.Td miw={120}>
        <Text size="sm" lineClamp={2}>
          {rule.value}
        </Text>
      </Table.Td>
    </Table.Tr>
  );
}
