import type { AmplFlowModel, FlowEditor } from '../flow-model.js';
import type { StepTorrent, Term } from '../switch.js';

export function addEdges(flows: FlowEditor, torrents: readonly StepTorrent[]): void {
  const y = flows.columns({ name: 'y', comment: 'the flow (uploader, torrent, leecher)', uploads: true });
  const flow = flows.rows({
    name: 'flow',
    comment: 'Flow conservation: a session gets what its uploaders send it',
    sense: '=',
  });
  for (const s of torrents.flatMap(({ sessions }) => sessions))
    flow(s, [...s.uploaders().map((uploader): Term => [1, y(uploader, s)]), [-1, flows.f(s)]]);
}

export const edges: AmplFlowModel = {
  kind: 'flows',
  name: 'edges',
  description: "The paper's: a flow for each uploader and session",
  build: (flows) => addEdges(flows, flows.torrents),
  ampl: [['y', 'EDGES', 'i,t,j']],
};
