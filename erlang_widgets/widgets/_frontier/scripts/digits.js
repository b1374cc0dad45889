// Numbers in digits. They are written here, so that only the rows in view cost anything.

/** @type {Map<number, Intl.NumberFormat>} */
const formats = new Map();

/**
 * @param {number} value
 * @param {number} decimals
 */
export function fixed(value, decimals) {
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  const format = formats.get(decimals) ?? new Intl.NumberFormat("en-GB", digits);
  formats.set(decimals, format);
  return format.format(value).replace("-", "−");
}

/**
 * With `decimals`, or with more where a small number would look like 0.
 * @param {number} value
 * @param {number} decimals
 */
export function plain(value, decimals) {
  const size = Math.abs(value);
  if (size && (size < 1e-4 || size >= 1e12)) return value.toExponential(1).replace("+", "");
  const needed = size ? Math.ceil(-Math.log10(size)) : 0;
  return fixed(value, Math.max(decimals, needed));
}

/**
 * The number whose natural logarithm is `log`, even if it is too small for a float.
 * @param {number} log
 * @param {number} decimals
 * @param {boolean} [percent]
 */
export function fromLog(log, decimals, percent = false) {
  const [sign, power] = percent ? ["%", log / Math.LN10 + 2] : ["", log / Math.LN10];
  if (power <= -1e299) return `0${sign}`;
  if (power >= -4) return plain(10 ** power, decimals) + sign;
  const exponent = Math.floor(power + 0.0022); // which keeps 9.96 from being written as 10.0
  return `${(10 ** (power - exponent)).toFixed(1)}e${exponent}${sign}`;
}

/**
 * @param {number} value
 * @param {number} [digits]
 */
export const exact = (value, digits = 10) => String(Number(value.toPrecision(digits)));

/**
 * @param {number} seconds
 * @param {number} digits
 */
function duration(seconds, digits) {
  /** @type {[least: number, size: number, name: string][]} */
  const units = [
    [86400, 86400, "days"],
    [7200, 3600, "h"],
    [120, 60, "min"],
  ];
  const [, size, name] = units.find(([least]) => seconds >= least) ?? [0, 1, "s"];
  return `${exact(seconds / size, digits)} ${name}`.replace(/^1 days/, "1 day");
}

/**
 * @param {import("./types.js").Column} column
 * @param {number} value
 */
export function cellText({ form, log, decimals }, value) {
  if (Number.isNaN(value)) return "";
  if (log) return fromLog(value, decimals, form === "fraction");
  if (!Number.isFinite(value)) return "endless";
  if (form === "duration") return duration(value, 3);
  if (form === "fraction") return `${plain(100 * value, decimals)}%`;
  return (form === "signed" && value > 0 ? "+" : "") + plain(value, decimals);
}

/**
 * The text that an edit starts from.
 * @param {import("./types.js").Column} column
 * @param {number} value
 */
export function editText({ form }, value) {
  if (Number.isNaN(value)) return "";
  if (form === "duration") return duration(value, 8);
  return form === "fraction" ? `${exact(100 * value)}%` : exact(value);
}

/**
 * Entry `index` of a block of `size` floats.
 * @param {DataView} blocks
 * @param {number} size
 * @param {number} block
 * @param {number} index
 */
export const entry = (blocks, size, block, index) =>
  blocks.getFloat64(8 * (block * size + index), true);
