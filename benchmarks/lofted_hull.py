"""A lofted hull against an analytic solid, for each triangle: python -m benchmarks.lofted_hull"""

from functools import partial

from benchmarks.timing import best_in_turns, show
from fixtures.lofted_hull.draw import solid
from hydromesh.readers.acis.entity import acis_triangles
from tests.readers.acis.lofts import LOFTS
from tests.readers.acis.shapes import SHAPES
from tests.readers.acis.spline_writer import SplineModel
from tests.readers.acis.writer import Model

ANALYTIC = "Analytic float with domed ends"


def built(model, shape):
    shape(model)
    return model


def main():
    models = {
        ANALYTIC: built(Model(), SHAPES["domed float"]),
        "Lofted cruiser": solid(),
        "Wigley hull": built(SplineModel(), LOFTS["Wigley hull"]),
        "Float lofted to a point": built(SplineModel(), LOFTS["oval float to a point"]),
    }
    jobs = {name: partial(acis_triangles, it.entity(22300), name) for name, it in models.items()}
    counts = {name: len(job()[0]) for name, job in jobs.items()}
    times = best_in_turns(jobs, 4)
    for name, seconds in times.items():
        ratio = seconds / counts[name] / (times[ANALYTIC] / counts[ANALYTIC])
        show(f"{name}, {counts[name]:,} triangles", seconds, f"{ratio:.1f} × for each triangle")


if __name__ == "__main__":
    main()
