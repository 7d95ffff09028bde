// What the user can say about the files. Each field is the tool's flag of the same name, which the server's messages cite.

import { h } from '../../frame/dom.js';
import { disclosure } from '../../parts/blocks.js';
import { choiceField, field } from '../../parts/forms.js';

const definition = [
  { name: 'time-unit', label: 'Unit of time', hint: 'Such as cycles or hours. With dates: days, unless you say.' },
  { name: 'threshold', label: 'Failure threshold', hint: 'The indicator’s value at failure, if you know it.' },
  { name: 'indicator', label: 'Indicator', hint: 'What shows wear: a signal, or a formula such as dp / flow^2.' },
];

const columns = [
  { name: 'asset', label: 'Asset column', isColumn: true },
  { name: 'time', label: 'Time column', isColumn: true },
  { name: 'life', label: 'Life column', isColumn: true },
  { name: 'failure-flag', label: 'Failure flag column', isColumn: true },
  { name: 'event', label: 'Work type column', isColumn: true },
  { name: 'component', label: 'Component column', isColumn: true },
  { name: 'signals', label: 'Signals, with commas between', isOfNewFleet: true },
  { name: 'conditions', label: 'Operating conditions', isOfNewFleet: true },
  { name: 'ended', label: 'Lives with no event', choices: ['failed', 'removed'] },
  { name: 'layout', label: 'Layout', choices: ['rows', 'columns', 'tags'] },
  { name: 'decimal', label: 'Decimal mark', choices: ['point', 'comma'] },
  { name: 'date-order', label: 'Order of dates', choices: ['dmy', 'mdy', 'ymd'] },
  { name: 'time-zone', label: 'Time zone', placeholder: 'UTC' },
  { name: 'sheet', label: 'Sheet', placeholder: 'The largest' },
];

const repeated = ['event-word', 'skip'];

function optionField({ name, label, hint = `--${name}`, choices, isColumn, placeholder = 'Automatic' }) {
  return choices
    ? choiceField(label, [['', placeholder], ...choices.map(choice => [choice, choice])], { name, hint })
    : field(label, { name, hint, placeholder, list: isColumn && 'column-names' });
}

export const definitionFields = () => definition.map(optionField);

export const readingOptions = (isNew, columnNames, morePickers) =>
  disclosure(
    'Add a register, or say how to read the files',
    h(
      'div.stack',
      morePickers,
      h(
        'div.fields',
        columns.filter(option => isNew || !option.isOfNewFleet).map(optionField),
        field('Other flags', { name: 'other', placeholder: '--header 3 --missing -9999', hint: 'As for “fleet create”.' }),
      ),
    ),
    h(
      'datalist',
      { id: 'column-names' },
      columnNames.map(name => h('option', { value: name })),
    ),
  );

/**
 * The flags and method settings that a form's values give, with the pairs of a word and its kind that were chosen. A fleet that exists
 * takes only those that say how to read files.
 */
export function flagsOf(values, isNew, words) {
  const options = isNew ? [...definition, ...columns] : columns.filter(option => !option.isOfNewFleet);
  const typed = options.map(({ name }) => [name, values[name]?.trim()]).filter(([, value]) => value);
  const [stray, ...others] = ` ${values.other ?? ''}`.split(/\s--(?=[a-z])/);
  if (stray.trim()) {
    throw new Error('Write each of the other flags as two dashes, its name and its value, such as --header 3.');
  }

  const pairOf = text =>
    text
      .trim()
      .match(/^([^\s=]+)[\s=]*(['"]?)(.*)\2$/s)
      .filter((_, index) => index % 2);
  const pairs = [...typed, ...others.map(pairOf), ...words.map(pair => ['event-word', pair.join('=')])];
  const listOf = flag => pairs.filter(([name]) => name === flag).map(([, text]) => `"${text.replaceAll('"', '""')}"`);
  const valueOf = ([name, text]) => [name, repeated.includes(name) ? listOf(name).join(',') : text];
  return {
    flags: Object.fromEntries(pairs.filter(([name]) => name !== 'set').map(valueOf)),
    settings: Object.fromEntries(pairs.filter(([name]) => name === 'set').map(([, text]) => settingOf(text))),
  };
}

function settingOf(text) {
  const mark = text.indexOf('=');
  if (mark < 0) {
    throw new Error(`--set '${text}' has no value. Write it as in --set similarity.window=20.`);
  }

  return [text.slice(0, mark).trim(), text.slice(mark + 1).trim()];
}
