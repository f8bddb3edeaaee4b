/** Random choices that depend on nothing but `seed`, which is any text or number. */
export function seededRandom(seed) {
  let state = 17;
  const next = () => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
  for (const letter of String(seed)) state = Math.imul(state ^ letter.charCodeAt(0), 0x01000193);
  const int = (min, max) => min + Math.floor(next() * (max - min + 1));
  return {
    int,
    chance: (odds) => next() < odds,
    pick: (items) => items[int(0, items.length - 1)],
    some: (items, odds) => items.filter(() => next() < odds),
    times: (min, max, make) => Array.from({ length: int(min, max) }, (_, n) => make(n)),
  };
}
