// The words of a log of work orders, each with what is made of it.

import { h } from '../../frame/dom.js';
import { card, typed } from '../../parts/blocks.js';
import { table, twoLines } from '../../parts/table.js';
import { count, counted, total } from '../../text/numbers.js';

const meanings = [
  ['failed', 'A failure'],
  ['installed', 'A replacement'],
  ['removed', 'Out of service'],
  ['restored', 'Back in service'],
  ['inspected', 'Seen in service'],
  ['repaired', 'A repair, and it runs on'],
  ['recalibrated', 'A sensor was recalibrated'],
  ['ignore', 'No event'],
];

/** `choose` takes pairs of a word and its kind. */
export function wordsCard({ words, problem, history, current }, choose) {
  const unknown = words.filter(({ kind }) => !kind);
  const sum = name => total([history, current].map(part => part?.[name] ?? 0));
  const columns = [...new Set(words.map(({ column }) => column))];
  const choice = ({ word, kind }) =>
    h(
      'select',
      { 'aria-label': `Meaning of ${word || 'an empty cell'}`, onchange: ({ target }) => choose([[word, target.value]]) },
      !kind && h('option', { value: '', '.selected': true }, 'Choose…'),
      meanings.map(([value, text]) => h('option', { value, '.selected': value === kind }, text)),
    );
  const remark = ({ kind, mayRenew }) => (kind ? mayRenew && 'If this work renews the part, it is a replacement.' : 'Fleet is not sure of this one.');
  return card(
    {
      title: 'What the words in the log mean',
      note: problem
        ? 'Choose a meaning for each word that has none.'
        : `This gives ${counted(sum('failureCount'), 'failure')} and ${counted(sum('replacementCount'), 'replacement')}.`,
      actions:
        unknown.length > 1 &&
        h('button', { type: 'button', onclick: () => choose(unknown.map(({ word }) => [word, 'ignore'])) }, 'Take the rest for no events'),
    },
    table(
      'Words',
      [
        {
          title: typed(columns.join(', ')),
          look: 'prose',
          cell: row => twoLines(row.word ? typed(row.word) : 'An empty cell', remark(row)),
        },
        { title: 'Rows', look: 'number', cell: row => count(row.rowCount) },
        { title: 'Meaning', look: 'choice', cell: choice },
      ],
      words,
    ),
  );
}
