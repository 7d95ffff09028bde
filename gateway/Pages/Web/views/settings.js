import { addressOf, idOf } from '../frame/address.js';
import { patch, remove } from '../frame/api.js';
import { h } from '../frame/dom.js';
import { session } from '../frame/session.js';
import { card, facts, heading } from '../parts/blocks.js';
import { hasComponents } from '../parts/components.js';
import { libraryText } from '../parts/fleet-words.js';
import { ask, choiceField, field, numberField, optionalNumber, optionalShare, percentText } from '../parts/forms.js';
import { toast } from '../parts/toast.js';
import { count, counted, exact } from '../text/numbers.js';
import { dayAndTime, secondsOf } from '../text/time.js';

const afterFailure = {
  AFTER_FAILURE_OUT: 'Out of service',
  AFTER_FAILURE_RENEWED: 'Runs on with a new part',
  AFTER_FAILURE_REPAIRED: 'Repaired, and runs on at its age',
};

/**
 * The fields of a definition that can be changed here, in groups. `unset` says what holds where one is empty, and one that
 * `isRare` is then only in the dialog.
 */
const groupsOf = (fleet, { unit, isCalendar, hasSignals, hasMeters }) => ({
  Prognosis: [
    { name: 'indicator', label: 'Indicator', isText: true, unset: 'The only signal, or a learned health index' },
    { name: 'threshold', label: 'Failure threshold', unset: 'Learned from past lives' },
    { name: 'method', label: 'Method', isText: true, unset: 'auto' },
    { name: 'horizon', label: `Horizon (${unit})`, unset: 'None' },
    { name: 'confidence', label: 'Confidence of the range (%)', isShare: true, unset: '90' },
    { name: 'risk', label: 'Accepted risk (%)', isShare: true, unset: '10' },
    {
      name: 'afterFailure',
      label: 'After a failure',
      choices: afterFailure,
      unset: 'Found from the records',
      isRare: hasSignals && !hasComponents(fleet),
    },
  ],
  Planning: [
    { name: 'plannedCost', label: 'Cost of a replacement', unset: 'Not set' },
    { name: 'failureCost', label: 'Cost of a failure', unset: 'Not set' },
    !isCalendar && {
      name: 'usageRate',
      label: `Usage in a day (${unit})`,
      unset: hasMeters ? 'From each asset’s meter' : 'Not set, so there are no dates',
    },
    { name: 'staleAfter', label: `Stale after (${unit})`, unset: 'Never' },
  ].filter(Boolean),
});

const valueOf = (definition, { name, isShare }) => (isShare ? percentText(definition[name]) : definition[name]) ?? '';

function factOf(definition, entry) {
  const text = entry.choices ? entry.choices[definition[entry.name]] : exact(valueOf(definition, entry));
  return [entry.label, text || (!entry.isRare && h('span.muted', entry.unset))];
}

function fieldOf(definition, entry) {
  const { name, label, choices, unset, isText } = entry;
  const value = valueOf(definition, entry);
  return choices
    ? choiceField(label, [['', unset], ...Object.entries(choices)], { name, value })
    : (isText ? field : numberField)(label, { name, value, placeholder: unset });
}

export const settingsView = page => ({
  title: 'Settings',
  tab: 'Settings',
  draw: (_, { fleet, clock }) => [
    heading(
      'Settings',
      `Started on ${dayAndTime(secondsOf(fleet.createTime))}.`,
      session.mayAdminister && h('button', { onclick: () => deleteFleet(fleet, page) }, 'Delete the fleet'),
      session.mayAdminister && h('a.button.primary', { href: addressOf(`${fleet.name}/import`) }, 'Add data'),
    ),
    h(
      'div.columns',
      Object.entries(groupsOf(fleet, clock)).map(([title, fields]) =>
        card(
          {
            title,
            actions:
              session.mayAdminister &&
              h(
                'button.small',
                { 'aria-label': `Change ${title.toLowerCase()} settings`, onclick: () => change(title, fields, fleet, page) },
                'Change',
              ),
          },
          facts(
            fields.map(entry => factOf(fleet.definition, entry)),
            'halves',
          ),
        ),
      ),
    ),
    dataCard(fleet, clock),
  ],
});

function dataCard(fleet, clock) {
  const { signals, conditions, settings } = fleet.definition;
  const pairs = map =>
    Object.entries(map)
      .map(([name, value]) => `${name}: ${value}`)
      .join(' · ');
  return card(
    { title: 'Data' },
    facts(
      [
        ['Assets', `${count(fleet.assetCount)}, of which ${count(fleet.runningAssetCount)} in service`],
        ['Library', libraryText(fleet)],
        ['Time', clock.isCalendar ? `Timestamps, with lives in ${clock.unit}` : `Usage, in ${clock.unit}`],
        ['Components', fleet.components.join(', ')],
        ['Signals', signals.join(', ') || 'The first readings will name them'],
        ['Operating conditions', conditions.join(', ')],
        ['Method settings', pairs(settings)],
        ['How files are read', pairs(fleet.fileLayout)],
      ],
      'guide',
    ),
  );
}

async function change(title, fields, fleet, page) {
  const isDone = await ask({
    title: `${title} settings`,
    verb: 'Save',
    content: () => fields.map(entry => fieldOf(fleet.definition, entry)),
    submit(values) {
      const read = ({ name, choices, isText, isShare }) =>
        choices ? values[name] || undefined : isText ? values[name] : (isShare ? optionalShare : optionalNumber)(values[name]);
      const definition = Object.fromEntries(fields.map(entry => [entry.name, read(entry)]));
      const mask = fields.map(({ name }) => `definition.${name.replace(/[A-Z]/g, letter => `_${letter.toLowerCase()}`)}`).join();
      return patch(fleet.name, { definition, etag: fleet.etag }, mask);
    },
  });
  if (isDone) {
    toast(title === 'Prognosis' ? 'Saved. The live model answers until the next one is trained.' : 'Saved.');
  }

  page.refresh();
}

async function deleteFleet(fleet, page) {
  const id = idOf(fleet.name);
  const isDone = await ask({
    title: `Delete ${id}?`,
    verb: 'Delete it for good',
    content: () => [
      h('p', `This removes its ${counted(fleet.assetCount, 'asset')}, its history and its models. It cannot be undone.`),
      field('Type the fleet’s name to confirm', { name: 'id', required: true }),
    ],
    submit: values => (values.id === id ? remove(fleet.name) : Promise.reject(new Error(`That is not the name. Type ${id}.`))),
  });
  if (isDone) {
    toast(`${id} is deleted.`);
    page.leaveFor('');
  }
}
