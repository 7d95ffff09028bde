// What tables and downloads add in a fleet with components. Any other fleet gets nothing from here.

import { h } from '../frame/dom.js';
import { chance } from '../text/numbers.js';
import { typed } from './blocks.js';

export const hasComponents = fleet => fleet.components?.length > 0;

/** What a row of a ranking or a plan stands for. */
export const subjectOf = fleet => (hasComponents(fleet) ? 'component' : 'asset');

/** A resource name holds no space, so no two rows share this. */
export const rowKey = ({ name, component }) => `${name} ${component}`;

export const componentColumn = rows =>
  rows.some(row => row.component) && { title: 'Component', look: 'name wide', cell: row => typed(row.component) };

/** Goes under an asset's name on a phone, which has no room for that column. */
export const componentOnPhone = ({ component }) => !!component && h('span.note.on-phone', typed(component));

/** For prognoses, where causes compete. */
export const causeColumn = rows =>
  rows.some(row => row.causes?.length > 0) && {
    title: 'Likeliest cause',
    look: 'whole wide',
    cell: ({ causes: [cause] = [] }) => cause && [typed(cause.name), h('span.muted', ` ${chance(cause.probability)}`)],
  };
