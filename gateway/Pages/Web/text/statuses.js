// What each status of a prognosis means for the reader.

export const statuses = [
  {
    code: 'PROGNOSIS_STATUS_OK',
    label: 'OK',
    tone: 'plain',
    meaning: 'Nothing speaks against the estimate.',
    advice: 'The status says how far to trust the numbers, and not how healthy the asset is.',
  },
  {
    code: 'PROGNOSIS_STATUS_PAST_THRESHOLD',
    label: 'Past threshold',
    tone: 'danger',
    meaning: 'It reads past the failure threshold, but no failure is recorded.',
    advice: 'Inspect it, and record what you find.',
  },
  {
    code: 'PROGNOSIS_STATUS_STALE',
    label: 'Stale',
    tone: 'warning',
    meaning: 'It has been silent for longer than the fleet allows, or its readings are refused.',
    advice: 'It is taken to have aged since its last reading. Check its sensor, unless the reason names another remedy.',
  },
  {
    code: 'PROGNOSIS_STATUS_UNFAMILIAR',
    label: 'Unfamiliar',
    tone: 'warning',
    meaning: 'It is unlike the past lives, or older than all of them.',
    advice: 'So its range is wider. Check the asset and its sensors.',
  },
  {
    code: 'PROGNOSIS_STATUS_AGE_ONLY',
    label: 'Age only',
    tone: 'info',
    meaning: 'The method cannot answer from its readings yet.',
    advice: 'The estimate rests on how long past lives lasted.',
  },
  {
    code: 'PROGNOSIS_STATUS_BEYOND_HORIZON',
    label: 'Beyond horizon',
    tone: 'good',
    meaning: 'Even the low end of its range reaches as far as the fleet looks ahead.',
    advice: 'A number with a plus sign is the least to expect.',
  },
  {
    code: 'PROGNOSIS_STATUS_UNKNOWN',
    label: 'Unknown',
    tone: 'neutral',
    meaning: 'No model can answer for it yet.',
    advice: 'It has no numbers, ranks last, and is in no plan.',
  },
];

/** The tool's word for an enum value: 'past-threshold' for PROGNOSIS_STATUS_PAST_THRESHOLD. */
export const wordOf = code => String(code).replace('PROGNOSIS_STATUS_', '').toLowerCase().replaceAll('_', '-');

export const isOk = ({ status }) => status === 'PROGNOSIS_STATUS_OK';

/** A later release may add statuses. */
export const statusOf = code =>
  statuses.find(status => status.code === code) ?? { code, label: wordOf(code), tone: 'neutral', meaning: '', advice: '' };
