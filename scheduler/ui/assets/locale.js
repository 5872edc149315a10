// Numbers and dates as this browser writes them. The server reads typed text by the same `habits`.

const format = (options) => new Intl.NumberFormat(navigator.language, { numberingSystem: "latn", maximumFractionDigits: 20, ...options });
const [grouped, bare] = [format({}), format({ useGrouping: false })];
const first = new Intl.DateTimeFormat(navigator.language).formatToParts().find((part) => part.type !== "literal").type;
const DAY = 86_400_000;

export const habits = {
  decimal: bare.format(0.5).includes(",") ? "comma" : "point",
  grouping: grouped.formatToParts(1e6).find((part) => part.type === "group")?.value ?? "",
  dates: { day: "dmy", month: "mdy" }[first] ?? "ymd",
};

export const numberText = (value) => grouped.format(value);
export const plainNumberText = (value) => bare.format(value);

export const dateOfDay = (start, day) => new Date(Date.parse(start) + (day - 1) * DAY).toISOString().slice(0, 10);

// The month is in words, so that a date read in the wrong order shows at once.
export function dateText(iso) {
  const [weekday, day, month, year] = new Date(iso).toUTCString().replace(",", "").split(" ");
  const orders = { dmy: `${+day} ${month} ${year}`, mdy: `${month} ${+day}, ${year}`, ymd: iso };
  return `${weekday} ${orders[habits.dates]}`;
}

// The server writes 10,000 in its messages. Where that would be typed as ten, it must not be advised. Quotations stay.
export function localised(message) {
  const figures = /"[^"]*"|(?<![\w.,])(\d{1,3}(?:,\d{3})+(?:\.\d+)?|\d+\.\d+)(?![\w]|[.,]\d)/g;
  return message.replace(figures, (text, figure) => (figure ? numberText(+figure.replaceAll(",", "")) : text));
}
