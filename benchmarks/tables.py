"""Tables and lofts at a usual size and at ten times that: python -m benchmarks.tables"""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import hydromesh as hm
from benchmarks.readers import measure
from benchmarks.timing import show
from hydromesh.readers.offsets.read import read_offsets
from hydromesh.readers.weights.read import read_weights
from tests.readers.tables.table_files import old_workbook, strict, text_file, workbook


def weights(save, folder, scale):
    rows = [[f"item {i}", 0.25, i % 12, 0.5, 1.5, 0, 12] for i in range(200 * scale)]
    head = ["name", "mass", "x", "y", "z", "x_from", "x_to"]
    return partial(read_weights, save(folder, [head, *rows]))


def as_xlsx(folder, rows):
    return workbook(folder, Sheet=rows)


def as_csv(folder, rows):
    return text_file(folder, "\n".join(",".join(map(str, row)) for row in rows))


def wigley(scale):
    xs, zs = np.linspace(0, 40, 20 * scale + 1), np.linspace(0, 2, 9)
    return xs, zs, 3 * np.outer(1 - (xs / 20 - 1) ** 2, zs / 2 * (2 - zs / 2))


def grid(folder, scale, **options):
    xs, zs, ys = wigley(scale)
    return partial(hm.read_hull, as_csv(folder, [["x\\z", *zs], *np.c_[xs, ys]]), **options)


def eighths(folder, scale):
    xs, zs, ys = wigley(scale)

    def written(metres):
        count = round(metres / 0.0254 * 8)
        return f"{count // 96}-{count // 8 % 12}-{count % 8}"

    rows = [map(written, (x, z, ys[i, j])) for i, x in enumerate(xs) for j, z in enumerate(zs)]
    return partial(read_offsets, as_csv(folder, [["x", "z", "half-breadth"], *rows]))


def named_lines(folder, scale):
    xs, _, ys = wigley(scale)
    rows = [(x, 0, y[2], 0.5, y[-1], 2) for x, y in zip(xs, ys, strict=True)]
    head = ["x", "Keel z", "Chine y", "Chine z", "Sheer y", "Sheer z"]
    return partial(hm.read_hull, as_csv(folder, [head, *rows]))


READERS = {
    "Weights, .xlsx, 2,000 rows": partial(weights, as_xlsx),
    "Weights, Strict .xlsx, 2,000 rows": partial(weights, lambda *rows: strict(as_xlsx(*rows))),
    "Weights, .xls, 2,000 rows": partial(weights, old_workbook),
    "Offsets in eighths, 1,800 rows": eighths,
    "Named lines, 201 stations": named_lines,
    "Grid, 201 stations": grid,
    "Grid, 201 stations, smooth": partial(grid, smooth=True),
}


def main():
    with tempfile.TemporaryDirectory() as folder:
        for label, make in READERS.items():
            usual, large = (measure(make(Path(folder), scale)) for scale in (1, 10))
            time, memory = large / usual
            show(label, large[0], f"time {time:.1f} ×, memory {memory:.1f} × that of a tenth")


if __name__ == "__main__":
    main()
