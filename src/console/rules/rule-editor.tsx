import { useState, type ReactNode } from 'react';
import { useBuiltIn } from '../state/built-in.js';
import { RULE, type Rule, type RuleType } from '../state/types.js';
import { useAsk } from '../state/use-api.js';
import { Editor, type Proposal } from '../editing/editor.js';
import { Failure } from '../parts/states.js';
import { RuleForm, type RuleDraft } from './rule-form.js';

const QUERY = `query ($id: ID) { rules(id: $id) { nodes { ${RULE} } } }`;
const PUT =
  'mutation ($input: AccessRuleInput!, $version: Int) { putRule(input: $input, expectedVersion: $version) { id } }';
const DELETE = 'mutation ($id: ID!, $version: Int) { deleteRule(id: $id, expectedVersion: $version) }';

function draftOf(rule: Partial<Rule> & { type: RuleType }): RuleDraft {
  const {
    type,
    key = '',
    minLevel = null,
    clientId = null,
    userId = null,
    configurable = true,
    value = null,
  } = rule;
  const [audience, roles, permissions] = [
    rule.audience ?? 'MEMBERS',
    rule.roles ?? [],
    rule.permissions ?? [],
  ] as const;
  return { type, key, audience, roles, permissions, minLevel, clientId, userId, configurable, value };
}

function save(input: RuleDraft, version: number): Proposal {
  return { preview: { rule: input }, operation: { query: PUT, variables: { input, version } } };
}

interface Props {
  /** Null for a new rule, which begins with `type`. */
  readonly id: string | null;
  readonly type: RuleType;
  readonly onClose: () => void;
}

export function RuleEditor({ id, type, onClose }: Props): ReactNode {
  const { may } = useBuiltIn();
  const answer = useAsk<{ rules: { nodes: Rule[] } }>(QUERY, { id }, { enabled: id !== null, fresh: true });
  const rule = answer.data?.rules.nodes[0];
  const [hasOpened, setOpened] = useState(id === null);
  if (rule && !hasOpened) setOpened(true);
  if (!hasOpened)
    return (
      <Failure error={answer.data ? new Error('The rule in this address has been deleted.') : answer.error} />
    );
  return (
    <Editor
      noun="rule"
      title={rule ? `Rule ${rule.key}` : 'New rule'}
      onClose={onClose}
      save={save}
      stored={{ draft: draftOf(rule ?? { type }), version: rule?.version ?? 0 }}
      mayEdit={may('preview') && may('putRule')}
      remove={
        may('deleteRule')
          ? (version) => ({
              preview: { deleteRule: id },
              operation: { query: DELETE, variables: { id, version } },
            })
          : undefined
      }
    >
      {(draft, edit) => <RuleForm draft={draft} edit={edit} isNew={!rule} />}
    </Editor>
  );
}
