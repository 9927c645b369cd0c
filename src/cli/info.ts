import type { Argv } from 'yargs';
import { buildGraph, sizeOf } from '../community/graph.js';
import { unitKey } from '../community/unit-label.js';
import { BUILT_IN } from '../formulation/catalogue.js';
import { modelSize } from '../formulation/size.js';
import { aligned, byteSize, counted, grouped } from '../support/words.js';
import { communityOf, jsonFlag, withCommunity } from './flags.js';
import { print, printJson } from './terminal.js';

export function info(parser: Argv): void {
  parser.command(
    'info <community>',
    "Count a community's nodes, edges and sessions, and size its models",
    (command) => withCommunity(command).options(jsonFlag).example('$0 info mine.csv', ''),
    async (args) => {
      const { name, community } = await communityOf(args);
      const graph = buildGraph(community);
      const size = sizeOf(graph);
      const models = Object.fromEntries(BUILT_IN.flowModels.map((flows) => [flows.name, modelSize(graph, flows)]));
      if (args.json) return printJson({ name, ...unitKey(graph), ...size, models });
      print(
        aligned([
          ['community', name],
          ...(graph.unit ? [['unit', graph.unit]] : []),
          ...(['users', 'torrents', 'sessions', 'nodes'] as const).map((key) => [key, grouped(size[key])]),
          ['edges', `${grouped(size.edges)} (${grouped(size.uploadEdges)} upload, ${grouped(size.sessions)} download)`],
          ...Object.entries(models).map(([flows, { columns, rows, fileBytes }]) => [
            `--flows ${flows}`,
            `step 1 has ${counted(columns, 'column')} and ${counted(rows, 'row')}; its file takes about ${byteSize(fileBytes)}`,
          ]),
        ]),
      );
    },
  );
}
