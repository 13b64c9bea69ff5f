"""Rebuilds resources/outlines.json from Natural Earth's 1:50m countries. Needs npm."""

import json
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from registries import RESOURCES, unpack_npm

from engine.arrays import Floats

PACKAGE = "world-atlas@2.0.2"
TOLERANCE = 0.12  # degrees: about half a pixel on a map as wide as a screen
SMALLEST_ISLAND = 1500.0  # km²; a country's largest piece of land is kept whatever its size
KM_PER_DEGREE = 111.2
ANTARCTICA = 10

# The map must show the land that the UN's figures describe.
CODES_BY_NAME = {"Kosovo": 412, "N. Cyprus": 196, "Somaliland": 706, "Indian Ocean Ter.": 36}
MOVED_LAND = (  # from code, to code, name, and a box around it: west, south, east, north
    (248, 246, "Finland", (19, 59, 22, 61)),
    (250, 254, "French Guiana", (-55, 2, -51, 6)),
    (250, 312, "Guadeloupe", (-62, 15.7, -61, 17)),
    (250, 474, "Martinique", (-62, 14, -60, 15)),
    (250, 175, "Mayotte", (44, -14, 46, -12)),
    (250, 638, "Réunion", (55, -22, 56, -20)),
    (528, 535, "Caribbean Netherlands", (-69, 11, -62, 18)),
    (554, 772, "Tokelau", (-173, -10, -171, -8)),
    (643, 804, "Ukraine", (32, 44, 37, 47)),
)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        package = unpack_npm(PACKAGE, Path(folder))
        topology = json.loads((package / "countries-50m.json").read_text(encoding="utf-8"))
    names: dict[int | None, str] = {}
    pieces: dict[int | None, list[tuple[Floats, Floats]]] = defaultdict(list)
    for code, name, exact, simple in _rings(topology):
        if code not in names or _area(exact) > max(_area(ring) for ring, _ in pieces[code]):
            names[code] = name
        pieces[code].append((exact, simple))
    lines = [
        json.dumps(_outline(code, names[code], pieces[code]), separators=(",", ":"))
        for code in sorted(pieces, key=lambda code: code or 0)
        if code != ANTARCTICA
    ]
    text = "[\n" + ",\n".join(lines) + "\n]\n"
    (RESOURCES / "outlines.json").write_text(text, encoding="utf-8", newline="\n")


def _rings(topology: dict[str, Any]) -> Iterator[tuple[int | None, str, Floats, Floats]]:
    """Code, name, and each ring as given and simplified. Neighbours share their arcs."""
    scale, shift = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [_unwrapped(np.cumsum(arc, axis=0) * scale + shift) for arc in topology["arcs"]]
    simple_arcs = [_simplified(arc) for arc in arcs]
    for shape in topology["objects"]["countries"]["geometries"]:
        name = shape["properties"]["name"]
        code = int(shape["id"]) if "id" in shape else CODES_BY_NAME.get(name)
        for polygon in shape["arcs"] if shape["type"] == "MultiPolygon" else [shape["arcs"]]:
            for ring in polygon:
                exact = _joined(ring, arcs)
                yield *_owner(code, name, exact), exact, _joined(ring, simple_arcs)


def _joined(indices: list[int], arcs: list[Floats]) -> Floats:
    parts = [arcs[index] if index >= 0 else arcs[~index][::-1] for index in indices]
    ring = _unwrapped(np.concatenate([parts[0][:1], *(part[1:] for part in parts)]))
    # Fiji's and Russia's islands just across the date line stay with their mainland.
    beside_mainland = ring[:, 0].min() <= -180 or (-180 < ring[0, 0] < -177 and ring[0, 1] > 70)
    return ring + np.array([360, 0]) if beside_mainland else ring


def _unwrapped(points: Floats) -> Floats:
    return np.column_stack([np.unwrap(points[:, 0], period=360), points[:, 1]])


def _simplified(points: Floats) -> Floats:
    """Douglas and Peucker's method."""
    if len(points) <= 2:
        return points
    offsets = points - points[0]
    length = np.hypot(*offsets[-1])
    across = np.abs(offsets[:, 0] * offsets[-1, 1] - offsets[:, 1] * offsets[-1, 0])
    distances = across / length if length else np.hypot(*offsets.T)
    farthest = int(distances.argmax())
    if distances[farthest] <= TOLERANCE:
        return points[[0, -1]]
    return np.concatenate([_simplified(points[: farthest + 1]), _simplified(points[farthest:])[1:]])


def _owner(code: int | None, name: str, ring: Floats) -> tuple[int | None, str]:
    for old_code, new_code, new_name, box in MOVED_LAND:
        if code == old_code and np.all((ring >= box[:2]) & (ring <= box[2:])):
            return new_code, new_name
    return code, name


def _cross_products(ring: Floats) -> Floats:
    return ring[:-1, 1] * ring[1:, 0] - ring[:-1, 0] * ring[1:, 1]


def _area(ring: Floats) -> float:
    """In km², by the equal-area sinusoidal projection; negative for a hole."""
    flat = np.column_stack([ring[:, 0] * np.cos(np.radians(ring[:, 1])), ring[:, 1]])
    return float(_cross_products(flat).sum()) / 2 * KM_PER_DEGREE**2


def _outline(code: int | None, name: str, pieces: list[tuple[Floats, Floats]]) -> dict[str, Any]:
    (mainland, simple_mainland), *others = sorted(pieces, key=lambda piece: -_area(piece[0]))
    rings = [simple_mainland if len(simple_mainland) > 4 else mainland]
    rings += [s for exact, s in others if abs(_area(exact)) >= SMALLEST_ISLAND and len(s) > 3]
    weights = _cross_products(mainland)
    centre = weights @ (mainland[:-1] + mainland[1:]) / (3 * weights.sum())
    return {
        "code": code,
        "name": name,
        "centre": centre.round(2).tolist(),
        "area": round(sum(_area(exact) for exact, _ in pieces)),
        "rings": [ring.round(2).ravel().tolist() for ring in rings],
    }


if __name__ == "__main__":
    main()
