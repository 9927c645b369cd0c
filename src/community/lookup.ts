/** What a map holds for an id of a valid community, which names none that it lacks. */
export function lookUp<Value>(byId: ReadonlyMap<string, Value>, id: string): Value {
  const value = byId.get(id);
  if (value === undefined) throw new Error(`the community names the unknown id ${JSON.stringify(id)}`);
  return value;
}
