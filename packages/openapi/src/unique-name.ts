/** The wanted name, or else the first free one of `name2`, `name3` and so on. */
export function uniqueName(wanted: string, isTaken: (name: string) => boolean): string {
  let name = wanted;
  for (let count = 2; isTaken(name); count++) name = `${wanted}${/\d$/.test(wanted) ? '_' : ''}${count}`;
  return name;
}
