import { communityName, readCommunity } from '../community/files.js';
import { generate, recipeName } from '../community/generate.js';
import { buildGraph, type Graph, sizeOf } from '../community/graph.js';
import { communityJson } from '../community/json/read.js';
import type { Community } from '../community/types.js';
import { unitKey } from '../community/unit-label.js';
import { InputError } from '../support/errors.js';
import { digestOf } from '../support/hash.js';
import type { ReadOptions } from '../support/input.js';
import { memoizeText } from '../support/memo.js';
import { type Matrix, pathIn } from './file.js';
import type { CommunityInfo } from './types.js';

export interface LoadedCommunity {
  info: CommunityInfo;
  graph: Graph;
  text: string;
}

type Entry = NonNullable<Matrix['communities']>[number];

/** Reads or generates the communities of each list, adding what is wrong with them to `problems`. */
export async function loadCommunities(
  lists: Entry[][],
  folder: string,
  options: ReadOptions,
  problems: string[],
): Promise<LoadedCommunity[][]> {
  const byHash = new Map<string, LoadedCommunity>();
  const names = new Set<string>();
  const describe = (community: Community, wanted: string, kind?: string): LoadedCommunity => {
    const text = communityJson(community);
    // A unit's name changes no run, so naming it keeps a batch's results. It only tells two such communities apart.
    const ofNumbers = digestOf(community.unit ? communityJson({ ...community, unit: undefined }) : text);
    const twin = byHash.get(ofNumbers);
    const hash = twin && twin.info.unit !== community.unit ? digestOf(`${ofNumbers} ${community.unit}`) : ofNumbers;
    const known = byHash.get(hash);
    if (known) {
      if (!known.info.name.startsWith(wanted))
        options.onWarning?.(`${wanted} is the same community as ${known.info.name}, and is run under that name.`);
      return known;
    }
    // Files of one name in different folders must not share a column of the report.
    const name = names.has(wanted) ? `${wanted}-${hash.slice(0, 6)}` : wanted;
    const graph = buildGraph(community);
    const { users, torrents, sessions, nodes, edges } = sizeOf(graph);
    const info = { name, hash, kind, ...unitKey(graph), users, torrents, sessions, nodes, edges };
    const loaded = { info, graph, text };
    names.add(name);
    byHash.set(hash, loaded);
    return loaded;
  };
  const load = async (entry: Entry): Promise<LoadedCommunity[]> => {
    if (typeof entry === 'string') return load({ file: entry });
    if ('file' in entry) {
      const { file, users, unit, ids = options.ids, name = communityName(file) } = entry;
      const ignore = [options.ignore ?? [], entry.ignore ?? []].flat();
      const own = { ...options, users: users && pathIn(folder, users), unit, ids, ignore };
      return [describe(await readCommunity(pathIn(folder, file), own), name)];
    }
    const recipes = entry.kind.flatMap((kind) =>
      entry.users.flatMap((users) =>
        entry.torrents.flatMap((torrents) => entry.seed.map((seed) => ({ kind, users, torrents, seed }))),
      ),
    );
    return recipes.map((recipe) => describe(generate(recipe), recipeName(recipe), recipe.kind));
  };

  // Several parts may list one file, whose warnings would then be repeated.
  const loadOnce = memoizeText((entry) => load(JSON.parse(entry) as Entry));

  const all: LoadedCommunity[][] = [];
  for (const entries of lists) {
    const own: LoadedCommunity[][] = [];
    for (const [i, entry] of entries.entries()) {
      try {
        own.push(await loadOnce(JSON.stringify(entry)));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        problems.push(`communities[${i}]: ${error.message}`);
      }
    }
    all.push(own.flat());
  }
  return all;
}
