import { Alert, Button, Drawer, Group, Stack, Text, Title } from '@mantine/core';
import { useMutation, useQueryClient } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { request } from '../state/request.js';
import { useChange, type Operation } from '../state/use-api.js';
import { Differences, differingParts } from '../parts/differences.js';
import { Failure } from '../parts/states.js';
import { tell } from '../parts/tell.js';
import { useFocusBack } from '../parts/use-focus-back.js';
import { Impact, PREVIEW, type Preview } from './impact.js';
import { mergeDraft } from './merge-draft.js';

/** A role or a rule as the server has it. Version 0 stands for none. */
export interface Stored<Draft> {
  readonly draft: Draft;
  readonly version: number;
}

/** One change, as `preview`'s argument and as the mutation that makes it. */
export interface Proposal {
  readonly preview: object;
  readonly operation: Operation;
}

interface Props<Draft> {
  readonly noun: string;
  readonly title: string;
  /** Kept current by the caller. The editor holds on to the version that it began with. */
  readonly stored: Stored<Draft>;
  readonly mayEdit: boolean;
  readonly save: (draft: Draft, version: number) => Proposal;
  readonly remove?: (version: number) => Proposal;
  readonly onClose: () => void;
  readonly children: (draft: Draft, edit: (changes: Partial<Draft>) => void) => ReactNode;
}

/** Edit, review who gains and loses, then save. Someone else's change stops it until the person chooses. */
export function Editor<Draft extends object>(props: Props<Draft>): ReactNode {
  const { noun, title, stored, mayEdit, save, remove, onClose, children } = props;
  const cache = useQueryClient();
  const [base, setBase] = useState(stored);
  const [draft, setDraft] = useState(stored.draft);
  const review = useMutation({
    mutationFn: async (proposal: Proposal & { isRemoval?: boolean }) => {
      // Reading all again shows a change by someone else before the save would.
      const [answer] = await Promise.all([
        request<{ preview: Preview }>(PREVIEW, proposal.preview),
        cache.invalidateQueries(),
      ]);
      return answer.preview;
    },
  });
  const isRemoval = review.variables?.isRemoval === true;
  const change = useChange(() => {
    tell(`The ${noun} is ${isRemoval ? 'deleted' : 'saved'}.`);
    onClose();
  });
  useFocusBack();

  const isEdited = differingParts(base.draft, draft).length > 0;
  const isOvertaken = stored.version !== base.version && !change.isSuccess;
  function backToForm(): void {
    review.reset();
    change.reset();
  }
  function continueWith(next: Draft): void {
    setBase(stored);
    setDraft(next);
    backToForm();
  }

  const overtaken = (
    <Stack gap="sm">
      <Alert
        color="yellow"
        title={`Someone else ${stored.version === 0 ? 'deleted' : 'changed'} this ${noun} meanwhile`}
      >
        Nothing of yours has been saved.
      </Alert>
      {stored.version > 0 && <Differences before={base.draft} after={stored.draft} />}
      <Group justify="flex-end" gap="xs">
        <Button variant="default" onClick={stored.version === 0 ? onClose : () => continueWith(stored.draft)}>
          Drop my edits
        </Button>
        <Button
          autoFocus
          onClick={() =>
            continueWith(stored.version === 0 ? draft : mergeDraft(base.draft, draft, stored.draft))
          }
        >
          {stored.version === 0 ? 'Keep mine as a new one' : 'Add my edits to theirs'}
        </Button>
      </Group>
    </Stack>
  );

  const reviewed = review.isSuccess && (
    <Stack gap="sm">
      <Title order={3} size="h2">
        {isRemoval ? `Delete this ${noun}?` : 'What changes'}
      </Title>
      <Differences before={base.version > 0 ? base.draft : null} after={isRemoval ? null : draft} />
      <Title order={3} size="h2">
        Who gains and loses
      </Title>
      <Impact preview={review.data} />
      <Failure error={change.error} />
      <Group justify="flex-end" gap="xs" className="footer">
        <Button variant="default" autoFocus onClick={backToForm}>
          Back
        </Button>
        <Button
          color={isRemoval ? 'red' : undefined}
          loading={change.isPending}
          onClick={() => change.mutate(review.variables.operation)}
        >
          {isRemoval ? `Delete ${noun}` : `Save ${noun}`}
        </Button>
      </Group>
    </Stack>
  );

  const form = (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        review.mutate(save(draft, base.version));
      }}
    >
      <Stack
        gap="sm"
        component="fieldset"
        bd={0}
        p={0}
        m={0}
        miw={0}
        inert={review.isPending}
        {...{ disabled: !mayEdit }}
      >
        {children(draft, (changes) => setDraft((current) => ({ ...current, ...changes })))}
      </Stack>
      <Stack gap="sm" mt="md">
        <Failure error={review.error} />
        {!mayEdit && (
          <Text size="sm" c="dimmed">
            Your rights do not include changing this {noun}.
          </Text>
        )}
        <Group justify="flex-end" gap="xs">
          {remove && base.version > 0 && (
            <Button
              variant="light"
              color="red"
              mr="auto"
              disabled={review.isPending}
              onClick={() => review.mutate({ ...remove(base.version), isRemoval: true })}
            >
              Delete
            </Button>
          )}
          <Button variant="default" onClick={onClose}>
            Cancel
          </Button>
          {mayEdit && (
            <Button type="submit" loading={review.isPending}>
              Review change
            </Button>
          )}
        </Group>
      </Stack>
    </form>
  );

  return (
    <Drawer
      opened
      position="right"
      size={640}
      title={title}
      onClose={onClose}
      closeOnClickOutside={!isEdited}
      closeOnEscape={!isEdited}
    >
      {isOvertaken ? overtaken : reviewed || form}
    </Drawer>
  );
}
