// Choosing files, and packing them for the server.

import { h } from '../../frame/dom.js';
import { count, counted, rounded, total } from '../../text/numbers.js';

const mebibyte = 2 ** 20;
const mostBytes = 20 * mebibyte;
const mostUnpackedBytes = 128 * mebibyte;
const mostFiles = 500;

export const usualRoles = [
  ['FILE_ROLE_HISTORY', 'Past lives', 'Readings of assets that have failed or were removed. Models learn from these.'],
  ['FILE_ROLE_EVENTS', 'Events', 'Optional: a log of work orders, or of failures and replacements. It says how the lives ended.'],
  ['FILE_ROLE_CURRENT', 'Running assets', 'Readings of the assets in service. These are ranked.'],
];

/** Kinds of files that few fleets have. The server's messages cite them by their flags. */
export const rareRoles = [
  ['FILE_ROLE_REGISTER', 'Register', '--register: a row for each asset, with its maker, its site or when it was installed.'],
  ['FILE_ROLE_LIFETIMES', 'Lifetimes', '--lifetimes: a row for each past life, with its age and whether it failed.'],
  ['FILE_ROLE_FAILURES', 'Failures', '--failures: asset and time. Each row is a failure.'],
  ['FILE_ROLE_REPLACEMENTS', 'Replacements', '--replacements: asset and time. Each row is a new part.'],
];

export const logsAmong = chosen => ['EVENTS', 'FAILURES', 'REPLACEMENTS'].flatMap(role => chosen[`FILE_ROLE_${role}`] ?? []);

const sizeText = bytes => (bytes < mebibyte ? `${Math.ceil(bytes / 1024)} KiB` : `${rounded(bytes / mebibyte, 2)} MiB`);

/** A file that was refused in one of the usual roles, and is now given a rare one, moves there. */
function choose(chosen, role, files) {
  chosen[role] = files;
  if (rareRoles.some(([rare]) => rare === role)) {
    const isMoved = ({ name, size }) => files.some(file => file.name === name && file.size === size);
    for (const [usual] of usualRoles) {
      chosen[usual] = (chosen[usual] ?? []).filter(file => !isMoved(file));
    }
  }
}

function clearPicker({ target }) {
  const input = target.closest('.picker').querySelector('input');
  input.value = '';
  input.focus();
  input.dispatchEvent(new Event('change', { bubbles: true }));
}

/** The tables at or below an entry. Each is named by its path, as its folders may name its asset. */
async function tablesIn(entry) {
  if (entry.isFile) {
    const file = await new Promise((resolve, reject) => entry.file(resolve, reject));
    return /^(?!readme).*\.(csv|tsv|tab|txt|dat|xls[xm]?|parquet|jsonl?|ndjson|gz)$|^[\d._-]{14,}$/i.test(entry.name)
      ? [new File([file], entry.fullPath.slice(1))]
      : [];
  }

  const [reader, children] = [entry.createReader(), []];
  const more = () => new Promise((resolve, reject) => reader.readEntries(resolve, reject));
  for (let batch = await more(); batch.length > 0; batch = await more()) {
    children.push(...batch.filter(({ name }) => !/^(\.|~\$|(__MACOSX|_temporary|_spark_metadata|_delta_log)$)/.test(name)));
  }

  children.sort((first, second) => first.name.localeCompare(second.name, 'en', { numeric: true }));
  return (await Promise.all(children.map(tablesIn))).flat();
}

async function dropFolders(event) {
  const entries = [...event.dataTransfer.items].map(item => item.webkitGetAsEntry()).filter(Boolean);
  if (entries.some(entry => entry.isDirectory)) {
    event.preventDefault();
    const [input, transfer] = [event.target, new DataTransfer()];
    (await Promise.all(entries.map(tablesIn))).flat().forEach(file => transfer.items.add(file));
    input.files = transfer.files;
    input.dispatchEvent(new Event('change', { bubbles: true }));
  }
}

/** `chosen` gets a list of files for each role. Files and folders can be dropped on an input. */
export const filePickers = (roles, chosen) =>
  h(
    'div.drops',
    roles.map(([role, title, hint]) => {
      const files = chosen[role] ?? [];
      const names = files.length > 2 ? counted(files.length, 'file') : files.map(file => file.name).join(', ');
      return h(
        'div.picker',
        h(
          'label.drop',
          { class: files.length > 0 && 'filled' },
          h('strong', title),
          h('span.hint', hint),
          h('span.chosen', files.length > 0 ? `${names} (${sizeText(total(files.map(file => file.size)))})` : 'Choose or drop files'),
          h('input', {
            type: 'file',
            multiple: true,
            'aria-label': title,
            ondrop: dropFolders,
            onchange: ({ target }) => choose(chosen, role, [...target.files]),
          }),
        ),
        files.length > 0 && h('button.small', { type: 'button', 'aria-label': `Remove ${names}`, onclick: clearPicker }, 'Remove'),
      );
    }),
  );

/** The files as the calls take them. Text is gzipped where the files would otherwise be too large. */
export async function pack(chosen) {
  const entries = Object.entries(chosen).flatMap(([role, files]) => files.map(file => ({ role, file })));
  const size = total(entries.map(({ file }) => file.size));
  const tooMuch = limit => new Error(`A page can send at most ${limit}. Send these files with “fleet import”.`);
  if (entries.length > mostFiles || size > mostUnpackedBytes) {
    throw tooMuch(`${count(mostFiles)} files, or ${sizeText(mostUnpackedBytes)}`);
  }

  const contents = await Promise.all(entries.map(({ file }) => (size > mostBytes && isText(file) ? gzip(file) : file)));
  if (total(contents.map(content => content.size)) > mostBytes) {
    throw tooMuch(`${sizeText(mostBytes)} when compressed`);
  }

  return Promise.all(
    entries.map(async ({ role, file }, index) => ({ role, filename: file.name, content: await base64(contents[index]) })),
  );
}

const isText = file => /\.(csv|tsv|txt|dat|json|jsonl|ndjson)$/i.test(file.name);

const gzip = file => new Response(file.stream().pipeThrough(new CompressionStream('gzip'))).blob();

const base64 = blob =>
  new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split('base64,').at(1) ?? '');
    reader.onerror = () =>
      reject(new Error('A file could not be read. It may have changed since it was chosen, so choose it again.'));
    reader.readAsDataURL(blob);
  });
