const TIME = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'medium' });

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

export function timeOf(iso: string): string {
  return TIME.format(new Date(iso));
}

export function orNull(text: string): string | null {
  return text.trim() === '' ? null : text.trim();
}

export function contains(text: string, part: string | null): boolean {
  return part === null || text.toLowerCase().includes(part.trim().toLowerCase());
}
