// The blocks that pages are laid out from.

import { addressOf } from '../frame/address.js';
import { h } from '../frame/dom.js';
import { isOk, statusOf } from '../text/statuses.js';

export const heading = (title, note, ...actions) =>
  h('div.heading', h('div', h('h1', title), note && h('p.muted', note)), actions.some(Boolean) && h('div.actions', actions));

export const card = ({ title, note, actions, look }, ...content) =>
  h(
    'section.card',
    { class: look },
    title && h('div.card-head', h('div', h('h2', title), note && h('p.muted', note)), actions && h('div.actions', actions)),
    content,
  );

/** A row of headline figures, each {label, value, unit, note, tone}. */
export const figures = items =>
  h(
    'dl.figures',
    items
      .filter(Boolean)
      .map(({ label, value, unit, note, tone }) =>
        h(
          'div',
          h('dt', label),
          h('dd.value', { class: tone }, value, unit && h('span.unit', ` ${unit}`)),
          note && h('dd.muted', note),
        ),
      ),
  );

/** Pairs of [label, content]. One with no content is left out. */
export const facts = (pairs, look) =>
  h(
    'dl.facts',
    { class: look },
    pairs.filter(pair => pair?.[1]).map(([label, content]) => h('div', h('dt', label), h('dd', content))),
  );

export const sentences = items =>
  h(
    'ul.sentences',
    items.filter(Boolean).map(item => h('li', item)),
  );

export const badge = (text, tone, title) => h(`span.badge.${tone}`, { title }, text);

export function statusBadge(code) {
  const { label, tone, meaning } = statusOf(code);
  return badge(label, tone, meaning);
}

export const notice = (tone, ...content) => h(`div.notice.${tone}`, { role: tone === 'danger' ? 'alert' : null }, content);

export const emptyState = (title, text, ...actions) =>
  h('div.empty', h('p.empty-title', title), h('p.muted', text), actions.some(Boolean) && h('div.actions', actions));

export const loading = text => h('div.loading', { role: 'status' }, h('span.spinner'), text);

export const disclosure = (title, ...content) => h('details', h('summary', title), content);

/** A name as it was typed: its spaces are kept, and its writing direction does not spill over. */
export const typed = name => h('bdi.typed', name);

/** Goes under an asset's name on a phone, which has no room for a column of statuses. */
export const statusOnPhone = asset => !isOk(asset) && h('div.on-phone', statusBadge(asset.status));

/** Opens the asset at the component, where the row is of one. */
export const assetLink = ({ name, asset, component }, choices) =>
  h('a', { href: addressOf(name, { ...choices, component }) }, typed(asset));
