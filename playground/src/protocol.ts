// What the page asks of murec, and what it is told. `src/tools/playground.rs` is the other side.

/** Both count from 0, and `character` counts UTF-16 units. */
export type Position = { line: number; character: number };
export type Range = { start: Position; end: Position };
export type Edit = { range: Range; text: string };
export type Source = { name: string; text: string };

export type Job = {
  files: Source[];
  /** The name of the file that is meant. */
  main: string;
  entry: string | null;
  inputs: string;
  macros: "lean" | "book";
  seconds: number | null;
};

/** `code` is the command line's exit code. */
export type Failure = { code: number; report: string };

export type Problem = {
  range: Range;
  severity: "error" | "limit" | "warning";
  message: string;
  help: string | null;
  fix: { title: string; edit: Edit } | null;
};

export type Program = { entries: string[]; entry: string | null; parameters: string[] };

/** A line of derived text. `place` is where it comes from, if that is in the main file. */
export type Line = { text: string; place: Range | null };
export type Listing = { lines: Line[]; length: number };

export type Block = { lines: Line[]; edges: { to: number; label: string }[] };
export type Graph = { name: string; blocks: Block[] };

export type Motion = "stay" | "measure" | "into" | "over" | "out" | "back" | "resume" | "rewind";
export type Move = Motion | { step: string } | { notch: number };
export type Snapshot = {
  /** Both are rounded if they are long. */
  step: string;
  length: string | null;
  /** Where the slider stands, of how many places. */
  notch: number;
  notches: number;
  place: Range | null;
  /** The source text that comes next. */
  next: string | null;
  variables: [name: string, value: string][];
  frames: string[];
  /** The pure instructions around the next one, with their numbers. */
  nearby: [number: number, text: string][];
  instruction: number | null;
  /** How the computation ended, or why the move did. */
  note: string | null;
};

/** A frame comes after its parent. */
export type Flame = { name: string; kind: string; parent: number | null; share: number; place: Range | null };
/** A count, with its digits or else its formula if that is short; or proved bounds. */
export type Steps = { about: string; exact: string | null } | { least: string; most: string | null };
export type Cost = {
  steps: Steps | null;
  facts: [name: string, text: string, brief: string | null][];
  /** Whether the time limit ended the count. */
  needsTime: boolean;
  failure: Failure | null;
  flames: Flame[];
};
/** The logarithm of 0 is `null`. */
export type Point = { x: number; count: { brief: string; log10: number | null } | null };

export type Comparison = {
  grade: "proved" | "agrees" | "differs" | "does not halt" | "undecided" | "does not read";
  message: string;
  rows: { cells: string[]; decides: boolean }[];
  /** Of the program and of the reference in pure S, with the steps on `costInput`. */
  costs: { instructions: number | null; steps: string | null }[];
  costInput: string | null;
};

type None = Record<never, never>;

/** For each question, what goes with it besides the job, and the answer. */
type Questions = {
  decode: [{ name: string; bytes: number[] }, string];
  check: [None, { problems: Problem[]; files: string[]; program: Program | null }];
  describe: [
    { position: Position },
    { range: Range; definition: string; class: string; comment: string } | null,
  ];
  complete: [{ position: Position }, { word: string; kind: string; detail: string }[]];
  layout: [None, Edit[]];
  run: [None, string];
  /** The same outcome from pure S, whose loops are summarised, or else proved endless. */
  summarise: [None, string];
  macro: [None, Listing];
  pure: [None, Listing];
  number: [None, { factored: string; decimal: string | null; size: string }];
  graph: [None, Graph[]];
  /** A new worker starts from `step`. */
  step: [{ move: Move; step: string; breakpoints: number[] }, Snapshot];
  cost: [None, Cost];
  universal: [None, Cost];
  formula: [None, string];
  plot: [{ position: number }, Point[]];
  compare: [{ against: string; samples: number | null }, Comparison];
};

export type Question = keyof Questions;
export type Details<Q extends Question> = Questions[Q][0];
export type Answer<Q extends Question> = Questions[Q][1];
export type Reply<Q extends Question> = { Ok: Answer<Q> } | { Err: Failure };
export type Request<Q extends Question> = { job: Job; question: { ask: Q } & Details<Q> };

/** murec comes as two modules, so that the page can start with the smaller. */
export type Part = "basic" | "counting";
const COUNTING: Question[] = ["summarise", "step", "cost", "universal", "formula", "plot", "compare"];

export function partFor(question: Question): Part {
  return COUNTING.includes(question) ? "counting" : "basic";
}
