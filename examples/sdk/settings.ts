/** The value of an environment variable that an example cannot do without. */
export function setting(name: string): string {
  const value = process.env[name];
  if (value) return value;
  console.error(`Set ${name}. For the reference server, "turnwise serve --write-config FILE" writes its value.`);
  process.exit(2);
}
