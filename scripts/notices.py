"""Writes LICENSE-THIRD-PARTY: the notices of the crates that the binary, the app and the wheel are linked with.

usage: python3 scripts/notices.py [--check]
With --check it only says whether the file is up to date.
"""

import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[1]
SHIPPED = ("ifc-bem", "ifc-bem-app", "ifc-bem-python")
#: Those of the wheels, and the app's.
PLATFORMS = (
    "x86_64-unknown-linux-gnu",
    "aarch64-unknown-linux-gnu",
    "aarch64-apple-darwin",
    "x86_64-pc-windows-msvc",
    "wasm32-unknown-unknown",
)
NOTICE = re.compile(r"(licen[cs]e|copying|copyright|notice)", re.IGNORECASE)
RULE = "\n" + "=" * 100 + "\n"


def linked() -> list[Any]:
    """The packages of other authors, without those that only build or test."""
    platforms = [f"--filter-platform={platform}" for platform in PLATFORMS]
    command = ["cargo", "metadata", "--quiet", "--locked", "--format-version=1", "--features=ifc-bem-python/module"]
    metadata = json.loads(subprocess.run(command + platforms, cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout)
    packages = {package["id"]: package for package in metadata["packages"]}
    needs = {node["id"]: node["deps"] for node in metadata["resolve"]["nodes"]}
    waiting = [key for key, package in packages.items() if package["name"] in SHIPPED]
    found = set()
    while waiting:
        key = waiting.pop()
        if key in found or any("proc-macro" in target["kind"] for target in packages[key]["targets"]):
            continue
        found.add(key)
        waiting += [need["pkg"] for need in needs[key] if any(use["kind"] is None for use in need["dep_kinds"])]
    return [packages[key] for key in found if packages[key]["source"]]


def notices(package: Any) -> list[str]:
    """Where a crate offers Apache-2.0 we take that, whose text goes along as LICENSE-APACHE."""
    folder = Path(package["manifest_path"]).parent
    licence = package["license"] or ""
    files = [path for path in folder.rglob("*") if NOTICE.match(path.name) and path.is_file() and path.suffix != ".rs"]
    if "Apache-2.0" in re.split(r" OR |/", licence) and " AND " not in licence:
        # A folder within may hold a library in another language, under its own terms.
        files = [path for path in files if path.parent != folder or path.name.upper().startswith("NOTICE")]
        own = ["Used under the Apache License, Version 2.0, whose text is in LICENSE-APACHE."]
    elif not files:
        authors = ", ".join(re.sub(r" *<.*", "", author) for author in package["authors"])
        own = [f"Under {licence}, by {authors}. The crate has no notice of its own."]
    else:
        own = []
    return own + [path.read_text("utf-8", "replace").strip() for path in files if "APACHE" not in path.name.upper()]


def main() -> None:
    users = defaultdict[str, set[str]](set)
    for package in linked():
        for notice in notices(package):
            users[notice].add(package["name"])
    parts = sorted(f"{', '.join(sorted(names))}\n\n{notice}\n" for notice, names in users.items())
    text = RULE.join(["The binary, the app and the Python package of ifc-bem contain these works of others.\n", *parts])
    path = ROOT / "LICENSE-THIRD-PARTY"
    if sys.argv[1:] != ["--check"]:
        path.write_text(text, "utf-8")
    elif path.read_text("utf-8") != text:
        sys.exit(f"{path.name} is out of date: run python3 scripts/notices.py")


if __name__ == "__main__":
    main()
