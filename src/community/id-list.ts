/** A list of ids inside one CSV cell or GraphML attribute is a JSON array. Undefined if it is anything else. */
export function parseIdList(text: string): string[] | undefined {
  try {
    const ids: unknown = JSON.parse(text);
    return Array.isArray(ids) && ids.every((id): id is string => typeof id === 'string' && id !== '') ? ids : undefined;
  } catch {
    return undefined;
  }
}
