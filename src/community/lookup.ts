/** The map's value for an id. A valid community has no unknown ids, so a miss is a bug. */
export function lookUp<Value>(byId: ReadonlyMap<string, Value>, id: string): Value {
  const value = byId.get(id);
  if (value === undefined) throw new Error(`the community names the unknown id ${JSON.stringify(id)}`);
  return value;
}
