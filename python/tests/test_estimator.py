import itertools
import json
import pickle
import subprocess
import sys
import tracemalloc

import numpy as np
import pandas as pd
import pytest
import rkz
import sklearn
from rkz import RobustKMedoids
from sklearn.metrics import pairwise_distances
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

RANDOM = np.random.default_rng(0)
X = RANDOM.uniform(1, 60, (14, 2))
GROUPS = np.array([10, 9, 2] * 5)[:14]
WEIGHTS = RANDOM.uniform(0.5, 3, 14)


def worst_average(distances, centers):
    near = distances[:, list(centers)].min(axis=1)
    return max(np.average(near[g == GROUPS], weights=WEIGHTS[g == GROUPS]) for g in (10, 9, 2))


def test_the_checks_of_scikit_learn():
    reason = "a row of weight 0 stays a candidate, but a removed row does not"
    expected = {"check_sample_weight_equivalence_on_dense_data": reason}
    results = check_estimator(RobustKMedoids(3), expected_failed_checks=expected, on_skip=None)
    assert sum(result["status"] == "passed" for result in results) > 40


@pytest.mark.parametrize("metric", ["euclidean", "manhattan", "chebyshev", "cosine", "haversine"])
def test_each_metric_gives_the_optimum_and_a_certificate(metric):
    sites = X[::2] + 1
    if metric == "haversine":
        distances = 6371.0088 * pairwise_distances(np.radians(X), np.radians(sites), metric=metric)
    else:
        distances = pairwise_distances(X, sites, metric=metric)
    best = min(worst_average(distances, it) for it in itertools.combinations(range(7), 3))
    data = {"groups": GROUPS, "sample_weight": WEIGHTS}
    model = RobustKMedoids(3, metric=metric).fit(X, candidates=sites, **data)
    assert model.optimal_ and model.cost_ == pytest.approx(best) == max(model.group_costs_.values())
    assert model.group_costs_.keys() == {10, 9, 2}
    assert np.array_equal(model.cluster_centers_, sites[model.medoid_indices_])
    assert model.transform(X) == pytest.approx(distances[:, model.medoid_indices_])
    assert np.array_equal(model.labels_, distances[:, model.medoid_indices_].argmin(axis=1))
    assert rkz.check(model.certificate_, X, candidates=sites, **data).cost == model.cost_
    for changed in ({"groups": GROUPS[::-1]}, {"sample_weight": None}):
        with pytest.raises(rkz.InvalidCertificate, match="digest"):
            rkz.check(model.certificate_, X, candidates=sites, **data | changed)

    matrix = RobustKMedoids(3, metric="precomputed").fit(distances, **data)
    assert np.array_equal(matrix.predict(distances), model.labels_)
    assert rkz.check(matrix.certificate_, distances, **data).optimal


def test_pairs_may_be_unreachable():
    distances = np.array([[1, np.inf], [np.inf, 2], [3, 4]])
    model = RobustKMedoids(2, metric="precomputed").fit(distances)
    assert model.cost_ == 6 and model.predict([[np.inf, np.inf], [5, 1]]).tolist() == [-1, 1]
    with pytest.raises(ValueError, match="reaches every client"):
        RobustKMedoids(1, metric="precomputed").fit(distances)


@pytest.mark.parametrize("objective", ["average", "total", "radius"])
def test_the_command_agrees_and_each_checks_the_other(tmp_path, objective):
    frame = pd.DataFrame({"u": X[:, 0], "v": X[:, 1], "g": GROUPS, "h": X[:, 0] > 30, "w": WEIGHTS})
    table, certificate = tmp_path / "data.csv", tmp_path / "out.cert"
    frame.to_csv(table, index=False)
    flags = f"-k 3 -z 2 --group g --group h --weight w --open 5 --objective {objective} --json -o"
    command = [sys.executable, "-m", "rkz", "solve", table, *flags.split(), certificate]
    theirs = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    data = {"groups": frame[["g", "h"]], "sample_weight": frame.w}
    model = RobustKMedoids(3, z=2, objective=objective, open=[5]).fit(frame[["u", "v"]], **data)
    assert (model.medoid_indices_.tolist(), model.cost_) == (theirs["centers"], theirs["cost"])
    assert rkz.check(certificate, frame[["u", "v"]], **data) == rkz.check(certificate, table)
    assert rkz.check(certificate, table).open == [5]


def test_groups_are_routed_through_a_pipeline():
    direct = RobustKMedoids(3).fit(StandardScaler().fit_transform(X), groups=GROUPS)
    with sklearn.config_context(enable_metadata_routing=True):
        pipeline = make_pipeline(StandardScaler(), RobustKMedoids(3).set_fit_request(groups=True))
        assert pipeline.fit(X, groups=GROUPS)[-1].group_costs_ == direct.group_costs_
        assert np.array_equal(pipeline.fit_predict(X, groups=GROUPS), direct.labels_)
    framed = RobustKMedoids(2).set_output(transform="pandas").fit_transform(X, groups=GROUPS)
    assert framed.columns.tolist() == ["robustkmedoids0", "robustkmedoids1"]
    assert np.array_equal(pickle.loads(pickle.dumps(direct)).predict(X), direct.predict(X))


def test_any_layout_is_read_without_a_copy_on_this_side():
    values = RANDOM.integers(0, 9, (4000, 500))
    layouts = [
        values,
        np.asfortranarray(values, np.float32),
        pd.DataFrame(values),
        values.astype(">f8"),
    ]
    digests = set()
    for data in layouts:
        tracemalloc.start()
        model = RobustKMedoids(1, time_limit=0).fit(data, candidates=values[:2])
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        assert peak < values.nbytes / 8
        digests.add(model.certificate_.splitlines()[2])
    assert len(digests) == 1


@pytest.mark.parametrize(
    ("parameters", "arguments", "cause"),
    [
        ({"n_clusters": 15}, {}, "n_samples=14"),
        ({"n_clusters": 2.5}, {}, "n_clusters"),
        ({"z": 101}, {}, "z is 101"),
        ({"metric": "hamming"}, {}, "precomputed"),
        ({"method": "best"}, {}, "auto, exact"),
        ({"gap": 2}, {}, "gap"),
        ({"open": [99]}, {}, "no candidate 99"),
        ({"time_limit": -1}, {}, "time_limit"),
        ({}, {"X": [[1, 2], [3, np.nan]]}, "NaN, in row 1, column 1"),
        ({}, {"X": [[1, 2], [3]]}, "not an array"),
        ({}, {"X": pd.DataFrame({"a": [1, 2], "town": ["Ayr", "Dax"]})}, "Ayr"),
        ({}, {"X": np.ma.masked_equal([[1, 2], [3, 4]], 3)}, "masked"),
        ({}, {"groups": ["a"]}, "groups has the shape"),
        ({}, {"groups": ["a"] * 13 + [None]}, "row 13"),
        ({}, {"groups": [1.0] * 13 + [np.nan]}, "row 13"),
        ({}, {"sample_weight": -WEIGHTS}, "weight"),
        ({}, {"candidates": np.ones((3, 5))}, "candidates have 5"),
        ({"metric": "haversine"}, {"X": X * 10}, "latitude"),
        ({"metric": "haversine"}, {"X": pd.DataFrame(X, columns=["lon", "lat"])}, "latitude first"),
        ({"metric": "precomputed"}, {"X": -X}, "distance from client 0"),
        ({"metric": "precomputed"}, {"candidates": X}, "do not apply"),
    ],
)
def test_bad_input_names_its_cause(parameters, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        RobustKMedoids(**{"n_clusters": 2} | parameters).fit(**{"X": X} | arguments)


def test_columns_must_keep_their_order():
    frame = pd.DataFrame(X, columns=["u", "v"])
    with pytest.raises(ValueError, match="feature names"):
        RobustKMedoids(2).fit(frame).predict(frame[["v", "u"]])
