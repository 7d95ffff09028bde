import { addressInFleet, idOf } from '../frame/address.js';
import { get, patch, remove } from '../frame/api.js';
import { h } from '../frame/dom.js';
import { session } from '../frame/session.js';
import { forgetChoices } from '../frame/shell.js';
import { card, facts, heading } from '../parts/blocks.js';
import { hasComponents } from '../parts/components.js';
import { ask, choiceField, field, numberField, optionalNumber, percentField, percentText, positiveField, typedShare } from '../parts/forms.js';
import { toast } from '../parts/toast.js';
import { count, counted, exact } from '../text/numbers.js';
import { dayAndTime, secondsOf } from '../text/time.js';

const afterFailure = {
  AFTER_FAILURE_OUT: 'Out of service',
  AFTER_FAILURE_RENEWED: 'Runs on with a new part',
  AFTER_FAILURE_REPAIRED: 'Repaired, and runs on at its age',
};

const methods = [
  'auto',
  'survival',
  'hazard',
  'forest',
  'wiener',
  'similarity',
  'fuzzy-similarity',
  'gpr',
  'fusion',
  'particle-filter',
  'model-ensemble',
  'rvm',
  'kalman-ensemble',
  'bootstrap',
];

/**
 * The fields of a definition that can be changed here, in groups. `unset` says what holds where one is empty, and one that
 * `isRare` is then only in the dialog.
 */
const groupsOf = (fleet, { unit, isCalendar, hasSignals, hasMeters }) => ({
  Prognosis: [
    { name: 'indicator', label: 'Indicator', isText: true, unset: 'The only signal, or a learned health index' },
    { name: 'threshold', label: 'Failure threshold', isSigned: true, unset: 'Learned from past lives' },
    { name: 'running', label: 'Runs when', isText: true, isRare: true, unset: 'Always, but for a standstill that the data shows' },
    { name: 'law', label: 'Law of wear', isText: true, isRare: true, unset: 'None, so wear is learned from past lives' },
    { name: 'method', label: 'Method', isText: true, names: methods, unset: 'auto' },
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

const textOf = (definition, entry) => (entry.choices ? entry.choices[definition[entry.name]] : exact(valueOf(definition, entry)));

function factOf(definition, entry) {
  const text = textOf(definition, entry);
  return [entry.label, text || (!entry.isRare && h('span.muted', entry.unset))];
}

function fieldOf(definition, entry) {
  const { name, label, choices, names, unset, isText, isShare, isSigned } = entry;
  const value = valueOf(definition, entry);
  if (choices || names) {
    const options = choices ? [['', unset], ...Object.entries(choices)] : [...new Set([...names, value || unset])].map(one => [one, one]);
    return choiceField(label, options, { name, value });
  }

  return isShare
    ? percentField(label, { name, share: definition[name], placeholder: unset })
    : (isText ? field : isSigned ? numberField : positiveField)(label, { name, value, placeholder: unset });
}

function typedValue({ label, choices, isText, isShare }, text) {
  return choices ? text || undefined : isText ? text.trim() : isShare ? typedShare(label, text) : optionalNumber(text);
}

export const settingsView = page => ({
  title: 'Settings',
  tab: 'Settings',
  draw: (_, { fleet, clock }) => [
    heading(
      'Settings',
      `Started on ${dayAndTime(secondsOf(fleet.createTime))}.`,
      session.mayAdminister && h('button', { onclick: () => deleteFleet(fleet, page) }, 'Delete the fleet'),
      session.mayAdminister && h('a.button.primary', { href: addressInFleet(`${fleet.name}/import`) }, 'Add data'),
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
        ['Failed lives', count(fleet.failedLifeCount)],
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

/** Only what the user has changed is saved, so what somebody else has changed meanwhile stays. */
async function change(title, fields, fleet, page) {
  let seen = fleet.definition;
  const isDone = await ask({
    title: `${title} settings`,
    verb: 'Save',
    content: () => fields.map(entry => fieldOf(fleet.definition, entry)),
    async submit(values) {
      const typed = Object.fromEntries(fields.map(entry => [entry.name, typedValue(entry, values[entry.name])]));
      const differs = (one, other) => entry => (textOf(one, entry) ?? '') !== (textOf(other, entry) ?? '');
      const changed = fields.filter(differs(typed, fleet.definition));
      const { definition, etag } = await get(fleet.name);
      const clashes = changed.filter(differs(definition, seen)).filter(differs(definition, typed));
      seen = definition;
      if (clashes.length > 0) {
        const news = clashes.map(entry => `${entry.label}: ${textOf(definition, entry) || entry.unset}.`).join(' ');
        throw new Error(`Somebody has changed this meanwhile. ${news} Save again to put yours in its place.`);
      }

      const mask = changed.map(({ name }) => `definition.${name.replace(/[A-Z]/g, letter => `_${letter.toLowerCase()}`)}`).join();
      const saved = mask ? await patch(fleet.name, { definition: typed, etag }, mask) : { definition };
      if (['plannedCost', 'failureCost'].some(name => saved.definition[name] !== fleet.definition[name])) {
        forgetChoices(`${fleet.name}/plan`, ['planned', 'failure']);
      }
    },
  });
  if (isDone) {
    const until = fleet.modelPinned ? 'it is unpinned, or the fleet is trained' : 'the next one is trained';
    toast(title === 'Prognosis' ? `Saved. The live model answers until ${until}.` : 'Saved.');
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
    submit: values => (values.id.trim() === id ? remove(fleet.name) : Promise.reject(new Error(`That is not the name. Type ${id}.`))),
  });
  if (isDone) {
    toast(`${id} is deleted.`);
    page.leaveFor('');
  }
}
