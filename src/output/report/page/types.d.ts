// The data that the Rust modules in the folder above write into the page. Lengths are metres, unless it says otherwise.

type Vector = number[];
type Use = "room" | "unheated" | "void" | "outdoor" | "area";
type Side = "external" | "internal" | "earth" | "2b";

interface Data {
  version: string;
  title: string;
  schema: string;
  inputs: Inputs;
  site: Site;
  export: ExportSummary;
  doubts: Finding[];
  findings: FindingGroup[];
  decisions: Decision[];
  simulations: Simulation[];
  junctions: Junction[];
  envelope: { orientation: string; area: number; glazing: number; heat_loss: number }[];
  storeys: { name: string | null; level: number }[];
  spaces: Space[];
  zones: Zone[];
  constructions: Construction[];
  elements: Record<number, BuildingElement>;
  colours: [string, number][];
  pieces: Record<"zones" | "left_out", Piece[]>;
  drawn: Drawn;
}

/** A page that has what is drawn is not sent it again. */
type SentData = Omit<Data, "drawn"> & { drawn: Drawn | null };

interface Drawn {
  boundaries: Piece[];
  fabric: Piece[];
  /** The ends of lines in pairs, in millimetres. */
  leaks: number[];
  isolated: number[];
}

interface Inputs {
  input: string | null;
  xxh128: string;
  options: string[];
  variant: string | null;
  variants: string[];
  rules: Rule[];
  /** Footprints, in project coordinates. */
  neighbours: Vector[][];
}

interface Rule {
  address: Address;
  comment: string;
  text: string;
}

interface Address {
  variant: string | null;
  table: string;
  entry: number | string;
}

interface BuildingElement extends Named {
  class: string;
  type: string | null;
  storey: string | null;
}

interface Named {
  name: string;
  global_id: string;
}

interface Site {
  origin: Vector;
  north: number;
  ground_rule: string | null;
  ground_level: number | null;
  source: "weather" | "file" | "assumed";
  name: string;
  latitude: number;
  longitude: number;
  elevation: number;
}

interface ExportSummary {
  materials: number;
  assumed_materials: number;
  envelope: { area: number; assumed_share: number; heat_loss: number };
  design_heat_load: { temperature: number; watts: number } | null;
  changes: Changes | null;
  account: Account;
}

interface Kept {
  before: number;
  after: number;
}

interface Changes {
  volume: Kept;
  envelope: Kept;
  partitions: Kept;
  glazing: Kept;
  mean_move: number;
  largest_move: number;
  dropped: { count: number; area: number };
  internal_mass: number;
}

interface Balance {
  in_file: number;
  exported: number;
  left_out: number;
}

interface Account {
  floor: { heated: number; unheated: number; left_out: number };
  volume: { heated: number };
  glazing: Balance;
  doors: Balance;
  shading: Balance;
  envelope: { outdoors: number; earth: number; unheated: number; adiabatic: number; made_up: number };
  accepted: Accepted[];
  at_stake: Stake;
  verdict: "sound" | "review";
}

interface Accepted {
  id: string;
  kind: string;
  message: string;
  note: string | null;
}

interface Stake {
  floor: number;
  glazing: number;
  envelope: number;
}

interface Finding {
  kind: string;
  message: string;
  subjects: Named[];
  unnamed: string[];
  /** In project coordinates. */
  position: Vector | null;
  size: number | null;
  unit: string | null;
  remedy: string;
  at_stake?: Stake;
  id?: string;
  choices?: Choice[];
}

interface Choice {
  label: string;
  rule: string;
}

interface FindingGroup {
  bearing: "unheeded" | "changes_load" | "harmless";
  severity: string;
  kind: string;
  findings: Finding[];
}

interface Decision extends Named {
  topic: string;
  rule: string;
  evidence: string;
  is_doubtful: boolean;
}

interface Space {
  global_id: string;
  title: string;
  name: string | null;
  long_name: string | null;
  storey: string | null;
  storey_number: number | null;
  origin: "drawn" | "refitted" | "generated";
  use: Use;
  use_reason: string;
  evidence: string;
  floor_area: number;
  volume: number;
  drawn_volume: number | null;
  zone: number | null;
  room: Room | null;
  part_of: number | null;
}

interface Room {
  floor_area: number;
  volume: number;
  internal_mass: number;
  /** In watts; none without a design temperature. */
  design_heat_load: number | null;
  /** In W/K; none outside the envelope. */
  heat_loss: number | null;
  unit: string | null;
}

interface Zone extends Named {
  use: Use;
  programme: string | null;
  heating: number | null;
  cooling: number | null;
}

interface Construction {
  name: string;
  front: number;
  u_value: number | null;
  solar_gain: number | null;
  is_gain_assumed: boolean;
  source: string;
  layers: ConstructionLayer[];
  area: number;
  heat_loss: number;
}

interface ConstructionLayer {
  name: string;
  thickness: number;
  conductivity: number;
  density: number | null;
  is_mass_assumed: boolean;
  source: string;
}

interface Piece {
  class: string;
  id?: string;
  role?: string;
  face?: number;
  opening?: number;
  kind?: string;
  space?: number;
  side?: Side;
  type?: string;
  construction?: number;
  element?: number;
  whole?: number;
  partner?: number;
  beyond?: number;
  area?: number;
  heat_loss?: number;
  blinds?: number;
  opens?: number;
  /** In millimetres. */
  points: number[];
  triangles: number[];
}

interface Junction {
  kind: string;
  length: number;
  psi: number | null;
  space: number | null;
  /** In millimetres. */
  ends: number[];
}

interface MonthLoads {
  heating_kwh: number;
  cooling_kwh: number;
}

interface Loads extends MonthLoads {
  heating_kwh_per_m2: number | null;
  cooling_kwh_per_m2: number | null;
  peak_heating_w: number;
  peak_cooling_w: number;
  /** None where there is cooling. */
  overheating: { limit: number; hours: number; degree_hours: number; peak_temperature: number } | null;
  months: MonthLoads[];
}

interface ZoneLoads extends Loads, Named {}

interface Simulation extends Loads {
  variant: string | null;
  verdict: string;
  zones: ZoneLoads[];
  warnings: { message: string }[];
}
