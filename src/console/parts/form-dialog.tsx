import { Button, Group, Modal, Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import { useChange, type Operation } from '../state/use-api.js';
import { Failure } from './states.js';
import { useFocusBack } from './use-focus-back.js';

interface Props<Data> {
  readonly title: string;
  readonly submit: string;
  readonly isDangerous?: boolean;
  readonly operation: (form: (name: string) => string) => Operation;
  readonly onDone: (data: Data) => void;
  readonly onClose: () => void;
  readonly children: ReactNode;
}

/** A dialog that runs one mutation. A refusal is shown in it, and what was typed stays. */
export function FormDialog<Data>({
  title,
  submit,
  isDangerous,
  operation,
  onDone,
  onClose,
  children,
}: Props<Data>): ReactNode {
  const change = useChange<Data>((data) => {
    onClose();
    onDone(data);
  });
  useFocusBack();
  return (
    <Modal opened title={title} onClose={onClose} closeOnClickOutside={false}>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          const form = new FormData(event.currentTarget);
          change.mutate(operation((name) => form.get(name) as string));
        }}
      >
        <Stack gap="sm">
          {children}
          <Failure error={change.error} />
          <Group justify="flex-end" gap="xs" mt="xs">
            <Button variant="default" onClick={onClose}>
              Cancel
            </Button>
            <Button type="submit" color={isDangerous ? 'red' : undefined} loading={change.isPending}>
              {submit}
            </Button>
          </Group>
        </Stack>
      </form>
    </Modal>
  );
}
