"""Results as plain, typed objects. Their fields are those of the JSON, in metres; `class` is `class_`."""

from dataclasses import dataclass, field, fields, is_dataclass
from functools import cache
from types import UnionType
from typing import Any, TypeVar, get_args, get_origin

Point = list[float]
T = TypeVar("T")


@dataclass(frozen=True)
class Subject:
    """An element, a space or a storey, as people name it."""

    global_id: str
    name: str


@dataclass(frozen=True)
class Finding:
    """A fault of the model, or something that was guessed or left out."""

    kind: str
    severity: str
    message: str
    global_ids: list[str]
    position: Point | None
    size: float | None
    unit: str | None
    remedy: str
    subjects: list[Subject]


@dataclass(frozen=True)
class Space:
    """A room, a void or an outdoor space."""

    global_id: str
    name: str | None
    long_name: str | None
    storey: str | None
    origin: str
    use: str
    use_reason: str
    floor_area: float
    volume: float
    lis: float
    drawn_volume: float | None = None


@dataclass(frozen=True)
class Layer:
    """An element that a boundary's heat crosses, or air."""

    element: str | None
    thickness: float


@dataclass(frozen=True)
class Boundary:
    """A second-level space boundary. A door or window lies on its `parent`, and is not cut from it."""

    global_id: str
    space: str
    class_: str
    side: str
    element_type: str | None
    element: str | None
    partner: str | None
    parent: str | None
    area: float
    glazed_area: float
    normal: Point
    rings: list[list[Point]]
    layers: list[Layer]


@dataclass(frozen=True)
class Shade:
    """A surface that only casts a shadow."""

    element: str
    area: float
    rings: list[list[Point]]


@dataclass(frozen=True)
class Room:
    """One closed volume of the zone model. `surfaces` are positions in `Result.surfaces`."""

    spaces: list[str]
    floor_area: float
    volume: float
    internal_mass: float
    surfaces: list[int]
    design_heat_load: float | None = None
    heat_loss: float | None = None
    unit: str | None = None


@dataclass(frozen=True)
class Zone:
    """Rooms that share a thermostat."""

    name: str
    global_id: str
    use: str
    rooms: list[Room]
    programme: str | None
    heating: float | None
    cooling: float | None
    infiltration: float | None = None
    heat_recovery: float | None = None


@dataclass(frozen=True)
class Blinds:
    """Outside a window. They let the share `passes` of the sun through, and are down `above` so many W/m2."""

    passes: float
    above: float


@dataclass(frozen=True)
class Opening:
    """A door or window of the zone model."""

    element: str
    class_: str
    construction: str
    u_value: float | None
    area: float
    reveal: float
    outline: list[Point]
    source: str | None = None
    blinds: Blinds | None = None
    opens: float = 0.0


@dataclass(frozen=True)
class Surface:
    """A wall, floor or ceiling of the zone model."""

    name: str
    space: str
    element: str | None
    tilt: str
    side: str
    twin: int | None
    construction: str
    u_value: float | None
    area: float
    outline: list[Point]
    openings: list[Opening]
    azimuth: float = 0.0
    slope: float = 0.0
    source: str | None = None
    in_envelope: bool = False
    factor: float | None = None
    heat_loss: float | None = None


@dataclass(frozen=True)
class Junction:
    """A straight line where a heat bridge lies."""

    kind: str
    length: float
    room: str
    psi: float | None
    ends: list[Point]


@dataclass(frozen=True)
class ZoneModel:
    """What the simulator formats print."""

    zones: list[Zone]
    surfaces: list[Surface]
    shades: list[Shade]
    junctions: list[Junction] = field(default_factory=list)


@dataclass(frozen=True)
class ThermalValue:
    """A value, and where it comes from."""

    value: float
    source: str


@dataclass(frozen=True)
class Material:
    """A row of the materials table."""

    kind: str
    name: str
    area: float
    conductivity: ThermalValue | None
    density: ThermalValue | None
    specific_heat: ThermalValue | None
    resistance: ThermalValue | None
    u_value: ThermalValue | None
    solar_gain: ThermalValue | None


@dataclass(frozen=True)
class Check:
    """The faults of a model, worst first, with the counts of what it holds."""

    schema: str
    elements: int
    spaces: int
    boundaries: int
    findings: list[Finding]


@dataclass(frozen=True)
class Trial:
    """One way of cutting curves, at one angle. The last three are given if it was simulated."""

    method: str
    angle: float
    faces: int
    boundaries: int
    paired_share: float
    area_2b: float
    slivers: int
    clash_volume: float
    gap_area: float
    lis: float
    area_error: float
    volume_error: float
    seconds: float
    heating_kwh: float | None = None
    cooling_kwh: float | None = None
    simulation_seconds: float | None = None


@dataclass(frozen=True)
class Stake:
    """Square metres that may be wrong."""

    floor: float
    glazing: float
    envelope: float


@dataclass(frozen=True)
class Effect:
    """What a choice changes: the heated floor and the glazing in square metres, and the heat loss in W/K."""

    floor: float
    glazing: float
    heat_loss: float


@dataclass(frozen=True)
class Choice:
    """An answer to a doubt, and its rule for the project file. It has an effect once it has been tried."""

    label: str
    rule: str
    effect: Effect | None


@dataclass(frozen=True)
class Doubt(Finding):
    """A place where the model may be wrong."""

    at_stake: Stake
    rule: str | None
    id: str = ""
    choices: list[Choice] = field(default_factory=list)


@dataclass(frozen=True)
class Accepted(Doubt):
    """A doubt that the project file accepts."""

    note: str | None = None


@dataclass(frozen=True)
class FloorAccount:
    """In square metres. What is left out is sheltered or walled, and in no zone."""

    heated: float
    unheated: float
    left_out: float


@dataclass(frozen=True)
class VolumeAccount:
    """In cubic metres."""

    heated: float


@dataclass(frozen=True)
class GlazingAccount:
    """Outer glazing, in square metres."""

    in_file: float
    exported: float
    left_out: float


@dataclass(frozen=True)
class Balance:
    """Outer doors or shades, in square metres."""

    in_file: float
    exported: float
    left_out: float


@dataclass(frozen=True)
class EnvelopeAccount:
    """What lies behind the thermal envelope, in square metres. What is made up has no fabric in the file."""

    outdoors: float
    earth: float
    unheated: float
    adiabatic: float
    made_up: float


@dataclass(frozen=True)
class Account:
    """The model held against the file. The verdict is "sound" or "review"."""

    floor: FloorAccount
    volume: VolumeAccount
    glazing: GlazingAccount
    envelope: EnvelopeAccount
    doubts: list[Doubt]
    at_stake: Stake
    verdict: str
    doors: Balance = Balance(0.0, 0.0, 0.0)
    shading: Balance = Balance(0.0, 0.0, 0.0)
    accepted: list[Accepted] = field(default_factory=list)


@cache
def _parts(kind: Any) -> list[tuple[str, Any]]:
    """For each field its key, and the class of the objects in it, if there are any."""

    def held(hint: Any) -> Any:
        return held(get_args(hint)[0]) if get_origin(hint) in (list, UnionType) else is_dataclass(hint) and hint

    return [(own.name.rstrip("_"), held(own.type)) for own in fields(kind)]


def build(kind: type[T], data: dict[str, Any]) -> T:
    """An object from its JSON."""

    def part(inner: Any, value: Any) -> Any:
        if not inner or value is None:
            return value
        return [build(inner, item) for item in value] if isinstance(value, list) else build(inner, value)

    hashable: Any = kind
    return kind(*(part(inner, data.get(key)) for key, inner in _parts(hashable)))
