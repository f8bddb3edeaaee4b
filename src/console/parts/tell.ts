import { notifications } from '@mantine/notifications';

export function tell(message: string): void {
  notifications.show({ message, color: 'teal', role: 'status' });
}

export function tellFailure({ message }: Error): void {
  notifications.show({ message, color: 'red', autoClose: false });
}
