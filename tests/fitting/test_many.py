import os
import pickle

import joblib
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster

import tslab as ts

TABLE = ts.ARMA([0.6]).simulate(80, seed=1, paths=12).add_prefix("s")


def test_each_fit_is_the_one_made_alone_for_any_number_of_jobs():
    alone = pd.DataFrame({name: ts.fit_arima(TABLE[name], (1, 0, 0)).params for name in TABLE}).T
    for n_jobs in (1, 2):
        table = ts.fit_many(TABLE, ts.fit_arima, n_jobs, order=(1, 0, 0)).to_frame()
        assert table[alone.columns].to_numpy().tolist() == alone.to_numpy().tolist()


def test_a_failure_is_listed_with_its_reason_and_loses_nothing():
    fits = pickle.loads(pickle.dumps(ts.fit_many(TABLE.assign(**{"<b>flat": 1.0, "s3": "text"}), ts.fit_ar, order=1)))
    assert list(fits) == [name for name in TABLE if name != "s3"] and "s3" not in fits
    assert isinstance(fits.failures["<b>flat"], ts.InputError) and "constant" in repr(fits)
    assert "<b>flat" not in fits._repr_html_()
    with pytest.raises(KeyError, match="not a real number"):
        fits["s3"]


def test_warnings_come_once_and_name_their_columns():
    with pytest.warns(ts.FitWarning, match="For 's0': The MA root .* 's1' and 's2' too") as caught:
        ts.fit_many(TABLE.iloc[:, :3], ts.fit_arima, order=(1, 2, 1))
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("frame", "function", "options", "words"),
    [
        (TABLE["s0"], ts.fit_ar, {}, "takes a table"),
        (TABLE[["s0", "s0"]], ts.fit_ar, {}, "Rename"),
        (TABLE, "fit_ar", {}, "fitting function"),
        (TABLE, ts.fit_arima, {}, "order"),
        (TABLE, np.mean, {}, "must return a fit"),
    ],
)
def test_refusals(frame, function, options, words):
    with pytest.raises(ts.InputError, match=words):
        ts.fit_many(frame, function, **options)


def test_a_dask_cluster_finishes_the_job_when_a_worker_stops(tmp_path):
    def fit_or_stop(column):
        if column.name == "s6" and not (tmp_path / "stopped").exists():
            (tmp_path / "stopped").write_text(str(os.getpid()))
            os._exit(1)
        return ts.fit_ar(column, 1)

    cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, silence_logs=50)
    with cluster, Client(cluster), joblib.parallel_config(backend="dask"):
        fits = ts.fit_many(TABLE, fit_or_stop, n_jobs=-1)
    assert int((tmp_path / "stopped").read_text()) != os.getpid()
    pd.testing.assert_frame_equal(fits.to_frame(), ts.fit_many(TABLE, ts.fit_ar, order=1).to_frame())


@pytest.mark.parametrize("library", ["pandas", "polars", "pyarrow"])
@pytest.mark.parametrize("shape", ["wide", "long", "long with a numeric key"])
def test_a_table_of_any_library_and_shape_keeps_its_dates(library, shape):
    wide = TABLE[["s1", "s2"]].set_axis(pd.date_range("2015-01-01", periods=80, freq="MS", name="month"))
    names = {"s1": 31, "s2": 47} if "numeric" in shape else {"s1": "s1", "s2": "s2"}
    table = wide.rename(columns=names).reset_index()
    if shape != "wide":
        table = table.melt("month", var_name="shop", value_name="sales").infer_objects().sample(frac=1, random_state=0)
        table = table.reset_index(drop=True)
    if library != "pandas":
        module = pytest.importorskip(library)
        table = module.from_pandas(table) if library == "polars" else module.table(table)
    fits = ts.fit_many(table, ts.fit_ar, order=1)
    assert len(fits) == 2 and not fits.failures
    for column, name in names.items():
        (fit,) = [fit for key, fit in fits.items() if str(key).endswith(str(name))]
        assert fit.params.tolist() == ts.fit_ar(wide[column], 1).params.tolist()
        assert fit.forecast(1).mean.index[0] == pd.Timestamp("2021-09-01")
