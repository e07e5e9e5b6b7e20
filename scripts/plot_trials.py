"""Simulates each way of cutting curves at each angle, and prints and plots the loads and the run time.

usage: python scripts/plot_trials.py IN.ifc OUT.svg ANGLE...
It needs ifc-bem[simulate] and matplotlib. The weather is the year of Denver that the EnergyPlus package ships.
"""

import sys

import matplotlib.pyplot as plt
from loads import weather

import ifc_bem

PANELS = {"heating_kwh": "Heating, kWh a year", "cooling_kwh": "Cooling, kWh a year", "simulation_seconds": "Time, s"}


def main() -> None:
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    trials = ifc_bem.compare(sys.argv[1], [float(angle) for angle in sys.argv[3:]], weather=weather())
    for trial in trials:
        figures = (f"{getattr(trial, field):.0f} |" for field in PANELS)
        print(f"| `{trial.method}` | {trial.angle:g} | {trial.boundaries} |", *figures)
    plt.rcParams["svg.fonttype"] = "none"
    figure, axes = plt.subplots(1, len(PANELS), figsize=(10, 3), layout="constrained")
    for panel, (field, title) in zip(axes, PANELS.items(), strict=True):
        for method, style in zip(dict.fromkeys(t.method for t in trials), ("o-", "s--", "^:", "x-."), strict=True):
            own = [trial for trial in trials if trial.method == method]
            panel.plot([trial.angle for trial in own], [getattr(trial, field) for trial in own], style, label=method)
        panel.set(title=title, xlabel="Angle of a facet, degrees")
    axes[-1].legend()
    figure.savefig(sys.argv[2], metadata={"Date": None})


if __name__ == "__main__":
    main()
