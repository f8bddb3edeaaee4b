import { cellLabel, type Letter } from './cell.js';

interface Summary {
  /** Undefined while it loads. */
  readonly letter: Letter | undefined;
  readonly label: string;
  /** The lowest level that is not denied, where that tells the whole story. */
  readonly from?: string;
}

/** One cell for a role's decisions at each of `levels`, lowest first. */
export function acrossLevels(letters: readonly Letter[] | undefined, levels: readonly string[]): Summary {
  if (!letters || new Set(letters).size === 1)
    return { letter: letters?.[0], label: cellLabel(letters?.[0]) };
  const first = letters.findIndex((letter) => letter !== 'N');
  const [letter, from] = [letters[first], levels[first]];
  if (from !== undefined && letters.slice(first).every((each) => each === letter))
    return { letter, from, label: `${cellLabel(letter)} from ${from}` };
  return { letter: 'L', label: cellLabel('L') };
}
