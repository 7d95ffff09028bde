// What a model says of itself. In a fleet with components, a note that starts with the name of one is about that one.

import { h } from '../../frame/dom.js';
import { card, sentences, typed } from '../../parts/blocks.js';

const componentOf = (note, { components }) => components.findLast(name => note.startsWith(`${name}: `));

export function notesCard({ notes }, fleet) {
  const shared = notes.filter(note => !componentOf(note, fleet));
  return shared.length > 0 && card({ title: 'What it learned' }, sentences(shared));
}

export function componentNotes({ notes }, fleet) {
  const byComponent = Map.groupBy(notes, note => componentOf(note, fleet));
  const cards = fleet.components
    .filter(name => byComponent.has(name))
    .map(name =>
      card(
        { title: typed(name), note: 'What the model of this component learned.' },
        sentences(byComponent.get(name).flatMap(note => note.slice(name.length + 2).split(/(?<=\.) (?=\p{Lu})/u))),
      ),
    );
  return cards.length > 0 && h('div.columns', cards);
}
