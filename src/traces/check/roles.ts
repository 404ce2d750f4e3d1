import { plainName } from '../../io/tables/table.js';
import { namesRate, namesSize, timeKindOf } from '../column-names.js';
import { sizeUnitIn, wordsOf } from '../units.js';

/**
 * What a column seems to be, which sets how much its behaviour must show before it is taken for a key.
 * - `direction`: of the traffic.
 * - `source`: a device, session or run. One log has one of them at a time, and does not go back to an earlier one.
 * - `place`: a mast, a carrier or something else with an id, which a moving phone leaves and may come back to.
 * - `state`: such as a technology or a protocol, which may change from row to row.
 * - `measure`: a quantity or a counter, which is no key.
 */
export type Role = 'direction' | 'source' | 'place' | 'state' | 'measure' | 'unknown';

const SUFFIX = '(?:id|uuid|no|nr|num|number|name|index|idx|key)?';
const SOURCE = new RegExp(
  `^(?:(?:session|run|trial|trace|test|exp|expt|experiment|seed|device|dev|phone|handset|modem|terminal|sta|vehicle|ue|user|client|subscriber|unit|host|probe|flow|link|stream|track|ssrc|conn|connection|interface|iface|if|operator|carrier|provider|isp|sim|square|trip|drive|video|clip|series|codectype|mediatype|payloadtype|pt)${SUFFIX}|[ct]?rnti|imsi|imei|iccid|supi|id|uuid|guid|sid|uid)$`,
);
const PLACE = new RegExp(
  `^(?:\\w*cell|p?ci|e?cid|eci|nci|node|[eg]n(?:ode)?b|bs|\\w*station|freq|frequency|site|sector|tower|mast|ap|bssid|band|\\w*arfcn|cc|lac|tac)(?:hex)?${SUFFIX}$`,
);
const STATE =
  /^(?:state|status|mode|tech|technology|rat|network|protocol|proto|event|note|notes|comment|info|weather|beam|ssb|activity|mobility|nbr|neighbou?r)$/;
const MEASURE =
  /^(?:\w*rsr[pq]|rssi|rscp|\w*si?nr|\w*cqi|\w*mcs|ri|rank|layers?|pmi|t?bler|ber|mod|modulation|level|signal|strength|bars|quality|power|phr|dbm?|ta|lat|latitude|lon|lng|longitude|alt|altitude|speed|velocity|heading|bearing|accuracy|sats|satellites|distance|[xyz]|s?rtt|latency|delay|jitter|ping|loss|lost|drops?|errors?|retr\w*|retx|cwnd|window|ttl|buffer|bsr|temp|temperature|battery|cpu|seq|sequence|count|num|users|packets|pkts|frames?|sub|s(?:ub)?frame|sfn|slots?|sym|symbols?|harq|rv|ndi|n?p?rbs?|ok|nok|corrupt|crc|qp|q|poc|nal|temporal|tid|ref|pict|keyframe|flags|scenecut|psnr|ssim|vmaf|pts|dts|pos)$/;
const DIRECTION = /^(?:direction|dir|dlul|uldl|is(?:up|down)link)$/;
const UP =
  /^(?:ul|up|uplink|upload|upstream|tx|out|outbound|outgoing|egress|sent|send|sender|transmit|pusch|pucch|srs)$/;
const DOWN = /^(?:dl|down|downlink|download|downstream|rx|in|inbound|incoming|ingress|received?|recv|receiver|pdsch)$/;
const ADDRESS = /^(?:\d{1,3}(?:\.\d{1,3}){3}(?::\d+)?|(?:[\da-f]{2}:){5}[\da-f]{2}|[\da-f]*(?::[\da-f]*){3,})$/i;
const FRAME_TYPE = /^(?:(?:idr|[ipb]|bref)(?:[-_ ]?(?:slice|frame))?|[K_][D_][C_]?|key|delta|intra|inter)$/i;
/** A number that is negative, has a fraction or has a unit. */
const QUANTITY = /^(?:-\d+|-?\d*[.,]\d*[1-9]\d*|-?[\d.,]+ ?(?:%|ms|dBm?|[kmg]i?b\S*))$/i;

export function namesUplink(name: string): boolean {
  return wordsOf(name).some((word) => UP.test(word) || /^(?:ul|tx)(?:si?nr|cqi|b|rate|t|kb|mb)/.test(word));
}

export function namesDownlink(name: string): boolean {
  return wordsOf(name).some((word) => DOWN.test(word) || /^(?:dl|rx)(?:si?nr|cqi|b|rate|t|kb|mb)/.test(word));
}

export function roleByName(name: string): Role {
  const [plain, words] = [plainName(name), wordsOf(name)];
  if (DIRECTION.test(plain)) return 'direction';
  if (SOURCE.test(plain)) return 'source';
  if (PLACE.test(plain)) return 'place';
  const namesQuantity = namesRate(name) || namesSize(name) || sizeUnitIn(name) || timeKindOf(name);
  if (namesQuantity || words.some((word) => MEASURE.test(word))) return 'measure';
  if (words.some((word) => STATE.test(word)) || STATE.test(plain.replace(/^network/, ''))) return 'state';
  if (words.some((word) => PLACE.test(word))) return 'place';
  if (words.some((word) => word !== 'id' && SOURCE.test(word))) return 'source';
  return words.includes('id') ? 'place' : 'unknown';
}

/** A column's role: from its distinct values where they show it, and otherwise from its name. */
export function roleOf(name: string, values: readonly string[]): Role {
  const named = roleByName(name);
  if (values.some(namesUplink) && values.some(namesDownlink) && values.every((value) => value.length < 30))
    return 'direction';
  // A drive's log has a direction too, by the compass.
  const isBearing = (value: string): boolean => /^(?:[NSEW]{1,3}|\d{2,3}|0)$/.test(value);
  if (named === 'direction' && (values.length > 3 || values.every(isBearing))) return 'measure';
  if (named !== 'unknown') return named;
  if (values.every((value) => ADDRESS.test(value))) return 'source';
  const areFrameTypes = values.every((value) => FRAME_TYPE.test(value));
  return areFrameTypes || values.some((value) => QUANTITY.test(value)) ? 'measure' : 'unknown';
}
