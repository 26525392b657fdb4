// What passes between the page and its worker. The Python side is in ../engine.

/** The rows of a bid's material and vendor. */
type Bid = [material: number, vendor: number];
type Cell = string | { text: string; fill: string | null; strong: boolean; bid?: Bid };

interface Table {
  kind: "table";
  columns: { heading: string; numeric: boolean }[];
  rows: Cell[][];
  total: Cell[] | null;
  /** How many columns stay in view while the others scroll. */
  frozen: number;
  /** Bars of the second column against the first. */
  chart: { title: string; values: number[] } | null;
}

type Block =
  | { kind: "heading"; text: string }
  | { kind: "text"; text: string; tone: string }
  | { kind: "fact"; label: string; text: string; strong: boolean }
  | Table;

/** `blocks` is the JSON of a `Block[]`, parsed only when the sheet is opened. */
interface Sheet {
  name: string;
  blocks: string;
}

/** A row of the Rules sheet. `origin` is its place among the file's own, if it is one. */
interface Rule {
  cells: string[];
  on: boolean;
  origin: number | null;
}

type Pin = [material: number, vendor: number, barred: boolean];

/** The state of the award meeting's controls. `splits` is null where there can be none. */
interface Choices {
  max_vendors: number | null;
  left_out: number[];
  splits: boolean | null;
  time_limit: number;
  rules: Rule[];
  pins: Pin[];
}

interface Meeting {
  vendors: { name: string; awarded: boolean }[];
  materials: string[];
  choices: Choices;
  /** Each of the rules in words. */
  sentences: string[];
  /** What a rule's Measure and For each may say. */
  measures: string[];
  groups: string[];
  /** A sentence on what the changes cost, or null if there are none. */
  difference: string | null;
}

/** Counted from 1, both ends included. */
type Area = [top: number, left: number, bottom: number, right: number];

/** A row of a mapping. */
interface Entry {
  sheet: string;
  cells: string;
  heading: string;
  read_as: string;
  vendor: string;
  unit: string;
}

/** An entry, with where it lies and how it came about. A later one beats an earlier one. */
interface Mark extends Entry {
  kind: "sheet" | "rows" | "column" | "vendor";
  area: Area | null;
  why: string;
  guessed: boolean;
  sure: boolean;
}

interface InputSheet {
  name: string;
  role: string;
  /** What one of its columns, or one of its rows, may be read as. */
  meanings: string[];
  rowMeanings: string[];
}

/** How a file was read. The `corrections` are the buyer's own entries. */
interface Reading {
  sheets: InputSheet[];
  roles: string[];
  /** The meanings under which a column keeps its vendor. */
  ofVendors: string[];
  marks: Mark[];
  corrections: Entry[];
  bidders: { name: string; included: boolean }[];
  errors: { sheet: string | null; cell: string | null; area: Area | null; message: string }[];
  doubtful: boolean;
}

/** A part of an input sheet, whose filled cells lie within `extent`. */
interface Cells {
  sheet: string;
  top: number;
  left: number;
  rows: string[][];
  extent: Area;
}

interface Answer {
  status: string;
  headline: string;
  seconds: number;
  sheets: Sheet[];
  meeting: Meeting | null;
  /** Null for a file that has no sheets. */
  reading: Reading | null;
  /** Whether there is a workbook to download, and a plan to write orders from. */
  savable: boolean;
  planned: boolean;
}

interface Progress {
  stage: string;
  share: number;
  clock: string;
  cost: string;
  bound: string;
  gap: string;
}

/** Without a `file`, the last one is solved again. Without `choices`, it is solved as it is. */
interface Job {
  file?: File;
  corrections?: Entry[];
  choices?: Choices;
}

/** A file to hand out, and what to say of it. */
interface Handout {
  name: string;
  content: Blob;
  lines: string[];
}

/** What may be asked between runs. Each has a method in ../engine/session.py. */
interface Questions {
  cells(sheet: string, row: number, column: number): Cells;
  reading(corrections: Entry[]): Reading;
  faults(choices: Choices): string[];
  download(what: "workbook" | "bid sheets" | "orders", feedback?: boolean): Handout;
  collect(...returned: File[]): { lines: string[]; taken: boolean };
}

/** Either has a `value`, or `errors` for the buyer. */
interface Reply<Value = unknown> {
  value?: Value;
  errors?: string[];
}

type Order =
  | { type: "start"; script: string }
  | { type: "warm" }
  | { type: "solve"; job: Job }
  | { type: "ask"; question: unknown[] };
type Flagged = Order & { flag: string };
type ToRelay = Order | { type: "stop" } | { type: "file"; name: string; packed: string };
type ToWorker = Flagged | { type: "file"; name: string; content: ArrayBuffer };

type FromWorker =
  | { type: "started" } // It takes jobs.
  | { type: "ready" } // It has warmed up.
  | ({ type: "progress" } & Progress)
  | { type: "plan"; headline: string; sheets: Sheet[] } // The comparisons are still to come.
  | { type: "answer"; answer: Answer }
  | { type: "reply"; reply: Reply }
  | { type: "failure"; message: string };
