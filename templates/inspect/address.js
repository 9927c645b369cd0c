/* global history, location */
// A place is a slide, the followed user and the one of their sessions that was clicked. The address holds it, as in
// #slide=8&user=ann&torrent=book, so that a link or the browser's Back leads there.
import { data, leecherOf } from './run.js';

function addressOf({ slide, user, session }) {
  const parts = Object.entries({ slide, user: data.users[user]?.id, torrent: data.sessions[session]?.torrent });
  return `#${new URLSearchParams(parts.filter(([, value]) => value !== undefined))}`;
}

/** Without an address, the place that the command chose. What the run does not have is ignored. */
export function placeInAddress() {
  const parts = new URLSearchParams(location.hash.slice(1));
  if (parts.size === 0) return { slide: data.start, user: data.user, session: undefined };
  const found = (index) => (index < 0 ? undefined : index);
  const user = found(data.users.findIndex(({ id }) => id === parts.get('user')));
  const isSession = ({ torrent }, s) => torrent === parts.get('torrent') && leecherOf(s) === user;
  const slide = /^\d+$/.test(parts.get('slide')) ? Number(parts.get('slide')) : data.start;
  return { slide, user, session: found(data.sessions.findIndex(isSession)) };
}

/** `how` is pushState for a place of its own in the history, or replaceState. */
export function remember(place, how = 'pushState') {
  if (addressOf(place) !== addressOf(placeInAddress())) history[how](null, '', addressOf(place));
}
