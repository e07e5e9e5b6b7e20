// What `request.rs` takes and `state.rs` gives.

type Settings = Record<string, unknown>;
type Scope = "own" | "element" | "type" | "storey" | "building";
type Answer = { doubt: string; choice: number };
type OnFace = { face: number; opening?: number };

type PickedThings = { rooms: number[] } | { surfaces: number[] } | { openings: OnFace[] } | { elements: number[] };

type Edit =
  | { choose: { answers: Answer[]; note?: string } }
  | { picked: { picked: PickedThings; scope: Scope; settings: Settings } }
  | { close: { holes: OnFace[]; kind?: string } }
  | { add: { table: string; comment: string; rule: Settings } }
  | { set: { table: string; key: string; value: unknown } }
  | { remove: Address }
  | { add_variant: { name: string; like: string | null } }
  | { write: string }
  | { take: string };

type Change =
  | "nothing"
  | "open_sample"
  | "undo"
  | "redo"
  | { open: string }
  | { reload: { model?: string } }
  | { show: string | null }
  | { edit: Edit };

type Question = { try: Answer } | { download: string };

type EngineRequest =
  | { give: string }
  | { change: { change: Change; seen: { revision: number; run: number } } }
  | { ask: Question };

interface State {
  revision: number;
  run: number;
  model: string;
  project: string;
  text: string;
  is_saved: boolean;
  document: Record<string, Settings | undefined> & { variants?: Record<string, Record<string, Settings | undefined>> };
  can_undo: boolean;
  can_redo: boolean;
  menus: Record<"programme" | "typical" | "zones" | "voids", string[]>;
  diff: Diff | null;
  data: SentData;
}

interface Effect {
  floor: number;
  glazing: number;
  heat_loss: number;
}

interface RoomFigures {
  name: string;
  use: Use;
  floor_area: number;
  heat_loss: number;
}

interface Diff {
  details: { before: RoomFigures | null; after: RoomFigures | null }[];
  floor: Kept;
  volume: Kept;
  glazing: Kept;
  heat_loss: Kept;
  verdicts: string[];
}

interface Progress {
  step: string;
  share: number;
}

/** Where the engine runs: behind a server, or in a worker of this page. */
interface Host {
  /** It fails with the engine's message. */
  request(request: EngineRequest, file?: Blob): Promise<Uint8Array<ArrayBuffer>>;
  /** Puts a file where the project file can name it, and gives that name. */
  keep(file: File): Promise<string>;
  /** Opens a model that has been given, or the sample, and then keeps the other files. Gives their names, or nothing if it fails. */
  open(opening: Opening): Promise<string[] | undefined>;
  /** It is told each new state. */
  remember?(state: State): void;
  /** Ends the change that is under way. */
  stop?(): void;
  simulate(): void;
  /** Such as "Saved in house.toml". */
  saved(state: State): string;
  hasDisk: boolean;
}

interface Opening {
  /** None for the sample. */
  model?: string;
  project?: File;
  others: File[];
}
