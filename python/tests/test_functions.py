"""The four functions, their results, and their conduct in a process."""

import multiprocessing
import pickle
import re
import runpy
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.utils.estimator_checks import check_estimator

import corrclust

PAIRS = [("Ada", "Ben", 2), ("Ben", "Cy", 1), ("Ada", "Cy", -3)]
ENDLESS = {"solver": "annealing", "parameters": {"sweeps": 10**12}, "threads": 1}
MANUAL = (Path(__file__).parents[2] / "docs/python.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "recipe", re.findall("```python\n(.*?)```", MANUAL, re.DOTALL), ids=len
)
def test_recipe(recipe, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "recipe.py").write_text(recipe, encoding="utf-8")
    runpy.run_path("recipe.py")


def test_a_partition_may_take_any_form(tmp_path):
    (path := tmp_path / "clusters.csv").write_text("Cy,x\nAda,y\nBen,x\n")
    by_name = {"Cy": "x", "Ben": "x", "Ada": "y"}
    first = corrclust.evaluate(PAIRS[::-1], by_name)
    forms = [
        [5, 3, 3],
        by_name,
        pd.Series(by_name),
        [{"Ben", "Cy"}, ["Ada"]],
        path,
        first,
    ]
    for partition in forms:
        result = corrclust.evaluate(PAIRS, partition)
        assert (result.labels.tolist(), result.conflicts) == ([0, 1, 1], 2)
    with pytest.raises(ValueError, match="'Ben'"):
        corrclust.evaluate(PAIRS, {"Ada": 0, "Cy": 0})
    with pytest.warns(corrclust.InputWarning, match="starts alone"):
        assert corrclust.solve(PAIRS, start={"Ada": 0, "Cy": 0}).conflicts == 1


def test_every_solver_is_an_argument():
    for solver in corrclust.solvers():
        result = corrclust.solve(PAIRS, solver=solver)
        assert result.conflicts == corrclust.evaluate(PAIRS, result).conflicts
    annealed = corrclust.solve(
        "gcd:30", solver="annealing", parameters={"sweeps": np.int64(7)}
    )
    assert annealed.counts["sweeps"] == 7


def test_every_flag_is_an_argument():
    command = [sys.executable, "-m", "corrclust", "solve", "--help"]
    manual = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    flags = {
        flag.replace("-", "_")
        for flag in re.findall(r"(?m)^ +(?:-., )?--([\w-]+)", manual)
    }
    outputs = {"output", "conflicts", "edits", "margins", "plot", "json", "help", "set"}
    known = {
        *corrclust.solve.__kwdefaults__,
        *corrclust._settings.Options.__annotations__,
    }
    assert len(flags) > 20 and flags - outputs <= known


def test_constraints_take_names_or_files(tmp_path):
    (path := tmp_path / "links.csv").write_text("Ada,Ben\n")
    for options in [
        {"cannot_link": [("Ada", "Ben")]},
        {"cannot_link": path},
        {"must_link": pd.DataFrame([("Ben", "Cy")])},
        {"one_per": {"Ada": "x", "Ben": "x"}},
    ]:
        assert corrclust.solve(PAIRS, **options).clusters == [["Ada"], ["Ben", "Cy"]]
    assert corrclust.solve(PAIRS, clusters=(None, 1)).conflicts == 3
    assert corrclust.solve(PAIRS, size=1).n_clusters == 3
    assert "Ada" in corrclust.evaluate(PAIRS, [0, 0, 1], cannot_link=path).violations[0]
    proof = corrclust.certify(PAIRS, cannot_link=path)
    assert corrclust.verify(PAIRS, proof, cannot_link=path).lower_bound == 2


def test_a_certificate_proves_only_its_own_instance(tmp_path):
    proof = corrclust.certify(PAIRS)
    assert (proof.lower_bound, proof.optimal) == (1, True)
    (path := tmp_path / "proof.csv").write_bytes(proof.certificate)
    assert corrclust.verify(PAIRS, proof).optimal
    checked = corrclust.verify(PAIRS, "singletons", path)
    assert (checked.lower_bound, checked.conflicts, checked.optimal) == (1, 3, False)
    with pytest.raises(ValueError, match="row"):
        corrclust.verify([*PAIRS[:2], ("Ada", "Cy", -0.5)], proof)


def test_the_integers_get_a_certificate_if_it_fits_and_else_the_inequalities():
    small = corrclust.certify("gcd:60")
    assert small.optimal and corrclust.verify("gcd:60", small).optimal
    quick = corrclust.certify("gcd:60", certificate=False)
    assert (quick.lower_bound, quick.certificate) == (small.lower_bound, None)
    large = corrclust.certify("gcd:2e6", "spf")
    assert (large.optimal, large.stop, large.certificate) == (True, "optimal", None)
    with pytest.raises(MemoryError):
        corrclust.certify("gcd:3..2e6", "spf")
    with pytest.raises(TypeError, match="True or False"):
        corrclust.certify("gcd:60", certificate="proof.csv")


def test_a_result_is_shown_and_pickled(tmp_path):
    result = corrclust.solve(PAIRS)
    assert result.margins() == [("Ben", 0, 1, 1), ("Ada", 0, 2, None), ("Cy", 1, 2, 0)]
    assert result.plot(tmp_path / "p.svg") == (tmp_path / "p.svg").read_text()
    copy = pickle.loads(pickle.dumps(result))
    assert str(copy) == str(result) and "Ada, Ben" in str(copy)
    assert copy._repr_svg_() == result.plot() and copy.clusters == result.clusters
    assert corrclust.evaluate(PAIRS, copy).margins() == result.margins()


def test_other_threads_run_while_progress_is_reported(capsys):
    seen, ticks, done = [], [], threading.Event()

    def tick():
        while not done.wait(0.001):
            ticks.append(len(seen))

    def watch(progress):
        seen.append(progress)
        if len(seen) == 3:
            raise LookupError

    threading.Thread(target=tick).start()
    with pytest.raises(LookupError):
        corrclust.solve("gcd:300", progress=watch, **ENDLESS)
    done.set()
    assert {1, 2} & set(ticks) and 0 <= seen[0].fraction <= 1
    corrclust.solve("gcd:300", progress=True, time_limit="300ms", **ENDLESS)
    assert "%" in capsys.readouterr().err


def test_ctrl_c_ends_a_solve_and_its_threads(request):
    # A process that was started in the background inherits an ignored SIGINT.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, inherited))
    timer = threading.Timer(0.2, signal.raise_signal, [signal.SIGINT])
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        corrclust.solve("gcd:300", **ENDLESS)
    before = time.process_time()
    time.sleep(0.3)
    assert time.process_time() - before < 0.1


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_a_child_can_solve_after_its_parent(method):
    expected = corrclust.solve("gcd:40")
    with multiprocessing.get_context(method).Pool(1) as pool:
        result = pool.apply_async(corrclust.solve, ["gcd:40"]).get(timeout=120)
    assert result.clusters == expected.clusters


@pytest.mark.filterwarnings("ignore")
def test_the_estimator_keeps_the_rules_of_scikit_learn():
    check_estimator(corrclust.CorrelationClustering())


def test_the_estimator_takes_a_matrix_and_zero_vectors():
    distances = np.array([[0, 1, 9], [1, 0, 8], [9, 8, 0]])
    estimator = corrclust.CorrelationClustering(5, metric="precomputed", distances=True)
    assert estimator.fit_predict(distances).tolist() == [0, 0, 1]
    fitted = corrclust.CorrelationClustering().fit(
        [[0, 0], [1, 0], [0, 0], [2, 0], [0, 1]]
    )
    assert (fitted.labels_.tolist(), fitted.n_clusters_) == ([0, 1, 2, 1, 3], 4)


def test_numpy_is_the_only_dependency():
    code = (
        "import sys, corrclust;"
        f"assert corrclust.solve({PAIRS}).conflicts == 1;"
        "assert not {'pandas', 'scipy', 'sklearn', 'networkx'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
